import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import psutil
import pytest
from wyoming.tts import SynthesizeChunk, SynthesizeStart, SynthesizeStop

SPEECH = "/v1/audio/speech"
TEXT = "The tide is out. The boats lie on the mud. We must wait."


def request(text):
    return {"voice": "default", "input": text, "response_format": "pcm"}


def workers(server):
    return psutil.Process(server.process.pid).children()


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


@pytest.fixture(scope="module")
def pair(serve, small_path):
    return serve("--voice", small_path, "--jobs", 2, "--wyoming", 0)


def test_a_busy_worker_is_passed_over(pair, small_voice):
    stopped, _ = workers(pair)
    stopped.suspend()
    with ThreadPoolExecutor(4) as clients:
        answers = [clients.submit(pair.ask, SPEECH, request("Go.")) for _ in range(2)]
        assert eventually(lambda: any(answer.done() for answer in answers))
        assert [pair.ask(SPEECH, request("Go."))[0] for _ in range(3)] == [200] * 3
        stopped.resume()
    assert {answer.result()[2] for answer in answers} == {small_voice.say("Go.").samples.tobytes()}


def test_errors_come_back_from_a_worker(pair):
    status, _, content = pair.ask(SPEECH, request("Привет"))
    assert status == 400 and b"cannot read" in content


def test_requests_in_progress_outlive_their_workers(pair, small_voice):
    ssml = "<speak>" + 'Go. <break time="30s"/>' * 12 + "</speak>"  # more than a connection's buffers hold
    with ExitStack() as stack:
        connection = pair.open("/process", f"INPUT_TYPE=SSML&AUDIO=WAVE_STREAM&INPUT_TEXT={ssml}")
        response = stack.enter_context(closing(connection)).getresponse()
        stream = stack.enter_context(pair.wyoming())
        stream.send(SynthesizeStart(), SynthesizeChunk(TEXT[:-5]))
        events = stream.until("audio-chunk")

        before = workers(pair)
        for worker in before:
            worker.kill()
        assert pair.ask(SPEECH, request(TEXT))[2] == small_voice.say(TEXT).samples.tobytes()
        stream.send(SynthesizeChunk(TEXT[-5:]), SynthesizeStop())
        events += stream.until("synthesize-stopped")
        assert b"".join(event.payload or b"" for event in events) == small_voice.say(TEXT).samples.tobytes()
        assert response.read()[44:] == small_voice.say(ssml, ssml=True).samples.tobytes()

        assert eventually(lambda: len(set(workers(pair)) - set(before)) == len(workers(pair)) == 2)
        assert eventually(lambda: not any(worker.net_connections() for worker in workers(pair)))


@pytest.mark.parametrize(("sign", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, -signal.SIGTERM)])
def test_a_signal_to_them_all_lets_a_request_finish_and_leaves_nothing(serve, small_path, sign, status):
    server = serve("--voice", small_path, "--jobs", 2, "--wyoming", 0)
    family = workers(server)
    with server.wyoming() as stream, server.wyoming():
        stream.send(SynthesizeStart(), SynthesizeChunk(TEXT))
        stream.until("audio-chunk")
        for process in (server.process, *family):
            os.kill(process.pid, sign)
        stream.send(SynthesizeStop())
        assert stream.until("synthesize-stopped")[-1].type == "synthesize-stopped"
        assert (server.process.communicate(timeout=60)[1], server.process.returncode) == ("", status)
    assert len(family) == 2 and not any(worker.is_running() for worker in family)


def test_no_worker_outlives_a_killed_server(pair):
    family = workers(pair)
    pair.process.kill()
    assert len(family) == 2 and eventually(lambda: all(map(gone, family)))
