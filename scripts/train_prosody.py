"""Train the English pack's models of accents and breaks, and print their scores on unseen speakers.

    python -m scripts.train_prosody grammars/en/prosody dev.txt --more train.txt

The files are from the Helsinki Prosody Corpus (Talman and others, 2019). The speakers of the first are dealt
into folds, and each fold is scored by models trained without it. The models that are written have seen all.
"""

import argparse
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from pathlib import Path
from typing import NamedTuple

from sklearn.feature_extraction.text import CountVectorizer
from sklearn.linear_model import LogisticRegression

from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.pronunciation.pronouncer import Pronouncer
from wfst_tts.text.pronunciation.word_classes import WordClasses
from wfst_tts.text.prosody.breaks import decisions
from wfst_tts.text.prosody.features import REACH, accent_features, break_features
from wfst_tts.text.prosody.regression import BIAS, COLUMNS, Regression

FOLDS = 4
RAREST_FEATURE = 5
INVERSE_PENALTY = 0.1  # on the squared weights
LEAST_WEIGHT = 0.12  # features that earn less are dropped, and the rest are fitted again
UNLABELLED, BOUNDARY = "NA", "2"
LONG_STRETCH = 14  # words: phrasing is scored on these
LONG_PHRASE = 40  # phones: about four seconds of a slow reader
CREDIT = "# Made by scripts/train_prosody.py from the Helsinki Prosody Corpus (Talman and others; CC BY 4.0)."


class LabelledWord(NamedTuple):
    text: str
    prominence: str  # 0 to 2
    boundary: str  # after the word, 0 to 2


class Stretch(NamedTuple):
    """The words between two marks of punctuation."""

    speaker: str
    words: list[LabelledWord]


class Example(NamedTuple):
    speaker: str
    features: list[str]
    label: bool


def read_corpus(path: Path) -> Iterator[Stretch]:
    for block in path.read_text("utf-8").split("<file>")[1:]:
        name, *lines = block.strip().splitlines()
        rows = (line.split("\t") for line in lines)
        words = (LabelledWord(row[0].strip("'").lower(), row[1], row[2]) for row in rows)
        for is_word, run in groupby(words, key=lambda word: any(map(str.isalnum, word.text))):
            if is_word:
                yield Stretch(name.partition("_")[0], list(run))


def accent_examples(stretches: Sequence[Stretch], classes: WordClasses) -> Iterator[Example]:
    for speaker, words in stretches:
        texts = [word.text for word in words]
        for at, word in enumerate(words):
            if word.prominence != UNLABELLED:
                left, right = texts[:at][::-1][:REACH], texts[at + 1 :][:REACH]
                features = accent_features(left, word.text, right, classes)
                yield Example(speaker, features, word.prominence != "0")


def gap_features(words: Sequence[LabelledWord], classes: WordClasses) -> Iterator[list[str]]:
    texts = [word.text for word in words]
    for gap in range(1, len(words)):
        yield break_features(texts[:gap][::-1][:REACH], texts[gap:][:REACH], classes)


def break_examples(stretches: Sequence[Stretch], classes: WordClasses) -> Iterator[Example]:
    for speaker, words in stretches:
        for word, features in zip(words, gap_features(words, classes), strict=False):
            if word.boundary != UNLABELLED:
                yield Example(speaker, features, word.boundary == BOUNDARY)


def fit(examples: Sequence[Example]) -> dict[str, float]:
    counts = Counter(feature for example in examples for feature in example.features)
    names = sorted(name for name, count in counts.items() if count >= RAREST_FEATURE)
    table = CountVectorizer(analyzer=lambda example: example.features, vocabulary=names).transform(examples)
    labels = [example.label for example in examples]
    model = LogisticRegression(C=INVERSE_PENALTY, solver="liblinear", dual=True, random_state=0)
    [kept] = (abs(model.fit(table, labels).coef_[0]) >= LEAST_WEIGHT).nonzero()
    model.fit(table[:, kept], labels)
    weights = {BIAS: model.intercept_[0]} | dict(zip((names[at] for at in kept), model.coef_[0], strict=True))
    return {name: round(float(weight), 2) for name, weight in weights.items()}


def held_out(examples: Sequence[Example], speakers: Sequence[str]) -> Iterator[tuple[set[str], Regression]]:
    """Each fold of the speakers, with a model of all the others."""
    for fold in range(FOLDS):
        unseen = set(speakers[fold::FOLDS])
        yield unseen, Regression(fit([example for example in examples if example.speaker not in unseen]))


def report_accents(examples: Sequence[Example], speakers: Sequence[str]) -> None:
    for unseen, model in held_out(examples, speakers):
        right = [(model.log_odds(e.features) > 0) == e.label for e in examples if e.speaker in unseen]
        print(f"accents: {sum(right) / len(right):.1%} right of {len(right):,} words")


def report_breaks(stretches: Sequence[Stretch], speakers: Sequence[str], pronouncer: Pronouncer) -> None:
    for unseen, model in held_out(list(break_examples(stretches, pronouncer.classes)), speakers):
        right, too_long = [], []
        for speaker, words in stretches:
            if speaker in unseen and len(words) >= LONG_STRETCH:
                sizes = [pronouncer.length(word.text) for word in words]
                log_odds = [model.log_odds(features) for features in gap_features(words, pronouncer.classes)]
                gaps = sorted(gap for gap, decision in decisions(sizes, log_odds).items() if decision.pause)
                right += [words[gap - 1].boundary == BOUNDARY for gap in gaps]
                phrases = pairwise((0, *gaps, len(words)))
                too_long.append(any(sum(sizes[start:end]) > LONG_PHRASE for start, end in phrases))
        print(
            f"breaks: {sum(right) / len(right):.1%} of {len(right)} at the reader's boundaries; "
            f"{sum(too_long) / len(too_long):.1%} of {len(too_long)} long stretches "
            f"keep a phrase of over {LONG_PHRASE} phones"
        )


def write(weights: dict[str, float], path: Path) -> None:
    rows = (f"{name}\t{weight:g}" for name, weight in weights.items())
    path.write_text("\n".join((CREDIT, "\t".join(COLUMNS), *rows)) + "\n", "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, help="where to write the models")
    parser.add_argument("corpus", type=Path)
    parser.add_argument(
        "--more", type=Path, nargs="*", default=[], help="other speakers, to train accents on"
    )
    args = parser.parse_args()
    pronouncer = Pronouncer(Pack.load())
    classes = pronouncer.classes
    stretches = list(read_corpus(args.corpus))
    more = [stretch for path in args.more for stretch in read_corpus(path)]
    speakers = sorted({stretch.speaker for stretch in stretches})

    accents = list(accent_examples(stretches + more, classes))
    report_accents(accents, speakers)
    write(fit(accents), args.folder / "accents.tsv")
    report_breaks(stretches, speakers, pronouncer)
    write(fit(list(break_examples(stretches, classes))), args.folder / "breaks.tsv")


if __name__ == "__main__":
    main()
