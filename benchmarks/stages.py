"""Where a warm voice's time goes, and how soon its first audio comes."""

import re
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any
from unittest.mock import patch

from wfst_tts import Voice, synthesis
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.text.frontend import FrontEnd

TEXT, REST = "Text analysis", "The rest"
# Each stage, and the functions that make it up. Time in a nested one counts for the outer.
STAGES: dict[str, list[tuple[Any, str]]] = {
    "Choosing the wording": [(synthesis, "with_stretches"), (synthesis, "choose_wording")],
    "Contexts, trajectory and predictor": [
        (UnitDatabase, "targets"),
        (synthesis, "predict"),
        (synthesis, "intoned"),
    ],
    "Preselection and target costs": [
        (synthesis, "preselect"),
        (synthesis, "widened"),
        (synthesis, "word_candidates"),
    ],
    "Composition and shortest path": [(synthesis, "select_each")],
    "Reading, joining, filtering and PSOLA": [(synthesis, "render_each")],
}


def stage_times(voice: Voice, text: str) -> dict[str, float]:
    """Milliseconds for each second of speech."""
    spent: Counter[str] = Counter()
    running: list[str] = []

    def timed(stage: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            running.append(stage)
            start, result = time.perf_counter_ns(), function(*arguments)
            spent[running.pop()] += 0 if running else time.perf_counter_ns() - start
            return result

        return call

    timed(TEXT, list)(FrontEnd().sentences(text))
    voice.say("Blorvish paid $21.")  # which loads the model for unknown words
    with ExitStack() as stack:
        for stage, functions in STAGES.items():
            for owner, name in functions:
                stack.enter_context(patch.object(owner, name, timed(stage, getattr(owner, name))))
        start = time.perf_counter_ns()
        duration = sum(chunk.duration for chunk in voice.stream(text))
        spent[REST] = time.perf_counter_ns() - start - spent.total()
    return {stage: spent[stage] / 1e6 / duration for stage in (TEXT, *STAGES, REST)}


def openings(lines: list[str]) -> dict[str, list[str]]:
    """Texts that begin in different ways, made from the lines."""
    starts = range(0, len(lines), len(lines) // 40 + 1)
    words = [re.sub(r"[^\w' ]", "", line).lower() for line in lines * 2]
    return {
        "One sentence": [lines[at] for at in starts],
        "Ten run together, unpunctuated": [" ".join(words[at : at + 10]) + "." for at in starts],
        "A megabyte": [" ".join((lines[at:] + lines[:at]) * (10**6 // len("".join(lines)))) for at in starts],
    }


def first_audio(voice: Voice, texts: Sequence[str]) -> list[float]:
    """Milliseconds until each text's first chunk."""
    waits = []
    for text in texts:
        start = time.perf_counter()
        next(voice.stream(text))
        waits.append(1000 * (time.perf_counter() - start))
    return waits
