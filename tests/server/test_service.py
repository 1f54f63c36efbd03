import asyncio
import os
import threading
from contextlib import aclosing

import pytest

from wfst_tts.server.jobs import asking_for_text
from wfst_tts.server.requests import Refusal
from wfst_tts.server.service import Service
from wfst_tts.server.voices import Voices


def fatal(_):
    yield b"last words"
    os._exit(3)


def counting(_):
    yield from (b"1", b"2", b"3")


def broken(_):
    yield {}["a secret"]


async def spoken(service, job):
    try:
        return b"".join([piece async for piece in service.pieces(job)])
    except Refusal as refusal:
        return refusal


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_request_that_ends_its_workers_is_given_up_alone(caplog):
    async def test():
        service = Service(Voices(), queue=8, most_characters=9, jobs=2)
        for worker in service.workers:
            await worker.start()
        answers = await asyncio.gather(*(spoken(service, job) for job in (fatal, *[counting] * 5)))
        for worker in service.workers:
            await worker.stop()
        return answers

    refusal, *others = asyncio.run(test())
    assert refusal.status == 500 and others == [b"123"] * 5
    assert caplog.text.count("ended with status 3") == 3


def test_a_failure_of_our_own_is_told_to_the_log_alone(caplog):
    refusal = asyncio.run(spoken(Service(Voices(), queue=1, most_characters=9), broken))
    assert refusal.status == 500 and "secret" not in str(refusal) and "secret" in caplog.text


def test_an_abandoned_stream_leaves_no_thread():
    threads = []

    def echo(texts):
        threads.append(threading.current_thread())
        yield from map(str.encode, texts)

    async def more():
        return "again"

    async def test():
        service = Service(Voices(), queue=1, most_characters=9)
        async with aclosing(service.pieces(lambda _: asking_for_text(echo), more)) as pieces:
            assert await anext(pieces) == await anext(pieces) == b"again"

    asyncio.run(test())
    threads[0].join(60)
    assert not threads[0].is_alive()
