"""Voices for the tests: the bundled one, and a small one built from the first of its recordings."""

import http.client
import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing
from itertools import islice

import pytest
import soundfile

import wfst_tts
from wfst_tts.cli import main
from wfst_tts.voice import bundled


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Tests start from an empty cache, unless WFST_TTS_CACHE names one to reuse."""
    os.environ.setdefault("WFST_TTS_CACHE", str(tmp_path_factory.mktemp("cache")))


@pytest.fixture(scope="session", autouse=True)
def interruptible():
    """A shell's background job ignores Ctrl-C, and so would the programs that the tests interrupt."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def voice():
    """The bundled voice, with the notices of its first use behind it."""
    voice = wfst_tts.Voice.load()
    voice.say("Blorvish has 21.")
    return voice


@pytest.fixture(scope="session")
def copy_corpus():
    """Copy some bundled recordings into a plain folder, and return {name: text}."""

    def copy(folder, count):
        folder.mkdir(exist_ok=True)
        rows = dict(islice(bundled.prompts().items(), count))
        for name, text in rows.items():
            soundfile.write(folder / f"{name}.wav", bundled.recording(name), bundled.RATE)
            (folder / f"{name}.txt").write_text(text)
        return rows

    return copy


@pytest.fixture(scope="session")
def small_build(tmp_path_factory, copy_corpus):
    """(voice path, report, transcripts) for sixty recordings, of which three are spoilt."""
    folder = tmp_path_factory.mktemp("small")
    rows = copy_corpus(folder / "corpus", 60)
    (folder / "corpus" / "0003.txt").write_text("Seven shy zebras chase fish with huge spoons.")
    (folder / "corpus" / "0004.wav").write_bytes(b"not audio")
    (folder / "corpus" / "0005.txt").write_text("word " * 400)
    path = folder / "small.voice"
    return path, wfst_tts.build_voice(folder / "corpus", path, codes=64), rows


@pytest.fixture(scope="session")
def small_path(small_build):
    return small_build[0]


@pytest.fixture
def command(capsys):
    """Run the command line in this process, and return (status, standard output, standard error)."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


class WyomingClient:
    """A connection that carries the events of the `wyoming` package, written and read by it."""

    def __init__(self, host, port):
        self.socket = socket.create_connection((host, port), timeout=300)
        self._file = self.socket.makefile("rwb")

    def send(self, *events):
        from wyoming.event import Event, write_event

        for event in events:
            write_event(event if isinstance(event, Event) else event.event(), self._file)

    def until(self, kind):
        """The events up to the first of this type, or to the end of the connection."""
        from wyoming.event import read_event

        events = []
        while event := read_event(self._file):
            events.append(event)
            if event.type == kind:
                break
        return events

    def close(self):
        self._file.close()
        self.socket.close()


class Server:
    """`wfst-tts serve` in a process of its own, on a free port of loopback."""

    def __init__(self, *arguments):
        self.process = subprocess.Popen(
            [sys.executable, "-m", "wfst_tts", "serve", "--port", "0", *map(str, arguments)],
            stderr=subprocess.PIPE,
            text=True,
        )
        for announcement in self.process.stderr:
            if found := re.search(r"tcp://.*:(\d+)", announcement):
                self.wyoming_port = int(found[1])
            if "serving" in announcement:
                break
        self.host, port = re.search(r"http://(.*):(\d+)/", announcement).groups()
        self.port, self.url = int(port), f"http://{self.host}:{port}"

    def open(self, path, body=None, method=None, headers=None):
        """A connection whose request has been sent. A dictionary goes as JSON."""
        connection = http.client.HTTPConnection(self.host, self.port, timeout=300)
        data = json.dumps(body) if isinstance(body, dict) else body
        connection.request(method or ("GET" if body is None else "POST"), path, data, headers or {})
        return connection

    def ask(self, path, body=None, **how):
        """(status, headers, content)"""
        with closing(self.open(path, body, **how)) as connection:
            response = connection.getresponse()
            return response.status, response.headers, response.read()

    def answers_at_last(self, path, body=None):
        """Whether it succeeds, once the queue has room."""
        deadline = time.monotonic() + 60
        while (status := self.ask(path, body)[0]) == 503 and time.monotonic() < deadline:
            time.sleep(0.05)
        return status == 200

    def wyoming(self):
        return closing(WyomingClient(self.host, self.wyoming_port))

    def stop(self):
        """Ctrl-C. Returns what it wrote since it started serving."""
        self.process.send_signal(signal.SIGINT)
        return self.process.communicate(timeout=60)[1]


@pytest.fixture(scope="session")
def serve():
    """Start a server with these arguments."""
    started = []

    def start(*arguments):
        started.append(Server(*arguments))
        return started[-1]

    yield start
    for server in started:
        server.process.kill()
        server.process.communicate()


@pytest.fixture(scope="session")
def server(serve, small_path):
    return serve("--voice", small_path, "--alias", "alloy=small", "--wyoming", 0)


@pytest.fixture(scope="session")
def small_voice(small_path):
    return wfst_tts.Voice.load(small_path)
