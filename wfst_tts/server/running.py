"""Listening, and starting and stopping the workers, HTTP and Wyoming together."""

import asyncio
import gc
import logging
import socket
from types import FrameType

import uvicorn
from starlette.types import ASGIApp

from wfst_tts.audio import compressed, mp3, opus  # noqa: F401 (loaded once, and shared by the workers)
from wfst_tts.errors import Error
from wfst_tts.server.connections import Connection
from wfst_tts.server.requests import MOST_BODY_BYTES
from wfst_tts.server.service import CLOSING_SECONDS, Service
from wfst_tts.server.wyoming.listener import Listener

logger = logging.getLogger("wfst_tts")


def listen(host: str, port: int, flags: str) -> socket.socket:
    try:
        family = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0][0]
        listener = socket.create_server((host, port), family=family)
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (")[0]
        raise Error(f"cannot listen on {host} port {port}: {cause}; choose another {flags}") from None
    # Connections inherit this. Without it, the end of each answer waits for a delayed acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
    return listener


def serve(app: ASGIApp, service: Service, http: socket.socket, wyoming: socket.socket | None) -> None:
    """Until SIGINT or SIGTERM, which is raised again once everything has stopped."""
    config = uvicorn.Config(
        app,
        loop="asyncio",  # uvloop's would not survive a fork
        http=Connection,
        ws="none",
        lifespan="off",
        log_level="error",
        limit_concurrency=service.most_connections,
        h11_max_incomplete_event_size=MOST_BODY_BYTES,
        timeout_graceful_shutdown=CLOSING_SECONDS,
    )
    server = _Server(config, service, wyoming)
    # Closing cancels the responses in progress, each of which would be logged as a failure.
    logging.getLogger("uvicorn.error").addFilter(lambda _: not server.should_exit)
    gc.freeze()  # a collection here would copy the pages that the workers share
    server.run([http])


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, service: Service, wyoming: socket.socket | None) -> None:
        super().__init__(config)
        self._service, self._wyoming = service, wyoming and Listener(service, wyoming)

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        assert sockets
        for worker in self._service.workers:
            await worker.start()
        await super().startup(sockets)
        if self._wyoming:
            await self._wyoming.start()
            logger.info("Wyoming is at tcp://%s", _address(self._wyoming.socket))
        logger.info("serving %s at http://%s/", ", ".join(self._service.voices), _address(sockets[0]))

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        for worker in self._service.workers:
            worker.quiet = True  # a service manager sends its signal to them as well
        super().handle_exit(sig, frame)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        await asyncio.gather(super().shutdown(sockets), *([self._wyoming.stop()] if self._wyoming else []))
        for worker in self._service.workers:
            await worker.stop()


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
