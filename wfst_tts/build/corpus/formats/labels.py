"""Phone labels that come with a corpus: xlabel, HTS and Praat TextGrid files."""

import math
import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from statistics import fmean

from wfst_tts.errors import CorpusError, TextError, reraising
from wfst_tts.linguistic.phones import PAUSE
from wfst_tts.runtime.textfiles import read_text

SILENCES = frozenset(
    {"", "pau", "sil", "sp", "ssil", "h#", "#", "_", "epi", "brth", "silb", "sile", "silence", "pause"}
    | {"!sil", "<sil>", "<eps>", "<p:>", "<p>", "<s>", "</s>", "{sl}"}
)
HTS_TICKS_A_SECOND = 10_000_000

# In a tier of words, these are words.
_SPOKEN_SILENCES = frozenset({"silence", "pause"})

# Rounding in a file may make neighbours overlap by this many seconds.
_OVERLAP = 1e-3
_LONGEST_MEAN_PHONE = 0.17  # seconds
_LONGEST_MEAN_NAME = 2.6  # characters
_PHONE_TIER = re.compile(r"phon|segment|^mau$", re.IGNORECASE)
_TEXT_TIER = re.compile(r"word|^ort|sentence|utterance|text|transcript$", re.IGNORECASE)
# Two times, in ticks or with a decimal point. A sentence that starts with two numbers has neither.
_TIMED = re.compile(r"(\d*\.\d+\s+[\d.]+|[\d.]+\s+(\d*\.\d+|\d{5,}))\s+\S+(?P<prose>(\s+[^\W\d]\S*){2})?")
_IN_CONTEXT = re.compile(r"(?:([^-]+)-)?([^-+]+)(\+.+)?")  # a triphone, a biphone, or a full context
_STATE = re.compile(r"(.+)\[(\d+)\]|(.+)[_.]s(\d+)")
# Praat reads both of its text formats as bare strings and numbers, and skips all else.
_PRAAT_VALUE = re.compile(r'"((?:[^"]|"")*)"|\[[^\]\n]*\]|![^\n]*|(?<![\w.])(-?\.?\d[\d.]*(?:[eE][-+]?\d+)?)')


@dataclass(frozen=True)
class Label:
    """A phone as the file spells it, or a pause, with its times in seconds.

    Where the file has words, `word` is the one that the phone is in, and `word_start` marks its first phone.
    """

    phone: str
    start: float
    end: float
    word: str | None = None
    word_start: bool = False


@dataclass(frozen=True)
class _Interval:
    text: str
    start: float
    end: float
    line: int


def read_labels(path: Path | str) -> list[Label]:
    """The labels of a file, whose format is told from its content. Raises CorpusError.

    They are in order and each starts where the last one ends: a gap, a silence under any of its names,
    or a run of these is one pause.
    """
    with reraising(TextError, CorpusError):
        text = read_text(path)
    lines = [(number, line.split()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    words: list[_Interval] = []
    if "ooTextFile" in text[:100]:
        phones, words = _textgrid(text, path)
    elif (header := next((i for i, (_, fields) in enumerate(lines) if fields == ["#"]), None)) is not None:
        phones = _xlabel(lines[header + 1 :], path)
    else:
        phones = _without_contexts(_hts(lines, path))
    labels = _contiguous(phones, path)
    if all(label.phone == PAUSE for label in labels):
        raise CorpusError(f"{path} labels no phones")
    return _with_words(labels, words)


def words_only(path: Path) -> str | None:
    """The text of a label file that has words but no phones, as the Montreal Forced Aligner's input does."""
    try:
        text = read_text(path).strip()
        if "ooTextFile" not in text[:100]:
            return text if path.suffix.lower() == ".lab" and _is_transcript(text) else None
        tiers = _interval_tiers(text, path)
    except (TextError, CorpusError):
        return None
    said = {name: spoken for name, tier in tiers.items() if (spoken := _words(tier))}
    prose = [
        name
        for name in said
        if _is_prose(said[name]) or (_TEXT_TIER.search(name) and not _PHONE_TIER.search(name))
    ]
    if not prose or any(
        name not in prose and (_PHONE_TIER.search(name) or len(said[name]) > len(said[prose[0]]))
        for name in said
    ):
        return None
    return " ".join(each.text for each in said[min(prose, key=lambda name: not _TEXT_TIER.search(name))])


def _is_transcript(text: str) -> bool:
    """As against labels, even damaged ones or ones without times."""
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    timed = [match for line in lines if (match := _TIMED.match(line))]
    if len(lines) < 2:
        return not timed or bool(timed[0]["prose"])
    names = not any(" " in line for line in lines) and (
        "+" in text or fmean(map(len, lines)) < _LONGEST_MEAN_NAME
    )
    return not (names or "#" in lines or 2 * len(timed) > len(lines))


def _words(tier: list[_Interval]) -> list[_Interval]:
    return [word for word in tier if word.text.lower() not in SILENCES - _SPOKEN_SILENCES]


def _is_prose(tier: list[_Interval]) -> bool:
    """Whether the intervals are too long, in time and in letters, to be phones."""
    slow = fmean(each.end - each.start for each in tier) > _LONGEST_MEAN_PHONE
    return slow and fmean(len(each.text) for each in tier) > _LONGEST_MEAN_NAME


def _xlabel(lines: list[tuple[int, list[str]]], path: Path | str) -> list[_Interval]:
    """Rows of `end colour phone`, which may be followed by `;` and features."""
    phones: list[_Interval] = []
    for number, fields in lines:
        if len(fields) < 2 or not _is_time(fields[0]):
            raise CorpusError(f"{path}, line {number}: expected an end time in seconds, a number and a phone")
        name = fields[2] if len(fields) > 2 else "" if fields[1].isdecimal() else fields[1]
        phones.append(
            _Interval(name.rstrip(";"), phones[-1].end if phones else 0.0, float(fields[0]), number)
        )
    return phones


def _hts(lines: list[tuple[int, list[str]]], path: Path | str) -> list[_Interval]:
    """Rows of `start end name`, where a name may carry its context and a state number."""
    for number, fields in lines:
        if len(fields) < 3 or not (_is_time(fields[0]) and _is_time(fields[1])):
            raise CorpusError(
                f"{path}, line {number}: expected a start time, an end time and a phone; "
                "labels must be xlabel, HTS with times, or TextGrid"
            )
    # No recording is as short as 100,000 ticks, nor as long as 100,000 seconds.
    scale = HTS_TICKS_A_SECOND if any(float(fields[1]) > 100_000 for _, fields in lines) else 1
    # HTK names a model only on its first state's row, as in `s2 -31.5 hh`.
    bare_states = all(re.fullmatch(r"s\d+", fields[2]) for _, fields in lines)
    phones: list[_Interval] = []
    last_state = math.inf
    for number, (start, end, name, *rest) in lines:
        state = math.inf
        if bare_states:
            name = next((field for field in rest if not re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", field)), "")
            if not name and not phones:
                raise CorpusError(f"{path}, line {number}: states without their phones; align with HVite -m")
        elif numbered := _STATE.fullmatch(name):
            name, state = numbered[1] or numbered[3], int(numbered[2] or numbered[4])
        if not name or (last_state < state and name == phones[-1].text):
            phones[-1] = replace(phones[-1], end=float(end) / scale)
        else:
            phones.append(_Interval(name, float(start) / scale, float(end) / scale, number))
        last_state = state
    return phones


def _without_contexts(phones: list[_Interval]) -> list[_Interval]:
    """A hyphen may be part of a name, as in TIMIT's ax-h, unless some name has a right context too."""
    matches = [_IN_CONTEXT.fullmatch(phone.text) for phone in phones]
    follows = [match[1] == before[2] for before, match in pairwise(matches) if before and match and match[1]]
    if not any(match and match[3] for match in matches) and 2 * sum(follows) <= len(follows):
        return phones
    return [replace(phone, text=m[2]) if m else phone for phone, m in zip(phones, matches, strict=True)]


def _is_time(field: str) -> bool:
    try:
        return 0 <= float(field) < math.inf
    except ValueError:
        return False


def _textgrid(text: str, path: Path | str) -> tuple[list[_Interval], list[_Interval]]:
    """The phone tier, and the word tier or nothing."""
    tiers = _interval_tiers(text, path)
    words = [name for name in tiers if re.search(r"word|^ort\b", name, re.IGNORECASE)]
    phones = [name for name in tiers if _PHONE_TIER.search(name)]
    if not phones and len(tiers) == 1 and not words:
        phones = list(tiers)
    if len(phones) > 1:
        phones = [name for name in phones if name.lower() in ("phone", "phones")]
    if len(phones) != 1:
        found = ", ".join(map(repr, tiers)) or "none"
        raise CorpusError(f"{path}: name one interval tier 'phones' (its interval tiers: {found})")
    return tiers[phones[0]], tiers[words[0]] if words else []


def _interval_tiers(text: str, path: Path | str) -> dict[str, list[_Interval]]:
    values = _praat_values(text)
    line = 1

    def take(pattern: str = r"(?s).*") -> str:
        nonlocal line
        line, value = next(values, (line, None))
        if value is None or not re.fullmatch(pattern, value):
            raise CorpusError(f"{path}, line {line}: the TextGrid is cut short or damaged; save it again")
        return value

    def time() -> float:
        return float(take(r"-?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?"))

    def count() -> int:
        return int(take(r"\d{1,9}"))

    tiers = {}
    take(), take("TextGrid"), time(), time()
    for _ in range(count()):
        kind, name, _, _ = take("IntervalTier|TextTier"), take(), time(), time()
        if kind == "IntervalTier":
            tiers[name] = [
                _Interval(start=time(), end=time(), text=take().strip(), line=line) for _ in range(count())
            ]
        else:
            for _ in range(count()):
                time(), take()
    return tiers


def _praat_values(text: str) -> Iterator[tuple[int, str]]:
    """Each string and number, after its line number."""
    line, position = 1, 0
    for match in _PRAAT_VALUE.finditer(text):
        line += text.count("\n", position, match.start())
        position = match.start()
        if match.lastindex:
            yield line, match[match.lastindex].replace('""', '"')


def _contiguous(phones: list[_Interval], path: Path | str) -> list[Label]:
    labels: list[Label] = []

    def extend(phone: str, end: float) -> None:
        if labels and phone == labels[-1].phone == PAUSE:
            labels[-1] = replace(labels[-1], end=end)
        else:
            labels.append(Label(phone, labels[-1].end if labels else 0.0, end))

    for interval in phones:
        now = labels[-1].end if labels else 0.0
        if interval.end < interval.start or interval.start < now - _OVERLAP:
            raise CorpusError(f"{path}, line {interval.line}: the times run backwards")
        if interval.start > now + _OVERLAP:
            extend(PAUSE, interval.start)
        if interval.end > max(now, interval.start):
            extend(PAUSE if interval.text.lower() in SILENCES else interval.text, interval.end)
    return labels


def _with_words(labels: list[Label], words: list[_Interval]) -> list[Label]:
    """Give each phone the word in which its middle lies."""
    words = _words(words)
    starts = [word.start for word in words]
    worded = []
    previous = -1
    for label in labels:
        middle = (label.start + label.end) / 2
        index = bisect_right(starts, middle) - 1
        if label.phone == PAUSE or index < 0 or middle > words[index].end:
            worded.append(label)
        else:
            worded.append(replace(label, word=words[index].text, word_start=index != previous))
            previous = index
    return worded
