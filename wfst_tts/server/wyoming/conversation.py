"""Answering the events of one Wyoming client."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import aclosing, suppress
from functools import cache
from importlib import metadata
from typing import Any

from wfst_tts.options import Options
from wfst_tts.server.jobs import END_OF_TEXT
from wfst_tts.server.requests import Refusal, choice, field
from wfst_tts.server.service import Service
from wfst_tts.server.speaking import Speaking
from wfst_tts.server.voices import Voices
from wfst_tts.server.wyoming.events import Channel, Event, Unreadable, encoded

_SAMPLE_BYTES = 2
_CHUNK_BYTES = 4096 * _SAMPLE_BYTES
_CODES = {400: "bad-request", 408: "timeout", 413: "too-large", 500: "server-error", 503: "busy"}


def error_event(refusal: Refusal) -> bytes:
    return encoded("error", {"text": str(refusal), "code": _CODES[refusal.status]})


class Conversation:
    def __init__(self, service: Service, channel: Channel) -> None:
        self._service, self._channel = service, channel
        self.busy = False

    async def run(self) -> None:
        with suppress(OSError):  # the client has hung up, or has stopped reading
            try:
                # Home Assistant may overlook an error, and wait for audio until the connection closes.
                succeeded = True
                while event := await self._channel.read(briefly=not succeeded):
                    succeeded = await self._answer(event)
            except Unreadable as error:
                await self._channel.write(error_event(error.refusal))
            await self._channel.finish()

    async def _answer(self, event: Event) -> bool:
        self.busy = True
        try:
            if event.type == "synthesize":
                await self._speak(event.data, self._service.text(event.data, "text"))
            elif event.type == "synthesize-start":
                await self._stream(event.data)
            elif event.type in ("synthesize-chunk", "synthesize-stop"):
                raise Refusal(400, f"{event.type} must follow synthesize-start")
            else:
                await self._inform(event)
        except Refusal as refusal:
            await self._channel.write(error_event(refusal))
            return False
        finally:
            self.busy = False
        return True

    async def _inform(self, event: Event) -> None:
        """The protocol has a service ignore the events that it does not know."""
        if event.type == "describe":
            await self._channel.write(encoded("info", _info(self._service.voices)))
        elif event.type == "ping":
            text = event.data.get("text")
            await self._channel.write(encoded("pong", {"text": text if isinstance(text, str) else None}))

    async def _speak(
        self, data: dict[str, Any], text: str | None, more_text: Callable[[], Awaitable[str]] | None = None
    ) -> None:
        voice = _voice(self._service.voices, field(data, "voice", dict, {}))
        ssml = choice(data, "text_format", {"text": False, "ssml": True}, "text")
        job = Speaking(voice, text, Options(ssml=ssml), "raw")
        layout = {"rate": self._service.voices[voice].sample_rate, "width": _SAMPLE_BYTES, "channels": 1}
        start = encoded("audio-start", layout)
        async with aclosing(self._service.pieces(job, more_text)) as pieces:
            async for piece in pieces:
                if parts := [piece[at : at + _CHUNK_BYTES] for at in range(0, len(piece), _CHUNK_BYTES)]:
                    await self._channel.write(
                        start, *(encoded("audio-chunk", layout, part) for part in parts)
                    )
                    start = b""
        await self._channel.write(encoded("audio-stop"))

    async def _stream(self, data: dict[str, Any]) -> None:
        """Speak while the text is read. A stream that fails is still read to its end, and stopped."""
        text = _ArrivingText(self._service.most_characters)
        reading = asyncio.create_task(self._read_stream(text))
        try:
            try:
                await self._speak(data, None, text.more)
            except Refusal as refusal:
                await self._channel.write(error_event(refusal))
            await reading
        finally:
            reading.cancel()
            await asyncio.gather(reading, return_exceptions=True)
        await self._channel.write(encoded("synthesize-stopped"))

    async def _read_stream(self, text: "_ArrivingText") -> None:
        """A `synthesize` in a stream repeats its text for services that cannot stream, so it is ignored."""
        try:
            while (event := await self._channel.read()) and event.type != "synthesize-stop":
                if event.type == "synthesize-chunk":
                    text.add(event.data)
                elif event.type == "synthesize-start":
                    text.end(Refusal(400, "a stream must be stopped before another is started"))
                else:
                    await self._inform(event)
            if not event:
                raise Unreadable(Refusal(408, "the text broke off, with no synthesize-stop"))
        except Exception as error:
            text.end(error)
            raise
        text.end()


class _ArrivingText:
    """A stream's text. Whatever has gathered is taken at once, so a word need not wait for its own turn."""

    def __init__(self, most_characters: int) -> None:
        self._most_characters, self._characters = most_characters, 0
        self._gathered, self._ended, self._changed = "", False, asyncio.Event()
        self._failure: Exception | None = None

    def add(self, chunk: dict[str, Any]) -> None:
        try:
            text = field(chunk, "text", str)
            self._characters += len(text)
            if self._characters > self._most_characters:
                raise Refusal(
                    400, f"the stream's text is over the limit of {self._most_characters:,} characters"
                )
        except Refusal as refusal:
            self.end(refusal)
        if not self._ended:
            self._gathered += text
            self._changed.set()

    def end(self, failure: Exception | None = None) -> None:
        if not self._ended:
            self._ended, self._failure = True, failure
            self._changed.set()

    async def more(self) -> str:
        while not (self._gathered or self._ended):
            self._changed.clear()
            await self._changed.wait()
        if self._failure and not self._gathered:
            raise self._failure
        text, self._gathered = self._gathered, ""
        return text or END_OF_TEXT


def _voice(voices: Voices, wanted: dict[str, Any]) -> str:
    if name := field(wanted, "name", str, ""):
        return voices.named(name, "voice")
    if not (language := field(wanted, "language", str, "")):
        return voices.first
    if names := voices.speaking(language):
        return names[0]
    known = ", ".join(dict.fromkeys(map(voices.locale, voices)))
    raise Refusal(400, f"no voice speaks {language[:40]!r}; the languages are {known}")


def _info(voices: Voices) -> dict[str, Any]:
    # Home Assistant shows a voice's description in place of its name.
    listed = [_artifact(name, name) | {"languages": [voices.locale(name)]} for name in voices]
    program = _artifact("wfst-tts", "Unit-selection speech synthesis")
    return {
        "tts": [program | {"version": _version(), "voices": listed, "supports_synthesize_streaming": True}]
    }


def _artifact(name: str, description: str) -> dict[str, Any]:
    attribution = {"name": "wfst-tts", "url": ""}
    return {
        "name": name,
        "description": description,
        "attribution": attribution,
        "installed": True,
        "version": None,
    }


@cache
def _version() -> str:
    return metadata.version("wfst-tts")
