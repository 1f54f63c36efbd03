"""`wfst-tts serve` under load from HTTP and Wyoming clients, and how much a second process adds.

python -m benchmarks.serving
"""

import http.client
import json
import re
import socket
import statistics
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from benchmarks import harness
from benchmarks.processes import PROGRAM
from wfst_tts.runtime.textfiles import read_text

FORMATS = "wav", "mp3", "pcm", "opus", "flac"
WYOMING = "wyoming", "wyoming stream"
KINDS = *FORMATS, *WYOMING
HANG_UP_ONE_IN = 8
LEAST_BYTES = 50
ROWS = 4
TIMEOUT_SECONDS = 120


class Server(NamedTuple):
    process: psutil.Process
    http_port: int
    wyoming_port: int

    def family(self) -> list[psutil.Process]:
        return [self.process, *self.process.children()]

    def processor_seconds(self) -> list[float]:
        return [sum(member.cpu_times()[:2]) for member in self.family()]


@contextmanager
def serving(voice: Path | None, jobs: int) -> Iterator[Server]:
    command = [PROGRAM, "serve", "--port", "0", "--wyoming", "0", "--jobs", str(jobs)]
    process = subprocess.Popen(
        [*command, *(["--voice", str(voice)] if voice else [])], stderr=subprocess.PIPE, text=True
    )
    try:
        ports = (int(found[1]) for line in process.stderr or () if (found := re.search(r":(\d+)/?$", line)))
        wyoming_port, http_port = next(ports), next(ports)
        yield Server(psutil.Process(process.pid), http_port, wyoming_port)
    finally:
        process.terminate()
        print(process.communicate()[1], end="")


class Clients(threading.local):
    """A client for each thread. It keeps its HTTP connection, and makes a Wyoming one for each request."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._http = http.client.HTTPConnection("127.0.0.1", server.http_port, timeout=TIMEOUT_SECONDS)
        self._last_used = 0.0

    def succeeds(self, kind: str, text: str, hangs_up: bool = False) -> bool:
        try:
            return (self._wyoming if kind in WYOMING else self._openai)(kind, text, hangs_up) >= LEAST_BYTES
        except (OSError, ValueError, http.client.HTTPException):
            self._http.close()
            return False

    def _openai(self, format: str, text: str, hangs_up: bool) -> int:
        if time.monotonic() - self._last_used > 2:  # the server closes an idle connection
            self._http.close()
        fields = {"input": text, "voice": "default", "response_format": format}
        self._http.request("POST", "/v1/audio/speech", json.dumps(fields))
        with closing(self._http.getresponse()) as response:
            size = len(response.read(LEAST_BYTES if hangs_up else None))
        if hangs_up:
            self._http.close()
        self._last_used = time.monotonic()
        return size if response.status == 200 else 0

    def _wyoming(self, kind: str, text: str, hangs_up: bool) -> int:
        """Home Assistant's events, a stream's a word at a time."""
        events: list[dict[str, Any]] = [{"type": "synthesize", "data": {"text": text}}]
        last, size = "audio-stop", 0
        if kind == "wyoming stream":
            chunks = ({"type": "synthesize-chunk", "data": {"text": f"{word} "}} for word in text.split())
            events = [{"type": "synthesize-start"}, *chunks, *events, {"type": "synthesize-stop"}]
            last = "synthesize-stopped"
        address = "127.0.0.1", self._server.wyoming_port
        with (
            socket.create_connection(address, TIMEOUT_SECONDS) as client,
            client.makefile("rb", 1 << 18) as file,
        ):
            client.sendall("".join(f"{json.dumps(event)}\n" for event in events).encode())
            while (header := json.loads(file.readline()))["type"] != "error":
                file.read(header.get("data_length", 0))
                size += len(file.read(header.get("payload_length", 0)))
                if header["type"] == last or (hangs_up and size):
                    return size
        return 0


def load(
    server: Server, lines: list[str], requests: int, threads: ThreadPoolExecutor
) -> Iterator[tuple[object, ...]]:
    """Every kind of request. Some are abandoned, and a worker is killed in the middle of each row."""
    clients, step = Clients(server), requests // ROWS

    def succeeds(number: int) -> bool:
        if number % step == step // 2 and (workers := server.process.children()):
            workers[0].kill()
        hangs_up = number % HANG_UP_ONE_IN == 0
        text = " ".join(lines[(number + at) % len(lines)] for at in range(20 if hangs_up else 1))
        return clients.succeeds(KINDS[number % len(KINDS)], f"{number}. {text}", hangs_up)

    for first in range(0, ROWS * step, step):
        failures, seconds = run(succeeds, range(first, first + step), threads)
        memory = sum(member.memory_full_info().pss for member in server.family())
        yield first + step, failures, f"{step / seconds:.0f}", f"{memory / 1e6:.0f}"


def scaling(
    servers: list[Server], lines: list[str], requests: int, rounds: int, threads: ThreadPoolExecutor
) -> Iterator[tuple[object, ...]]:
    """The two servers are timed by turns on the same sentences, after a round that fills their caches."""
    for kind in ("wav", "mp3", *WYOMING):
        paces: dict[Server, list[float]] = {server: [] for server in servers}
        failures, spent = 0, []
        for server in servers * (1 + rounds):
            before = server.processor_seconds()
            succeeds = partial(says_line, Clients(server), kind, lines)
            failed, seconds = run(succeeds, range(requests), threads)
            paces[server].append(requests / seconds)
            failures += failed
            spent = [now - then for now, then in zip(server.processor_seconds(), before, strict=True)]
        one, several = (statistics.median(paces[server][1:]) for server in servers)
        shares = ", ".join(f"{100 * each / sum(spent):.0f}" for each in spent)
        yield kind, f"{one:.1f}", f"{several:.1f}", f"{several / one:.2f}", failures, shares


def says_line(clients: Clients, kind: str, lines: list[str], number: int) -> bool:
    return clients.succeeds(kind, lines[number % len(lines)])


def run(succeeds: Callable[[int], bool], numbers: range, threads: ThreadPoolExecutor) -> tuple[int, float]:
    """How many failed, and the seconds that they all took."""
    start = time.perf_counter()
    return len(numbers) - sum(threads.map(succeeds, numbers)), time.perf_counter() - start


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--requests", type=int, default=2000, help="under load; 0 leaves that table out")
    parser.add_argument("--timed", type=int, default=200, help="requests in a round; 0 leaves the ratio out")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--clients", type=int, default=16)
    parser.add_argument("--jobs", type=int, default=2)
    args = parser.parse_args()
    lines = read_text(args.sentences).splitlines()
    with ThreadPoolExecutor(args.clients) as threads:
        if args.requests:
            with serving(args.voice, args.jobs) as server:
                header = "Requests", "Failures", "Requests a second", "MB of all processes (PSS)"
                harness.print_table(header, load(server, lines, args.requests, threads))
        if args.timed:
            with serving(args.voice, 1) as one, serving(args.voice, args.jobs) as several:
                paces = "A second, 1 job", f"A second, {args.jobs} jobs"
                harness.print_table(
                    ("Request", *paces, "Ratio", "Failures", "% of CPU: server, workers"),
                    scaling([one, several], lines, args.timed, args.rounds, threads),
                )


if __name__ == "__main__":
    main()
