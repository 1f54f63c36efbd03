"""A table that several packs contribute to: a parent's rows, as the packs that extend it amend them."""

from collections.abc import Iterable, Iterator, Set
from pathlib import Path
from typing import NamedTuple

from wfst_tts.text.tables import Row, read_own_table

# What a row's first cell is, by the name of its column. Otherwise it is the row's one key.
SEVERAL_KEYS = ("forms", "word")  # parted by spaces
INFLECTIONS = "words"  # a word, then other forms that are derived from it
WORD_CLASS, DECISION_LIST = "class", "list"  # no key: rows add to it, and in a list the first match wins
SPELLING_SET = "set"  # half of a key, with the second cell


class Layer(NamedTuple):
    """One pack's file for a part, and the keys that the packs after it take out."""

    path: Path
    depth: int  # how many packs lie above its own
    removed: frozenset[str] = frozenset()


def layered_rows(layers: Iterable[Layer], columns: tuple[str, ...], optional: int = 0) -> list[Row]:
    """The rows of all the layers. A later layer's row takes the place of earlier rows with its key."""
    rows: list[Row] = []
    for path, _, removed in layers:
        own = read_own_table(path, columns, optional)
        if removed:
            own = [kept for row in own for kept in _without(row, removed, columns[0])]
        if not rows or columns[0] in (WORD_CLASS, DECISION_LIST):
            rows = own + rows if columns[0] == DECISION_LIST else rows + own
        else:
            rows = list(_amended(rows, own, columns[0]))
            rows = _rising(rows) if columns[0] == SPELLING_SET else rows
    return rows


def _rising(rows: list[Row]) -> list[Row]:
    """The rules for spelling numbers, with each set's in the order of the numbers that they start from."""
    sets = list(dict.fromkeys(row.cells[0] for row in rows))

    def place(row: Row) -> tuple[int, int]:
        start = row.cells[1].partition("/")[0][:40]
        return sets.index(row.cells[0]), int(start) if start.isdecimal() else -1

    return sorted(rows, key=place)


def _amended(rows: list[Row], own: list[Row], column: str) -> Iterator[Row]:
    width = 2 if column == SPELLING_SET else 1
    taken = {key for row in own for key in _keys(row, column)} if width == 1 else set()
    waiting: dict[tuple[str, ...], list[Row]] = {}
    for row in own:
        waiting.setdefault(row.cells[:width], []).append(row)
    replaced = set(waiting)
    for row in rows:
        if row.cells[:width] in replaced:
            yield from waiting.pop(row.cells[:width], ())
        else:
            yield from _without(row, taken, column)
    yield from (row for row in own if row.cells[:width] in waiting)


def _keys(row: Row, column: str) -> list[str]:
    return row.cells[0].split() if column in (*SEVERAL_KEYS, INFLECTIONS) else [row.cells[0]]


def _without(row: Row, removed: Set[str], column: str) -> Iterator[Row]:
    """The row with those of its keys that remain, if any do."""
    keys = _keys(row, column)
    kept = [key for key in keys if key not in removed]
    if column == WORD_CLASS and kept:
        members = " ".join(member for member in row.cells[1].split() if member not in removed)
        yield from [row._replace(cells=(row.cells[0], members))] if members else []
    elif kept and not (column == INFLECTIONS and keys[0] in removed):
        yield row._replace(cells=(" ".join(kept), *row.cells[1:]))
