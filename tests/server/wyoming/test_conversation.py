"""Through the `wyoming` package's own events, in the order in which Home Assistant sends them."""

import json
import socket
from contextlib import ExitStack

import pytest
from wyoming.audio import AudioChunk
from wyoming.error import Error
from wyoming.event import Event
from wyoming.info import Describe, Info
from wyoming.ping import Ping, Pong
from wyoming.tts import Synthesize, SynthesizeChunk, SynthesizeStart, SynthesizeStop, SynthesizeVoice

from wfst_tts.server.requests import MOST_BODY_BYTES

TEXT = "The door is open. It’s 21 degrees in the hall."


def samples(events):
    return b"".join(AudioChunk.from_event(each).audio for each in events if AudioChunk.is_type(each.type))


def kinds(events):
    return list(dict.fromkeys(each.type for each in events))


def test_it_describes_its_voices_and_ignores_what_it_does_not_know(server):
    with server.wyoming() as client:
        client.send(Event("transcribe", {"a": 1}, b"payload"), Describe(), Ping("there?"))
        info, pong = client.until("pong")
    [program] = Info.from_event(info).tts
    assert program.installed and program.supports_synthesize_streaming
    voices = [(voice.name, voice.languages, voice.installed) for voice in program.voices]
    assert voices == [("small", ["en_US"], True), ("alloy", ["en_US"], True)]
    assert Pong.from_event(pong).text == "there?"


def test_requests_on_one_connection_give_what_say_gives(server, small_voice):
    with server.wyoming() as client:
        for voice in (None, SynthesizeVoice("alloy", speaker="1"), SynthesizeVoice(language="en-GB")):
            client.send(Synthesize(TEXT, voice))
            events = client.until("audio-stop")
            assert kinds(events) == ["audio-start", "audio-chunk", "audio-stop"]
            assert events[0].data == events[1].data == {"rate": 24_000, "width": 2, "channels": 1}
            assert samples(events) == small_voice.say(TEXT).samples.tobytes()


def test_a_client_that_has_finished_writing_is_answered(server):
    with server.wyoming() as client:
        client.socket.sendall(b'{"type": "synthesize", "data": {"text": "Go."}}\n')
        client.socket.shutdown(socket.SHUT_WR)
        assert kinds(client.until(None)) == ["audio-start", "audio-chunk", "audio-stop"]


def test_a_stream_is_spoken_once_and_before_it_stops(server, small_voice):
    with server.wyoming() as client:
        client.send(SynthesizeStart(), *map(SynthesizeChunk, TEXT[:-6]))
        events = client.until("audio-chunk")
        client.send(SynthesizeChunk(TEXT[-6:]), Synthesize(TEXT), SynthesizeStop(), Ping())
        events += client.until("pong")
    assert kinds(events) == ["audio-start", "audio-chunk", "audio-stop", "synthesize-stopped", "pong"]
    assert samples(events) == small_voice.say(TEXT).samples.tobytes()


def test_ssml_whole_or_streamed(server, small_voice):
    ssml = '<speak>One <break time="1s"/> two</speak>'
    with server.wyoming() as client:
        client.send(Synthesize(ssml, text_format="ssml"))
        whole = client.until("audio-stop")
        client.send(SynthesizeStart(text_format="ssml"), *map(SynthesizeChunk, ssml), SynthesizeStop())
        streamed = client.until("synthesize-stopped")
    assert samples(whole) == samples(streamed) == small_voice.say(ssml, ssml=True).samples.tobytes()


def test_a_stream_of_nothing_is_a_moment_of_silence(server):
    with server.wyoming() as client:
        client.send(SynthesizeStart(), SynthesizeChunk(""), Synthesize(""), SynthesizeStop())
        assert set(samples(client.until("synthesize-stopped"))) == {0}


@pytest.mark.parametrize(
    ("event", "message"),
    [
        (Synthesize("Go.", SynthesizeVoice("nobody")), "no voice 'nobody'; the voices are small"),
        (Synthesize("Go.", SynthesizeVoice(language="de")), "the languages are en_US"),
        (Synthesize("Go.", text_format="html"), "choose from text, ssml"),
        (Synthesize(" "), "text is empty"),
        (Synthesize("a" * 4097), "limit is 4,096"),
        (Synthesize("Привет"), "cannot read"),
        (Event("synthesize", {"text": "Go.", "voice": "small"}), "voice must be a JSON object"),
        (SynthesizeStop(), "must follow synthesize-start"),
    ],
)
def test_a_failure_is_an_error_event(server, event, message):
    with server.wyoming() as client:
        client.send(event, Ping())
        error, _ = client.until("pong")
    assert message in Error.from_event(error).text and Error.from_event(error).code == "bad-request"


def test_a_client_that_overlooks_an_error_is_not_left_waiting(server):
    with server.wyoming() as client:
        client.socket.settimeout(60)
        client.send(Synthesize(""))
        assert kinds(client.until("audio-stop")) == ["error"]


@pytest.mark.parametrize(
    ("events", "message"),
    [
        ([SynthesizeStart(SynthesizeVoice("nobody")), SynthesizeChunk("Go.")], "no voice"),
        ([SynthesizeStart(), *[SynthesizeChunk(" " * 1000)] * 5], "limit of 4,096"),
        ([SynthesizeStart(), SynthesizeChunk(5)], "text must be a string"),
        ([SynthesizeStart(), SynthesizeChunk("Привет")], "cannot read"),
        ([SynthesizeStart(), SynthesizeStart()], "must be stopped"),
    ],
)
def test_a_stream_that_fails_is_stopped_and_its_text_is_not_spoken_again(server, events, message):
    with server.wyoming() as client:
        client.send(*events, Synthesize("Go."), SynthesizeStop(), Ping())
        error, stopped, _ = client.until("pong")
    assert message in Error.from_event(error).text and stopped.type == "synthesize-stopped"


def header(**fields):
    return json.dumps({"type": "synthesize"} | fields).encode() + b"\n"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (header(data_length=10**12), "larger than"),
        (header(payload_length=10**12), "larger than"),
        (header(data_length=MOST_BODY_BYTES // 2, payload_length=MOST_BODY_BYTES // 2), "larger than"),
        (b" " * 3 * MOST_BODY_BYTES, "larger than"),
        (header(data_length=-1), "whole number"),
        (header(payload_length="9"), "whole number"),
        (header(data_length=2) + b"[]", "data must be a JSON object"),
        (header(data_length=20) + b"{", "cut short"),
        (header(type=None), "type is missing"),
        (b"GET / HTTP/1.1\r\n\r\n", "not JSON"),
        (b"[" * 50_000 + b"\n", "not JSON"),
        (header(type="synthesize-start"), "no synthesize-stop"),
        (header(type="synthesize-start") + header(data_length=10**12), "larger than"),
    ],
    ids=range(13),
)
def test_what_cannot_be_read_ends_the_connection(server, data, message):
    with server.wyoming() as client:
        client.socket.sendall(data)
        client.socket.shutdown(socket.SHUT_WR)
        [error] = client.until(None)
    assert message in Error.from_event(error).text


def test_the_queue_is_shared_with_http_and_a_stream_that_waits_for_text_has_no_place(serve, small_path):
    server = serve("--voice", small_path, "--queue", 1, "--wyoming", 0)
    with ExitStack() as stack:
        slow, deaf, late = (stack.enter_context(server.wyoming()) for _ in range(3))
        slow.send(SynthesizeStart(), SynthesizeChunk("Wait for"))
        assert server.answers_at_last("/process?INPUT_TEXT=Go")

        endless = "<speak>" + 'Go. <break time="30s"/>' * 100 + "</speak>"
        deaf.send(Synthesize(endless, text_format="ssml"))
        assert kinds(deaf.until("audio-chunk")) == ["audio-start", "audio-chunk"]
        late.send(Synthesize("Go."))
        assert Error.from_event(late.until("error")[0]).code == "busy"
        assert server.ask("/process?INPUT_TEXT=Go")[0] == 503

        slow.send(SynthesizeChunk(" it."), SynthesizeStop())
        deaf.close()
        assert kinds(slow.until("synthesize-stopped"))[-2:] == ["audio-stop", "synthesize-stopped"]
        assert server.stop() == ""
