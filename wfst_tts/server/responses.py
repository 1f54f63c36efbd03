"""Speech as an HTTP response, made no faster than the client takes it and no longer than it stays."""

import asyncio
import logging
import tempfile
from collections.abc import Iterator
from functools import partial

import numpy as np
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from wfst_tts.api import Voice
from wfst_tts.audio.encoding import encoder
from wfst_tts.errors import Error, TextError
from wfst_tts.options import Options
from wfst_tts.server.service import Service

MOST_SECONDS = 3600  # of speech
STALLED_SECONDS = 120
MEDIA_TYPES = {
    "wav": "audio/wav",
    "raw": "audio/pcm",
    "mp3": "audio/mpeg",
    "opus": "audio/ogg",
    "ogg": "audio/ogg",
    "flac": "audio/flac",
    "au": "audio/basic",
    "aiff": "audio/aiff",
}
_PIECE_BYTES = 1 << 18

logger = logging.getLogger("wfst_tts")


def audio(voice: Voice, text: str, options: Options, format: str, whole: bool) -> Iterator[bytes]:
    """The encoded speech, in a piece for each turn. A `whole` file states its length, so it comes last."""
    rate = options.sample_rate or voice.sample_rate
    coder = encoder(format, rate)

    def pieces() -> Iterator[bytes]:
        seconds = 0.0
        for chunk in voice.stream(text, **vars(options)):
            if (seconds := seconds + chunk.duration) > MOST_SECONDS:
                raise TextError(f"the speech would last over {MOST_SECONDS:,} s; send less at a time")
            yield coder.feed(chunk.samples)
        if not seconds:  # an MP3 or Ogg file of nothing cannot be opened
            yield coder.feed(np.zeros(rate // 10, np.int16))
        yield coder.finish()

    if not whole:
        yield from pieces()
        return
    with tempfile.SpooledTemporaryFile(_PIECE_BYTES) as file:
        for piece in pieces():
            file.write(piece)
            yield b""
        file.seek(0)
        file.write(coder.header())
        file.seek(0)
        yield from iter(partial(file.read, _PIECE_BYTES), b"")


class Spoken(Response):
    """The status waits for the first bytes, so an error until then is an ordinary error response."""

    def __init__(self, service: Service, pieces: Iterator[bytes], media_type: str) -> None:
        super().__init__(media_type=media_type)
        del self.headers["content-length"]
        self._service, self._pieces = service, pieces

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        with self._service.admitted():
            piece = await self._next(request)
            await send({"type": "http.response.start", "status": 200, "headers": self.raw_headers})
            try:
                while piece:
                    async with asyncio.timeout(STALLED_SECONDS):
                        await send({"type": "http.response.body", "body": piece, "more_body": True})
                    piece = await self._next(request)
            except (Error, TimeoutError) as error:  # the connection is dropped, so the client can tell
                logger.warning("a response was cut short: %s", str(error) or "the client stopped reading")
            else:
                await send({"type": "http.response.body"})

    async def _next(self, request: Request) -> bytes | None:
        """The next bytes, unless there are no more or no one to take them."""
        piece: bytes | None = b""
        while piece == b"":
            gone = await request.is_disconnected()
            piece = None if gone else await self._service.turn(partial(next, self._pieces, None))
        return piece
