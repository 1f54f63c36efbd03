"""What the models of accents and breaks ask about a word and its neighbours.

Neighbours are in lower case, nearest first, and stop at punctuation.
"""

from collections.abc import Sequence

from wfst_tts.text.pronunciation.word_classes import WordClasses

REACH = 4  # neighbours on either side
LONGEST_WORD = 11  # letters; longer words count as this long
EDGE = "|"  # in place of a neighbour beyond punctuation


def accent_features(left: Sequence[str], word: str, right: Sequence[str], classes: WordClasses) -> list[str]:
    before, after = _padded(left), _padded(right)
    (_, previous, kind, following, _), pattern = _described((*before[1::-1], word, *after[:2]), classes)
    return [
        f"word {word}",
        f"word,previous {word} {pattern[1]}",
        f"word,next {word} {pattern[3]}",
        f"previous {before[0]}",
        f"next {after[0]}",
        f"ending {word[-2:]}",
        f"length {_length(word)}",
        f"previous-length {_length(before[0])}",
        f"next-length {_length(after[0])}",
        f"class {kind}",
        f"previous-class {previous}",
        f"next-class {following}",
        f"class,previous {kind} {pattern[1]}",
        f"class,next {kind} {pattern[3]}",
        f"class,next-class {kind} {following}",
        f"pattern {pattern}",
        f"place {len(left)} {len(right)} {pattern[2]}",
    ]


def break_features(left: Sequence[str], right: Sequence[str], classes: WordClasses) -> list[str]:
    """Of the gap between `left[0]` and `right[0]`."""
    before, after = _padded(left), _padded(right)
    (_, earlier, previous, following, second, _), pattern = _described((*before[2::-1], *after[:3]), classes)
    return [
        f"previous {before[0]}",
        f"next {after[0]}",
        f"previous,next {before[0]} {pattern[3]}",
        f"next,previous {after[0]} {pattern[2]}",
        f"next,second-class {after[0]} {second}",
        f"ending {before[0][-2:]}",
        f"last-letter {before[0][-1:]}",
        f"previous-length {_length(before[0])}",
        f"next-length {_length(after[0])}",
        f"earlier-class {earlier}",
        f"previous-class {previous}",
        f"next-class {following}",
        f"second-class {second}",
        f"previous-class,next {previous} {pattern[3]}",
        f"previous-class,next-class {previous} {following}",
        *(f"previous-in {name}" for name in sorted(classes.of(before[0]))),
        *(f"next-in {name}" for name in sorted(classes.of(after[0]))),
        *(f"second-in {name}" for name in sorted(classes.of(after[1]))),
        f"pattern {pattern}",
        f"pattern {pattern[1:-1]}",
        f"words-before {len(left)}",
        f"words-after {len(right)}",
    ]


def _padded(neighbours: Sequence[str]) -> list[str]:
    return [*neighbours, *[EDGE] * REACH]


def _described(words: Sequence[str], classes: WordClasses) -> tuple[Sequence[str], str]:
    """The two parts of each word's summary. The letters make one pattern."""
    kinds, letters = zip(
        *[(EDGE, EDGE) if word == EDGE else classes.summary(word) for word in words], strict=True
    )
    return kinds, "".join(letters)


def _length(word: str) -> int:
    return 0 if word == EDGE else min(len(word), LONGEST_WORD)
