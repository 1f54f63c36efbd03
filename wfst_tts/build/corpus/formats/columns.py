"""Which of a list's columns hold the name, the text and the speaker, by their headings or their cells."""

import re
from collections.abc import Callable, Sequence
from statistics import fmean

from wfst_tts.build.corpus.formats.phonetic import is_phonetic
from wfst_tts.text.tables import Line, headed

_NAME = r"(\w+ )?(id|name|file|filename|path|filepath|wav|audio|clip)"
_TEXT = "(text|transcript|transcription|sentence)"
_NORMALISED = "norm(ali[sz]ed)?"
_SPEAKER = r"(speaker|spk|client|reader|narrator|talker|voice) ?(id|name)?|sid"
_FLAG_OR_NUMBER = re.compile(r"true|false|null|none|nan|[\W\d_]*(\de[-+]?\d+)?", re.IGNORECASE)
_WORD = re.compile(r"[\u3040-\u9fff]|\w+")  # or a character of Chinese or Japanese
_SAMPLE_ROWS = 500
_KEPT_BY_NORMALISING = 0.6  # of a column's plain words, at the least


def is_header(cells: list[str]) -> bool:
    short = len(cells) > 1 and all(len(cell.split()) <= 3 and not cell.endswith(".") for cell in cells)
    return short and bool(headed(cells, f"{_NAME}|.*({_TEXT}|prompt|normali[sz]ed).*"))


def name_column(header: list[str], lines: Sequence[Line], is_recording: Callable[[str], bool]) -> int:
    """The one that names the most recordings. Row numbers can name numbered files too, so they come last."""
    paths, names = headed(header, ".*(file|path|audio).*"), headed(header, _NAME)

    def rank(at: int) -> tuple[int, bool, bool, bool, int]:
        found = {cell for line in lines if (cell := line.cell(at)) and is_recording(cell)}
        return len(found), at in paths, not "".join(found).isdecimal(), at in names, at if found else -at

    return max(range(max(len(header), *(len(line.cells) for line in lines))), key=rank)


def find_columns(
    header: list[str], columns: dict[int, list[str]], wanted: str | None
) -> tuple[list[int], int | None, str | None]:
    """The texts' columns, of which later ones stand in for empty cells; the speakers'; and any doubt.

    `header` may be empty. `wanted` is the user's choice of the texts' column, by heading or by number.
    """
    speakers = headed(header, _SPEAKER)
    others = {*speakers, *headed(header, ".*speaker.*")}
    samples = {at: cells[:: len(cells) // _SAMPLE_ROWS + 1] for at, cells in columns.items()}
    texts, doubt = _texts(header, {at: cells for at, cells in samples.items() if at not in others})
    if wanted:
        names = {at: (str(at + 1), "".join(header[at : at + 1]).lower()) for at in columns}
        chosen = [at for at in columns if wanted.lower() in names[at]]
        known = ", ".join(column_name(header, at) for at in columns)
        texts, doubt = chosen[:1] or texts, None if chosen else f"--text-column {wanted} is none of {known}"
    if not header:
        speakers = [at for at, cells in columns.items() if at not in texts and are_labels(cells)]
    return texts, next(iter(speakers), None), doubt


def column_name(header: list[str], at: int) -> str:
    return repr(header[at]) if any(header[at : at + 1]) else str(at + 1)


def words_kept(texts: Sequence[str], others: Sequence[str]) -> float:
    """The mean share of each text's plain words that its other has too. Normalising keeps nearly all."""
    shares = []
    for text, other in zip(texts, others, strict=True):
        words, others_words = filter(str.isalpha, _WORD.findall(text)), _WORD.findall(other.lower())
        kept = [word.lower() in others_words for word in words if text.isupper() or not word.isupper()]
        shares += [fmean(kept)] if kept and other else []
    return fmean(shares or [1])


def are_labels(cells: Sequence[str]) -> bool:
    filled = list(filter(None, cells))
    return 0 < 2 * len(set(filled)) <= len(filled) and not any(re.fullmatch(r"\d*[.,]\d+", c) for c in filled)


def _texts(header: list[str], samples: dict[int, list[str]]) -> tuple[list[int], str | None]:
    """Several columns will do only if they have the same words, as LJSpeech's two have."""
    filled = {at: [c for c in cells if c.strip('"')] for at, cells in samples.items() if any(cells)}
    lettered = {at: cells for at, cells in filled.items() if not all(map(_FLAG_OR_NUMBER.fullmatch, cells))}
    phonetic = [at for at in lettered if any(is_phonetic(filled[at], other) for other in lettered.values())]
    usable = {at: cells for at, cells in (lettered or filled).items() if cells and at not in phonetic}
    stated = [at for at in headed(header, f"{_TEXT} ?{_NORMALISED}|{_NORMALISED} ?{_TEXT}") if at in usable]
    normalised = stated[:1] or [at for at in headed(header, _NORMALISED) if at in lettered][:1]
    texts = [at for at in headed(header, _TEXT) if at in samples and at not in phonetic]
    if not texts and (lettered or not header):
        # A prompt may be a question that the speaker answered, so it is no better than a column of any name.
        wordy = [at for at in _wordy(usable) if at not in normalised]
        texts = [at for at in headed(header, f".*{_TEXT}.*") if at in wordy] or wordy
    if not header:  # the normalised one has the fewest digits, or else comes last
        texts.sort(key=lambda at: (sum(map(str.isdigit, "".join(filled[at]))) / len(filled[at]), -at))
    best = normalised + [at for at in texts if at in filled]
    rivals = [at for at in best[1:] if words_kept(samples[at], samples[best[0]]) < _KEPT_BY_NORMALISING]
    if stated or not rivals:
        return [at for at in best if at not in rivals], None
    named = " and ".join(column_name(header, at) for at in sorted([best[0], *rivals]))
    return best, f"the columns {named} could each be the text; choose one with --text-column"


def _wordy(columns: dict[int, list[str]]) -> list[int]:
    """The columns of sentences, as against speakers, which are short or repeat, and durations."""
    wordiness = {
        at: fmean(len(cell.split()) for cell in cells) * len(set(cells)) / len(cells)
        for at, cells in columns.items()
    }
    return [at for at, value in wordiness.items() if value > max(wordiness.values()) / 2]
