"""A reason to record a take again."""

from dataclasses import dataclass
from typing import Literal

FaultKind = Literal[
    "silent",
    "quiet",
    "noise",
    "hum",
    "clipping",
    "echo",
    "cut-start",
    "cut-end",
    "misread",
    "added",
    "skipped",
    "mismatch",
]
MASKING = "noise", "hum", "clipping", "echo"  # with one of these, a take fits any words badly


@dataclass(frozen=True)
class Fault:
    """`reason` is whole sentences, which say what is wrong and what to do."""

    kind: FaultKind
    reason: str
