"""HTTP connections that are closed if no request comes. uvicorn's own wait for ever, and fill its limit."""

import asyncio

from uvicorn.protocols.http.h11_impl import H11Protocol

from wfst_tts.server.requests import STALLED_SECONDS


class Connection(H11Protocol):
    _deadline: asyncio.TimerHandle

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._expect_request()

    def on_response_complete(self) -> None:
        self._deadline.cancel()
        self._expect_request()
        super().on_response_complete()

    def connection_lost(self, exc: Exception | None) -> None:
        self._deadline.cancel()
        super().connection_lost(exc)

    def _expect_request(self) -> None:
        last = self.cycle  # which is replaced once a request's headers are whole

        def expire() -> None:
            if self.cycle is last:
                self.transport.abort()

        self._deadline = self.loop.call_later(STALLED_SECONDS, expire)
