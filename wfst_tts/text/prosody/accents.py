"""The probability that each word of a lattice is accented."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from wfst_tts.linguistic.lattice import Pause, Strength, Token, Word
from wfst_tts.text.graphs import Edge, best_edges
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

    def neighbours(steps: Iterable[tuple[int, int, Token | None]]) -> dict[int, tuple[str, ...]]:
        """For each state, the words beyond it, from steps that each lead to a state already dealt with."""
        found: dict[int, tuple[str, ...]] = {}
        for state, beyond, token in steps:
            words = found.get(beyond, ())
            # The model was trained on text, where a weak break leaves no trace.
            if isinstance(token, Pause) and token.strength is not Strength.WEAK:
                words = ()
            found[state] = (name(token), *words[: REACH - 1]) if isinstance(token, Word) else words
        return found

    before = neighbours((state, into[state].source, into[state].label) for state in sorted(into))
    after = neighbours((state, out_of[state].target, out_of[state].label) for state in sorted(out_of)[::-1])

    def prominence(word: Word, source: int, target: int) -> float:
        if word.style.emphasis:
            return float(word.style.emphasis > 0)
        left, right = before.get(source, ()), after.get(target, ())
        return round(STEPS * model.probability(accent_features(left, name(word), right, classes))) / STEPS

    return [
        edge._replace(label=replace(edge.label, prominence=prominence(edge.label, edge.source, edge.target)))
        if isinstance(edge.label, Word)
        else edge
        for edge in edges
    ]
