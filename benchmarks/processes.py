"""The time and memory of whole commands. Needs GNU time and psutil."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

Command = Sequence[str | Path]

PROGRAM = shutil.which("wfst-tts", path=Path(sys.executable).parent) or "wfst-tts"
_SAMPLE_SECONDS = 0.2


class Usage(NamedTuple):
    wall: float  # seconds
    processor: float  # seconds, of every process
    megabytes: float  # resident at the peak


def measure(command: Command, one_core: bool = True) -> Usage:
    """Run a command. On several cores, its memory is that of all its processes together."""
    cores = os.sched_getaffinity(0)
    pinned = ["taskset", "-c", str(max(cores))] if one_core else []
    with tempfile.NamedTemporaryFile("r") as report:
        # A child of this process would start out with our own peak; one of `time` starts small.
        timed = [*pinned, "time", "-f", "%U %S %M", "-o", report.name, *command]
        start = time.perf_counter()
        process = subprocess.Popen(timed, stdout=subprocess.DEVNULL)
        family = _Family(process)
        if not one_core:
            family.start()
        if process.wait():
            raise SystemExit(f"{command[0]} failed")
        wall = time.perf_counter() - start
        user, system, kibibytes = map(float, report.read().split())
    return Usage(
        wall, max(user + system, sum(family.seconds.values())), max(1024 * kibibytes, family.peak) / 1e6
    )


def median(runs: Iterable[Usage]) -> Usage:
    return Usage(*map(statistics.median, zip(*runs, strict=True)))


class _Family(threading.Thread):
    """Samples the descendants of a process."""

    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        super().__init__(daemon=True)
        self.process, self.peak = process, 0
        self.seconds: dict[int, float] = {}

    def run(self) -> None:
        while self.process.returncode is None:
            with suppress(psutil.Error):
                members = psutil.Process(self.process.pid).children(recursive=True)
                self.peak = max(self.peak, sum(member.memory_info().rss for member in members))
                self.seconds |= {member.pid: sum(member.cpu_times()[:2]) for member in members}
            time.sleep(_SAMPLE_SECONDS)
