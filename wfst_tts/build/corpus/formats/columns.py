"""Which of a table's columns hold the text and the speaker, by their headings or else by their cells."""

import re
from dataclasses import dataclass
from statistics import fmean

from wfst_tts.build.corpus.formats.phonetic import is_phonetic

NAME_HEADING = re.compile(r"(\w+[ _-])?(id|name|file|filename|path|filepath|wav|audio|clip)", re.IGNORECASE)
TEXT_HEADING = re.compile(r"(?!.*(\b|_)id$).*(text|transcript|sentence|prompt|normali[sz]ed)", re.IGNORECASE)
_PLAIN_TEXT_HEADING = re.compile(r"text|transcript(ion)?|sentence|prompt", re.IGNORECASE)
_SPEAKER_HEADING = re.compile(
    r"(speaker|spk|client|reader|narrator|talker|voice)[ _-]?(id|name)?|sid", re.IGNORECASE
)
_SAMPLE_ROWS = 500


@dataclass(frozen=True)
class Columns:
    texts: list[int]  # the best last
    speakers: int | None
    guessed: bool  # whether the speakers' column is only one whose values repeat

    def text(self, cells: list[str]) -> str:
        return next((cells[at] for at in reversed(self.texts) if at < len(cells) and cells[at]), "")

    def speaker(self, cells: list[str]) -> str:
        return "" if self.speakers is None or self.speakers >= len(cells) else cells[self.speakers]


def find_columns(header: list[str], table: list[list[str]], names: int) -> Columns:
    """`header` may be empty, and `names` is the column of the recordings' names."""
    columns: dict[int, list[str]] = {}
    for cells in table:
        for column, cell in enumerate(cells):
            if column != names and cell:
                columns.setdefault(column, []).append(cell)
    speakers = [at for at, heading in enumerate(header) if _SPEAKER_HEADING.fullmatch(heading)]
    others = {names, *speakers} | {at for at, heading in enumerate(header) if "speaker" in heading.lower()}
    samples = {at: cells[:_SAMPLE_ROWS] for at, cells in columns.items() if at not in others}
    lettered = {at: cells for at, cells in samples.items() if any(map(str.isalpha, "".join(cells)))}
    others |= {
        at for at, cells in lettered.items() if any(is_phonetic(cells, each) for each in lettered.values())
    }
    candidates = lettered if lettered or header else samples
    texts = _headed(header, others) or _wordy({at: c for at, c in candidates.items() if at not in others})
    if not header:
        speakers = [at for at, cells in sorted(columns.items()) if at not in texts and _are_labels(cells)]
    return Columns(texts, next(iter(speakers), None), not header)


def _headed(header: list[str], others: set[int]) -> list[int]:
    """The columns headed as text, with a normalised one last."""

    def rank(at: int) -> tuple[bool, bool, int]:
        return "norm" in header[at].lower(), bool(_PLAIN_TEXT_HEADING.fullmatch(header[at])), -at

    return sorted(
        (at for at, name in enumerate(header) if at not in others and TEXT_HEADING.match(name)), key=rank
    )


def _wordy(columns: dict[int, list[str]]) -> list[int]:
    """The columns of sentences, as against speakers, which are short or repeat, and durations."""
    wordiness = {
        at: fmean(len(cell.split()) for cell in cells) * len(set(cells)) / len(cells)
        for at, cells in columns.items()
    }
    return sorted(at for at, value in wordiness.items() if value > max(wordiness.values()) / 2)


def _are_labels(cells: list[str]) -> bool:
    return 2 * len(set(cells)) <= len(cells) and not any(re.fullmatch(r"\d*[.,]\d+", cell) for cell in cells)
