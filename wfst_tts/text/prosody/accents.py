"""The probability that each word of a lattice is accented."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from wfst_tts.linguistic.lattice import Pause, Strength, Token, Word
from wfst_tts.text.graphs import Edge, best_edges, lightest_labels
from wfst_tts.text.pronunciation.word_classes import FUNCTION, WordClasses
from wfst_tts.text.prosody.features import REACH, accent_features
from wfst_tts.text.prosody.regression import Regression

STEPS = 20  # probabilities are rounded to 1 / STEPS, so that like words stay equal

_CONTENT_WORD = "_____"  # of ordinary length, and in no model


def with_prominence(
    edges: Sequence[Edge[Token | None]], model: Regression, classes: WordClasses
) -> list[Edge[Token | None]]:
    """The same lattice. A word's neighbours are those on the lightest path through it, so no state splits."""
    into, out_of = best_edges(edges)

    def name(word: Word) -> str:
        # The letter A and a stressed "the" are nothing like the articles.
        is_odd = not word.function and (len(word.text) == 1 or classes.lists(FUNCTION, word.text))
        return _CONTENT_WORD if is_odd else word.text

    def neighbours(state: int, best: Mapping[int, Edge[Token | None]], forwards: bool) -> list[str]:
        words: list[str] = []
        for token in lightest_labels(state, best, forwards):
            # The model was trained on text, where a weak break leaves no trace.
            if len(words) == REACH or (isinstance(token, Pause) and token.strength is not Strength.WEAK):
                break
            if isinstance(token, Word):
                words.append(name(token))
        return words

    def prominence(word: Word, source: int, target: int) -> float:
        if word.style.emphasis:
            return float(word.style.emphasis > 0)
        left, right = neighbours(source, into, False), neighbours(target, out_of, True)
        return round(STEPS * model.probability(accent_features(left, name(word), right, classes))) / STEPS

    return [
        edge._replace(label=replace(edge.label, prominence=prominence(edge.label, edge.source, edge.target)))
        if isinstance(edge.label, Word)
        else edge
        for edge in edges
    ]
