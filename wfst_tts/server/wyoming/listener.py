"""Accepting Wyoming's connections, and closing them when the server stops."""

import asyncio
import socket
from contextlib import suppress

from wfst_tts.server.requests import MOST_BODY_BYTES, Refusal
from wfst_tts.server.service import CLOSING_SECONDS, Service
from wfst_tts.server.wyoming.conversation import Conversation, error_event
from wfst_tts.server.wyoming.events import Channel

_BACKLOG = 2048  # as uvicorn has for HTTP


class Listener:
    def __init__(self, service: Service, listener: socket.socket) -> None:
        self._service, self.socket = service, listener
        self._conversations: dict[asyncio.Task[None], Conversation] = {}

    async def start(self) -> None:
        self._server = await asyncio.start_server(
            self._accept, sock=self.socket, limit=MOST_BODY_BYTES, backlog=_BACKLOG
        )

    async def stop(self) -> None:
        """Requests in progress have CLOSING_SECONDS to finish."""
        self._server.close()
        with suppress(TimeoutError):
            async with asyncio.timeout(CLOSING_SECONDS):
                while any(each.busy for each in self._conversations.values()):
                    await asyncio.sleep(0.05)
        for task in self._conversations:
            task.cancel()
        await asyncio.gather(*self._conversations, return_exceptions=True)

    def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        if len(self._conversations) >= (most := self._service.most_connections):
            writer.write(error_event(Refusal(503, f"the server has {most} connections; try again shortly")))
            writer.close()
            return

        def forget(task: asyncio.Task[None]) -> None:
            del self._conversations[task]
            writer.transport.abort()

        conversation = Conversation(self._service, Channel(reader, writer))
        task = asyncio.create_task(conversation.run())
        self._conversations[task] = conversation
        task.add_done_callback(forget)
