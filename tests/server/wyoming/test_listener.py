"""The limits on time and on connections, made small."""

import asyncio
import socket
from contextlib import AsyncExitStack

import pytest
from wyoming.client import AsyncTcpClient
from wyoming.ping import Ping
from wyoming.tts import Synthesize, SynthesizeStart

from wfst_tts.server.service import Service
from wfst_tts.server.voices import Voices
from wfst_tts.server.wyoming import events
from wfst_tts.server.wyoming.listener import Listener


@pytest.fixture
def run(small_voice):
    """Run `test(connect, service)` against a listener in this process."""

    async def around(test):
        service = Service(Voices(small=small_voice), queue=1, most_characters=4096)
        listener = Listener(service, socket.create_server(("127.0.0.1", 0)))
        await listener.start()
        async with AsyncExitStack() as stack, asyncio.timeout(60):
            stack.push_async_callback(listener.stop)
            address = listener.socket.getsockname()
            await test(lambda: stack.enter_async_context(AsyncTcpClient(*address)), service)

    return lambda test: asyncio.run(around(test))


def test_silent_and_slow_clients_are_dropped(run, monkeypatch):
    monkeypatch.setattr(events, "BODY_SECONDS", 0.2)
    monkeypatch.setattr(events, "STALLED_SECONDS", 0.5)

    async def test(connect, _):
        silent, slow, streaming = await connect(), await connect(), await connect()
        slow._writer.write(b'{"type": "synthesize", "data_length": 20}\n{')
        await streaming.write_event(SynthesizeStart().event())
        for client in (slow, streaming):
            assert (await client.read_event()).data["code"] == "timeout"
        assert [await client.read_event() for client in (silent, slow, streaming)] == [None] * 3

    run(test)


def test_a_client_that_stops_reading_loses_its_place(run, monkeypatch):
    monkeypatch.setattr(events, "STALLED_SECONDS", 0.5)

    async def test(connect, _):
        deaf, other = await connect(), await connect()
        endless = "<speak>" + 'Go. <break time="30s"/>' * 100 + "</speak>"
        await deaf.write_event(Synthesize(endless, text_format="ssml").event())
        assert (await deaf.read_event()).type == "audio-start"
        while True:
            await other.write_event(Synthesize("Go.").event())
            if (event := await other.read_event()).type != "error":
                break
            await asyncio.sleep(0.05)
        assert event.type == "audio-start"

    run(test)


def test_connections_are_limited(run):
    async def test(connect, service):
        service.most_connections = 1
        first, second = await connect(), await connect()
        await first.write_event(Ping().event())
        assert (await first.read_event()).type == "pong"
        assert (await second.read_event()).data["code"] == "busy"

    run(test)
