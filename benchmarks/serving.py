"""`wfst-tts serve` under load from many clients, of which some hang up midway.

python -m benchmarks.serving
"""

import http.client
import json
import re
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial

import psutil

from benchmarks import harness
from benchmarks.processes import PROGRAM
from wfst_tts.runtime.textfiles import read_text

FORMATS = "wav", "mp3", "pcm", "opus", "flac"
HANG_UP_ONE_IN = 7
ROWS = 4


def succeeds(port: int, lines: list[str], number: int) -> bool:
    hangs_up = number % HANG_UP_ONE_IN == 0
    text = " ".join(lines[(number + at) % len(lines)] for at in range(20 if hangs_up else 1))
    fields = {
        "input": f"{number}. {text}",
        "voice": "default",
        "response_format": FORMATS[number % len(FORMATS)],
    }
    try:
        with closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:
            connection.request("POST", "/v1/audio/speech", json.dumps(fields))
            response = connection.getresponse()
            return response.status == 200 and len(response.read(50 if hangs_up else None)) >= 50
    except (OSError, http.client.HTTPException):
        return False


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--requests", type=int, default=2000)
    parser.add_argument("--clients", type=int, default=16)
    args = parser.parse_args()
    lines, step = read_text(args.sentences).splitlines(), args.requests // ROWS
    command = [PROGRAM, "serve", "--port", "0", *(["--voice", args.voice] if args.voice else [])]
    server = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)

    def rows(port: int, clients: ThreadPoolExecutor) -> Iterator[tuple[object, ...]]:
        for first in range(0, ROWS * step, step):
            start = time.perf_counter()
            failures = step - sum(clients.map(partial(succeeds, port, lines), range(first, first + step)))
            pace, memory = step / (time.perf_counter() - start), psutil.Process(server.pid).memory_info().rss
            yield first + step, failures, f"{pace:.0f}", f"{memory / 1e6:.0f}"

    try:
        port = next(int(found[1]) for line in server.stderr or () if (found := re.search(r":(\d+)/$", line)))
        with ThreadPoolExecutor(args.clients) as clients:
            harness.print_table(
                ("Requests", "Failures", "Requests a second", "Server's MB"), rows(port, clients)
            )
    finally:
        server.terminate()
        print(server.communicate()[1], end="")


if __name__ == "__main__":
    main()
