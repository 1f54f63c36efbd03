"""The lines that Speech Dispatcher and a module exchange: its manual's section on output modules."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from threading import RLock
from typing import BinaryIO, Self

from wfst_tts.runtime.arrays import Samples

BEGIN, END, STOPPED, PAUSED = b"701 BEGIN\n", b"702 END\n", b"703 STOP\n", b"704 PAUSE\n"
SERVER_MARK = "__spd_"  # begins the marks that the server puts after sentences, and can resume from
OPENING_MARK = b"700-__spd_-1\n700 INDEX MARK\n"  # from which it resumes at the start

# The server reads a byte at a time, and reaches a STOP only after all that the pipe holds.
_PIPE_BYTES = 4096


class ModuleChannel:
    """Both directions. Whoever holds `lock` has the output to itself."""

    def __init__(self, incoming: BinaryIO, outgoing: BinaryIO) -> None:
        self._incoming, self._outgoing = incoming, outgoing
        self.lock = RLock()

    @classmethod
    def standard(cls) -> Self:
        """Standard input and output. From now on, whatever a rule file prints goes to standard error."""
        outgoing = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):
                fcntl.fcntl(outgoing, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        return cls(sys.stdin.buffer, outgoing)

    def commands(self) -> Iterator[str]:
        return (line.decode(errors="replace").strip() for line in self._incoming)

    def body(self) -> str:
        """The lines up to one that is a dot. A dot that begins any other line has been doubled."""
        lines = (
            line.removeprefix(b".") for line in iter(lambda: self._incoming.readline() or b".\n", b".\n")
        )
        return b"".join(lines).removesuffix(b"\n").decode(errors="replace")

    def send(self, data: bytes) -> None:
        with self.lock:
            self._outgoing.write(data)
            self._outgoing.flush()


def reply(code: int, status: str, *details: str) -> bytes:
    lines = [f"{code}-{' '.join(detail.splitlines())}\n" for detail in details]
    return "".join([*lines, f"{code} {status}\n"]).encode(errors="replace")


def mark_event(name: str) -> bytes:
    return reply(700, "INDEX MARK", name)


def is_server_mark(event: bytes) -> bool:
    return event.startswith(f"700-{SERVER_MARK}".encode())


def icon_event(file: str) -> bytes:
    return reply(706, "ICON", file)


def audio_event(samples: Samples, rate: int) -> bytes:
    """The samples lie on one line: a newline or "}" among them becomes "}" and itself with bit 5 inverted."""
    data = samples.astype("<i2").tobytes().replace(b"}", b"}]").replace(b"\n", b"}*")
    fields = {
        "bits": 16,
        "num_channels": 1,
        "sample_rate": rate,
        "num_samples": len(samples),
        "big_endian": 0,
    }
    header = "".join(f"705-{name}={value}\n" for name, value in fields.items())
    return b"%b705-AUDIO\0%b\n705 AUDIO\n" % (header.encode(), data)
