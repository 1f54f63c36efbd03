"""The one reader of lexicons: ours, CMU's, WikiPron's, Kaldi's and the Montreal Forced Aligner's."""

import math
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from wfst_tts.errors import GrammarError
from wfst_tts.text.tables import SEPARATORS, CellTest, Line, headed, parse_table, read_source, split_cells

COMMENT = r"^\s*(#|;;;).*|\s#\s.*"
NOT_WORD = re.compile(r"<.*>|\[.*\]|\{.*\}|!sil|#\d+", re.IGNORECASE)  # to a recogniser
_NOT_SPEECH = {"sil", "spn", "nsn", "sp"}
_HEADINGS = {
    "word": "word|spelling|grapheme|term",
    "probability": "probability|prob",
    "phones": "phone|phoneme|pronunciation|ipa|arpabet",
    "weight": "weight",
}
_NUMBER = r"\+?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d{1,2})?"
_VARIANT_NUMBER = re.compile(r"(?<=.)\(\d+\)$")
_BRACKETED = re.compile(r"/([^/]+)/|\[([^\]]+)\]")
_OWN_SEPARATOR = re.compile(r"[^\t]*+(\t)|[^,;|]++(?:(?<![\d/\]])([,;])|(?<! )([|,;])(?![\d ]))")
_REMEDY = "if it is another column, name the columns word and phones in a header"
_LEAST_PROBABILITY = 1e-6
_LONGEST_MEAN_PHONE = 2.5  # characters


class LexiconRow(NamedTuple):
    """A pronunciation as it is written. Its weight, if it has one, is a negative log probability."""

    word: str
    said: str
    weight: float | None
    line: int


def read_lexicon(
    path: Path, is_entry: CellTest = lambda _: False, comment: str = COMMENT
) -> tuple[list[LexiconRow], dict[int, str], list[str]]:
    """The rows, what is wrong with the other lines, and the headings of the columns that were taken.

    A recogniser's rows for silence and noise are passed over. What `is_entry` accepts is never a title.
    """
    written = unicodedata.normalize("NFC", read_source(path)).split("\n")
    text = "\n".join(re.sub(comment, "", line) if "#" in line or ";;;" in line else line for line in written)
    separator, header, lines = parse_table(text, is_entry, _is_header, f"{SEPARATORS} ")
    lines = [_recut(line, separator) for line in lines if line.text.strip(f' "{SEPARATORS}')]
    columns = [_column(path, header, name) for name in _HEADINGS]
    by_heading = ((line.number, [*map(line.cell, columns)]) for line in lines if line.cells != header)
    table = dict(by_heading if header else _by_position(lines))
    # Where some rows give a probability, the others have the highest.
    unstated = 0.0 if any(fields[1] for fields in table.values()) else None
    rows, faults = [], {}
    for number, (word, probability, said, weight) in table.items():
        given = weight.strip('"') or probability.strip('"')
        if not word or not said.strip('"'):
            faults[number] = f"expected a word, its phones and perhaps a weight, not {(word or said)[:80]!r}"
        elif given and not re.fullmatch(_NUMBER, given):
            faults[number] = f"a weight is a number, 0 or more, not {given[:40]!r}; {_REMEDY}"
        elif said.lower() not in _NOT_SPEECH:
            cost = float(given.replace(",", ".")) if given else unstated
            if given and given != weight:
                cost = math.log(1 / max(cost or 0, _LEAST_PROBABILITY))
            bracketed = _BRACKETED.findall(said) if said[0] in "/[" and said[-1] in "/]" else []
            for variant in [f"/{a or b}/" for a, b in bracketed] or [said]:
                rows.append(LexiconRow(_VARIANT_NUMBER.sub("", word), variant, cost, number))
    return rows, faults, [header[at] for at in columns if at is not None]


def _headed(header: list[str], name: str) -> list[int]:
    return headed(header, f"({_HEADINGS[name]})s?")[:1] or headed(header, f"({_HEADINGS[name]}).*(?<!id)")


def _is_header(cells: list[str]) -> bool:
    return bool(_headed(cells, "word") and _headed(cells, "phones"))


def _column(path: Path, header: list[str], name: str) -> int | None:
    if len(found := _headed(header, name)) > 1:
        rivals = " and ".join(repr(header[at]) for at in found)
        raise GrammarError(f"{path}: {rivals} could each be the column {name}; give that heading to one")
    return next(iter(found), None)


def _recut(line: Line, separator: str) -> Line:
    """A line that was added by hand may have a separator of its own."""
    if separator != " " and (len(line.cells) > 1 or (separator == "\t" and "\t" in line.text)):
        return line
    own = _OWN_SEPARATOR.match(line.text.strip())
    found = own[own.lastindex or 0] if own else " "
    return line if found == separator else line._replace(cells=split_cells(line.text, found))


def _by_position(lines: list[Line]) -> Iterator[tuple[int, list[str]]]:
    """Numbers before the phones are a probability and MFA's three about silence. A weight comes after."""
    filled = [[*filter(None, line.cells)] or [""] for line in lines]
    rests = ["\t".join(cells[1:]) for cells in filled]
    # A whole number is a probability only if its column is one: to SAMPA, digits are vowels.
    numbered = [found[1] for found in map(re.compile(rf"({_NUMBER})\s").match, rests) if found]
    weighted = len(numbered) > 0.9 * len(rests) and (len(rests) > 2 or "1" in numbered)
    number = rf"(?!\d+ ){_NUMBER}"
    opening = re.compile(rf"(?:({_NUMBER if weighted else number})\s+(?:{number}\s+)*)?(.*)", re.DOTALL)
    parts = [opening.findall(rest)[0] for rest in rests]
    cells = [cell for _, rest in parts for cell in rest.split("\t")]
    phone_a_cell = " " not in "".join(cells) and len("".join(cells)) <= _LONGEST_MEAN_PHONE * len(cells)
    for line, (word, *_), (probability, rest) in zip(lines, filled, parts, strict=True):
        said, _, weight = (re.sub(rf"\t(?!{_NUMBER}$)", " ", rest) if phone_a_cell else rest).partition("\t")
        yield line.number, [word, probability, said, weight]
