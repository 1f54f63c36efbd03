"""Both sides of Speech Dispatcher, for the benchmark and the tests: a private server, and a module alone."""

import os
import re
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import IO

import numpy as np

from wfst_tts.runtime.arrays import Samples
from wfst_tts.runtime.folders import cache_folder

OURS = (sys.executable, "-m", "wfst_tts", "speechd")
STOCK = Path("/etc/speech-dispatcher/speechd.conf")
BEGIN, END, STOPPED, PAUSED = 701, 702, 703, 704
MARK, AUDIO = 700, 705  # from a module
PATIENCE = 120  # seconds


def read_reply(stream: IO[bytes]) -> tuple[int, list[bytes]]:
    """Its code, and what its lines before the last hold."""
    lines = []
    while (line := stream.readline())[3:4] == b"-":
        lines.append(line[4:-1])
    if not line:
        raise EOFError
    return int(line[:3]), lines


def dotted(text: str, newline: str) -> bytes:
    return (re.sub(r"(?m)^\.", "..", text) + "\n.\n").replace("\n", newline).encode(errors="surrogateescape")


@dataclass
class Heard:
    """What a module sent for one message."""

    samples: Samples = field(default_factory=lambda: np.zeros(0, np.int16))
    rate: int = 1
    marks: dict[str, int] = field(default_factory=dict)  # the samples before each
    codes: list[int] = field(default_factory=list)

    def silences(self) -> tuple[float, float]:
        """Seconds before the first sample above 1% of full scale, and after the last."""
        loud = np.flatnonzero(np.abs(self.samples.astype(int)) > 328)
        return loud[0] / self.rate, (len(self.samples) - 1 - loud[-1]) / self.rate


class ModuleProcess:
    """An output module, driven as the server drives it."""

    def __init__(self, command: Sequence[str], environment: dict[str, str] | None = None) -> None:
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment
        )
        assert self.ask("INIT")[0] == 299
        assert self.ask("AUDIO", "audio_output_method=server")[0] == 203

    def send(self, data: bytes) -> None:
        assert self.process.stdin
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def read(self) -> tuple[int, list[bytes]]:
        assert self.process.stdout
        return read_reply(self.process.stdout)

    def ask(self, command: str, body: str | None = None) -> tuple[int, list[bytes]]:
        self.send(f"{command}\n".encode())
        if body is not None:
            assert self.read()[0] in (202, 203, 207)
            self.send(dotted(body, "\n"))
        return self.read()

    def start(self, text: str, kind: str = "SPEAK", **settings: object) -> None:
        usual = {"rate": 0, "pitch": 0, "volume": 100, "language": "en-US", "synthesis_voice": "NULL"}
        assert self.ask("SET", "\n".join(f"{k}={v}" for k, v in (usual | settings).items()))[0] == 203
        assert self.ask(kind, f"<speak>{text}</speak>" if kind == "SPEAK" else text)[0] == 200

    def listen(self) -> Heard:
        """Up to the event that ends the message."""
        heard, data = Heard(), bytearray()
        while not {END, STOPPED, PAUSED}.intersection(heard.codes[-1:]):
            code, lines = self.read()
            heard.codes.append(code)
            if code == MARK:
                heard.marks[lines[0].decode()] = len(data) // 2
            elif code == AUDIO:
                fields = dict(line.decode().split("=") for line in lines[:-1])
                audio = re.sub(rb"(?s)\}(.)", lambda m: bytes([m[1][0] ^ 32]), lines[-1][len("AUDIO\0") :])
                assert len(audio) == 2 * int(fields["num_samples"])
                data += audio
                heard.rate = int(fields["sample_rate"])
        heard.samples = np.frombuffer(data, "<i2")
        return heard

    def say(self, text: str, kind: str = "SPEAK", **settings: object) -> Heard:
        self.start(text, kind, **settings)
        return self.listen()

    def close(self) -> None:
        self.process.communicate(b"QUIT\n", timeout=PATIENCE)


class SsipClient:
    """A connection to a server. `events` has each one's time, code and lines."""

    def __init__(self, path: Path) -> None:
        self.socket = connected(path)
        self.events: SimpleQueue[tuple[float, int, list[str]]] = SimpleQueue()
        self._replies: SimpleQueue[tuple[float, int, list[str]]] = SimpleQueue()
        Thread(target=self._read, daemon=True).start()
        self.ask("SET self NOTIFICATION all on")

    def ask(self, command: str) -> list[str]:
        self.socket.sendall(f"{command}\r\n".encode())
        return self._reply()

    def speak(self, text: str) -> None:
        self.ask("SPEAK")
        self.socket.sendall(dotted(text, "\r\n"))
        self._reply()

    def until(self, *codes: int) -> list[tuple[float, int, list[str]]]:
        events = [self.events.get(timeout=PATIENCE)]
        while events[-1][1] not in codes:
            events.append(self.events.get(timeout=PATIENCE))
        return events

    def _reply(self) -> list[str]:
        _, code, lines = self._replies.get(timeout=PATIENCE)
        assert code < 300, (code, lines)
        return lines

    def _read(self) -> None:
        with self.socket.makefile("rb") as stream:
            while stream.peek():
                code, lines = read_reply(stream)
                queue = self.events if code >= 700 else self._replies
                queue.put((time.perf_counter(), code, [line.decode().strip() for line in lines]))


def connected(path: Path) -> socket.socket:
    """Once something listens there."""
    deadline, connection = time.monotonic() + PATIENCE, socket.socket(socket.AF_UNIX)
    while connection.connect_ex(str(path)):
        assert time.monotonic() < deadline, f"nothing listens on {path}"
        time.sleep(0.05)
    return connection


def private_environment(home: Path) -> dict[str, str]:
    """That of a user whose home this is, and who shares only our cache."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("XDG_", "PULSE_"))}
    own = {"HOME": home, "XDG_RUNTIME_DIR": home, "PULSE_SERVER": f"unix:{home}/audio"}
    return kept | {name: str(value) for name, value in (own | {"WFST_TTS_CACHE": cache_folder()}).items()}


@contextmanager
def private_server(home: Path) -> Iterator[SsipClient]:
    """Speech Dispatcher for that user, on a socket of its own. `home` must be a short path."""
    command = [
        "speech-dispatcher",
        "-s",
        "-t",
        "0",
        "-c",
        "unix_socket",
        "-S",
        f"{home}/ssip",
        "-L",
        str(home),
    ]
    with subprocess.Popen(
        command, env=private_environment(home), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as server:
        try:
            client = SsipClient(home / "ssip")
            with client.socket:
                yield client
        finally:
            server.terminate()
