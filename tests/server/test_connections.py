import asyncio

import uvicorn
from starlette.responses import PlainTextResponse
from uvicorn.server import ServerState

from wfst_tts.server import connections

HALF = b"GET / HTTP/1.1\r\nHost: x\r\n"


def test_a_connection_is_closed_without_a_request_but_not_during_one(monkeypatch):
    monkeypatch.setattr(connections, "STALLED_SECONDS", 0.3)

    async def slow(scope, receive, send):
        await asyncio.sleep(0.6)
        await PlainTextResponse("late")(scope, receive, send)

    async def answer(address, data):
        reader, writer = await asyncio.open_connection(*address)
        writer.write(data)
        content = await reader.read()
        writer.close()
        return content[-4:]

    async def test():
        config = uvicorn.Config(slow, log_config=None, timeout_keep_alive=600)
        listening = asyncio.get_running_loop().create_server(
            lambda: connections.Connection(config, ServerState(), {}), "127.0.0.1", 0
        )
        async with await listening as server, asyncio.timeout(60):
            address = server.sockets[0].getsockname()
            return await asyncio.gather(
                *(answer(address, data) for data in (b"", HALF, HALF + b"\r\n" + HALF))
            )

    assert asyncio.run(test()) == [b"", b"", b"late"]
