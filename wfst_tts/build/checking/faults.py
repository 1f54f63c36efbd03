"""A reason to record a take again."""

from dataclasses import dataclass

MASKING = "noise", "hum", "clipping", "echo"  # with one of these, a take fits any words badly


@dataclass(frozen=True)
class Fault:
    """`reason` is whole sentences, which say what is wrong and what to do.

    The kinds are silent, quiet, noise, hum, clipping, echo, cut-start and cut-end for a take's sound, and
    misread, added, skipped and mismatch for its words.
    """

    kind: str
    reason: str
