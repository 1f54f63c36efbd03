"""Pictures of machines and of readings, by way of Graphviz."""

import itertools
import shutil
import subprocess
from collections import Counter
from collections.abc import Iterable, Mapping
from math import inf
from pathlib import Path
from typing import NamedTuple

import pywrapfst

from wfst_tts.errors import GrammarError, OutputError
from wfst_tts.fst.escaping import TokenType, from_labels
from wfst_tts.runtime.atomic import replacing
from wfst_tts.text.normalization.scanner import Piece

FORMATS = (".svg", ".png", ".pdf", ".dot")
MOST_EDGES = 400  # beyond which a picture cannot be read, and Graphviz takes minutes
SHORTEST_RANGE = 4  # of parallel arcs that copy consecutive characters, drawn as "a-z"
LABELS_SHOWN = 12  # on one edge


class _Path(NamedTuple):
    source: int
    target: int
    inputs: tuple[int, ...]
    outputs: tuple[int, ...]
    weight: float


def machine_graph(fst: pywrapfst.Fst, token_type: TokenType) -> str:
    """The machine in the DOT language. Unbranching paths are drawn as one edge, and so are parallel ones."""
    finals = {state: weight for state in fst.states() if (weight := float(fst.final(state))) < inf}
    entries = Counter(arc.nextstate for state in fst.states() for arc in fst.arcs(state))
    passed = {s for s in fst.states() if entries[s] == fst.num_arcs(s) == 1 and s not in finals} - {
        fst.start()
    }
    parallel: dict[tuple[int, int], list[_Path]] = {}
    for state in sorted(set(fst.states()) - passed):
        for arc in fst.arcs(state):
            path = _Path(state, arc.nextstate, (arc.ilabel,), (arc.olabel,), float(arc.weight))
            while path.target in passed:
                step = fst.arcs(path.target).value()
                sides = (*path.inputs, step.ilabel), (*path.outputs, step.olabel)
                path = _Path(state, step.nextstate, *sides, path.weight + float(step.weight))
            parallel.setdefault((state, path.target), []).append(path)
    if len(parallel) > MOST_EDGES:
        raise GrammarError(
            f"the machine has {len(parallel):,} edges, too many to draw (at most {MOST_EDGES}); "
            "draw its readings of some text with --text"
        )
    return _dot(
        fst.start(), finals, {ends: _labels(paths, token_type) for ends, paths in parallel.items()}.items()
    )


def readings_graph(pieces: Iterable[Piece]) -> str:
    """The readings of a text in the DOT language, one edge for each."""
    spoken = [piece for piece in pieces if piece.readings]
    edges = [
        ((state, state + 1), [_weighted(str(reading) or "ε", reading.weight)])
        for state, piece in enumerate(spoken)
        for reading in piece.readings
    ]
    if len(edges) > MOST_EDGES:
        raise GrammarError(f"the text has {len(edges):,} readings, too many to draw (at most {MOST_EDGES})")
    return _dot(0, {len(spoken): 0.0}, edges)


def render(graph: str, output: Path) -> None:
    """Writes the kind of picture that the suffix names. Without Graphviz, writes a .dot and says so."""
    suffix = output.suffix.lower()
    if suffix not in FORMATS:
        raise OutputError(f"{output}: a picture's name must end in one of {', '.join(FORMATS)}")
    picture = graph.encode()
    if suffix != ".dot":
        if shutil.which("dot") is None:
            render(graph, source := output.with_suffix(".dot"))
            raise OutputError(
                f"wrote {source}, but {output} needs Graphviz: install it (apt install graphviz, "
                f"brew install graphviz), then run: dot -T{suffix[1:]} {source} -o {output}"
            )
        result = subprocess.run(["dot", f"-T{suffix[1:]}"], input=picture, capture_output=True, check=False)
        if result.returncode:
            raise OutputError(
                f"Graphviz could not draw {output}: {result.stderr.decode(errors='replace').strip()}"
            )
        picture = result.stdout
    with replacing(output) as file:
        file.write(picture)


def _labels(paths: list[_Path], token_type: TokenType) -> list[str]:
    copying = [p for p in paths if p.inputs == p.outputs and len(p.inputs) == 1 and not p.weight]
    labels = []
    codes = sorted({path.inputs[0] for path in copying})
    for _, group in itertools.groupby(enumerate(codes), lambda entry: entry[1] - entry[0]):
        run = [_shown([code], token_type) for _, code in group]
        labels += [f"{run[0]}-{run[-1]}"] if len(run) >= SHORTEST_RANGE else run
    labels = [" ".join(labels)] if labels else []
    for path in paths:
        if path not in copying:
            sides = dict.fromkeys(_shown(side, token_type) for side in (path.inputs, path.outputs))
            labels.append(_weighted(":".join(sides), path.weight))
    return labels[:LABELS_SHOWN] + [f"and {len(labels) - LABELS_SHOWN} more"] * (len(labels) > LABELS_SHOWN)


def _shown(labels: Iterable[int], token_type: TokenType) -> str:
    codes = [label for label in labels if label]
    try:
        text = from_labels(codes, token_type)
    except ValueError:  # part of a character
        return "".join(chr(code) if ord("!") <= code <= ord("~") else f"<{code:02X}>" for code in codes)
    return (
        "".join(char if char.isprintable() else f"<{ord(char):02X}>" for char in text).replace(" ", "␣")
        or "ε"
    )


def _weighted(label: str, weight: float) -> str:
    return f"{label}/{weight:.3g}" if weight else label


def _dot(start: int, finals: Mapping[int, float], edges: Iterable[tuple[tuple[int, int], list[str]]]) -> str:
    lines = ["digraph {", "rankdir=LR", "node [shape=circle]", f"{start} [style=bold]"]
    lines += (
        f'{s} [shape=doublecircle, label="{_weighted(str(s), weight)}"]' for s, weight in finals.items()
    )
    for (source, target), labels in edges:
        escaped = (label.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for label in labels)
        lines.append('{} -> {} [label="{}"]'.format(source, target, "\\n".join(escaped)))
    return "\n  ".join(lines) + "\n}\n"
