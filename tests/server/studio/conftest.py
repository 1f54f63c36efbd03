import http.client
import json
import os
import re
import subprocess
import sys
from contextlib import closing
from urllib.parse import urlencode

import numpy as np
import pytest

from wfst_tts.audio.files import read_audio

RATE = 24_000


class StudioProcess:
    """`wfst-tts voice record` on loopback. Its voices are saved beside its folder."""

    def __init__(self, folder, *arguments, port=0):
        self.folder, self.voices = folder, folder.parent / "voices"
        command = "voice", "record", folder, "--no-browser", "--port", port, *arguments
        self.process = subprocess.Popen(
            [sys.executable, "-m", "wfst_tts", *map(str, command)],
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"WFST_TTS_VOICES": str(self.voices)},
        )
        said = ""
        while not (found := re.search(r"http://127.0.0.1:(\d+)/", said)):
            said += (line := self.process.stderr.readline())
            assert line, said
        self.url, self.port = found[0], int(found[1])

    def ask(self, path, body=None, headers=None, **query):
        """(status, JSON or bytes)"""
        data = json.dumps(body) if isinstance(body, dict) else body
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)) as connection:
            connection.request(
                "GET" if body is None else "POST", f"/{path}?{urlencode(query)}", data, headers or {}
            )
            response = connection.getresponse()
            content = response.read()
        return response.status, json.loads(content) if "json" in response.headers["content-type"] else content

    def take(self, text, samples):
        """What the page is then told of that prompt."""
        status, state = self.ask("take", samples.astype("<f4").tobytes(), text=text, rate=RATE)
        assert status == 200, state
        return next(prompt for prompt in state["prompts"] if prompt["text"] == text)

    def kill(self):
        self.process.kill()
        self.process.communicate()


@pytest.fixture
def studio():
    started = []

    def start(*arguments, **how):
        started.append(StudioProcess(*arguments, **how))
        return started[-1]

    yield start
    for each in started:
        if each.process.poll() is None:
            each.kill()


@pytest.fixture(scope="session")
def readings(tmp_path_factory, copy_corpus):
    """{text: samples} as a microphone in a quiet room would give them, in steps of 16 bits."""
    folder, found = tmp_path_factory.mktemp("readings"), {}
    for name, text in copy_corpus(folder, 8).items():
        speech, _ = read_audio(next(path for path in folder.glob(f"{name}.*") if path.suffix != ".txt"), RATE)
        samples = np.pad(0.4 * speech / np.abs(speech).max(), RATE // 2)
        samples = samples + np.random.default_rng(0).normal(0, 1e-4, len(samples))
        found[text] = np.rint(samples * 32768) / 32768
    return found
