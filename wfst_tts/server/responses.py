"""Speech as an HTTP response, made no faster than the client takes it and no longer than it stays."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import aclosing
from functools import partial

from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from wfst_tts.server.jobs import Job
from wfst_tts.server.requests import STALLED_SECONDS, Refusal
from wfst_tts.server.service import Service

MEDIA_TYPES = {
    "wav": "audio/wav",
    "raw": "audio/pcm",
    "sln": "audio/pcm",
    "ulaw": "audio/PCMU",
    "alaw": "audio/PCMA",
    "mp3": "audio/mpeg",
    "opus": "audio/ogg",
    "ogg": "audio/ogg",
    "flac": "audio/flac",
    "au": "audio/basic",
    "aiff": "audio/aiff",
}

logger = logging.getLogger("wfst_tts")


class Spoken(Response):
    """The status waits for the first bytes, so an error until then is an ordinary error response."""

    def __init__(self, service: Service, job: Job, media_type: str) -> None:
        super().__init__(media_type=media_type)
        del self.headers["content-length"]
        self._service, self._job = service, job

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        hang_up = asyncio.create_task(_hang_up(receive))
        try:
            async with aclosing(self._service.pieces(self._job)) as pieces:
                await self._send(partial(_next, pieces, hang_up), send)
        finally:
            hang_up.cancel()

    async def _send(self, next_piece: Callable[[], Awaitable[bytes | None]], send: Send) -> None:
        piece = await next_piece()
        await send({"type": "http.response.start", "status": 200, "headers": self.raw_headers})
        try:
            while piece:
                async with asyncio.timeout(STALLED_SECONDS):
                    await send({"type": "http.response.body", "body": piece, "more_body": True})
                piece = await next_piece()
        except (Refusal, TimeoutError) as error:  # the connection is dropped, so the client can tell
            logger.warning("a response was cut short: %s", str(error) or "the client stopped reading")
        else:
            await send({"type": "http.response.body"})


async def _hang_up(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass


async def _next(pieces: AsyncIterator[bytes], hang_up: asyncio.Task[None]) -> bytes | None:
    """The next bytes, unless there are no more or no one to take them."""
    piece: bytes | None = b""
    while piece == b"":
        piece = None if hang_up.done() else await anext(pieces, None)
    return piece
