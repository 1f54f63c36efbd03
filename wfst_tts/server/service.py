"""The loaded voices, and the one thread on which requests take turns with them, a sentence each."""

import asyncio
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from wfst_tts.api import Voice
from wfst_tts.server.requests import Refusal, field
from wfst_tts.voice.decoded import DecodedAudio

Result = TypeVar("Result")

DEFAULT_VOICE = "default"


def warm(voice: Voice) -> None:
    """Do now whatever the first texts would wait for, and find any damage."""
    audio = voice._data.audio
    if isinstance(audio, DecodedAudio):
        audio.prepare()
    else:
        audio.verify()
    if voice._reader.reads_text:
        voice._reader.front_end.pronouncer.warm()


class Service:
    """`voices` maps each name to its voice. The first also answers to "default"."""

    def __init__(self, voices: Mapping[str, Voice], queue: int, most_characters: int) -> None:
        self.voices, self.queue, self._most_characters = voices, queue, most_characters
        self._admitted = 0
        self._thread = ThreadPoolExecutor(1, "speech")

    def voice(self, name: str, parameter: str) -> Voice:
        if name in self.voices:
            return self.voices[name]
        if name == DEFAULT_VOICE:
            return next(iter(self.voices.values()))
        known = ", ".join([*self.voices, DEFAULT_VOICE])
        raise Refusal(400, f"there is no voice {name[:40]!r}; the voices are {known}", parameter)

    def text(self, fields: dict[str, Any], name: str) -> str:
        text = field(fields, name, str)
        if not text.strip():
            raise Refusal(400, f"{name} is empty", name)
        if len(text) > self._most_characters:
            raise Refusal(
                400, f"{name} has {len(text):,} characters; the limit is {self._most_characters:,}", name
            )
        return text

    @contextmanager
    def admitted(self) -> Iterator[None]:
        """A place among the requests in progress, or a refusal at once."""
        if self._admitted >= self.queue:
            raise Refusal(503, f"the server is busy with {self.queue} requests; try again shortly")
        self._admitted += 1
        try:
            yield
        finally:
            self._admitted -= 1

    async def turn(self, step: Callable[[], Result]) -> Result:
        return await asyncio.wrap_future(self._thread.submit(step))
