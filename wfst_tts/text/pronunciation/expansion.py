"""From a graph of words to a graph of their pronunciations, each one right for its neighbours."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from wfst_tts.linguistic.lattice import Mark, Pause, Source, Style, Token, Word
from wfst_tts.text.graphs import Edge, best_edges, final_state, lightest_labels, trimmed
from wfst_tts.text.pronunciation.entries import Variant
from wfst_tts.text.pronunciation.homographs import WINDOW
from wfst_tts.text.pronunciation.phone_table import PRIMARY, Phones
from wfst_tts.text.pronunciation.pronouncer import Pronouncer
from wfst_tts.text.pronunciation.weak_forms import Forms, Onset, lightest
from wfst_tts.text.pronunciation.word_classes import FUNCTION

ALIGNER_RUNNER_UP = 1.0  # in a transcript, the weight of a pronunciation that synthesis would not offer


class MarkedWord(NamedTuple):
    """A word to pronounce, with what the markup asks of it."""

    text: str
    letter: bool = False
    style: Style = Style()
    phones: Phones = ()  # if they are given
    source: Source | None = None

    @property
    def emphatic(self) -> bool:
        return self.style.emphasis > 0


Item = MarkedWord | Pause | Mark
WordGraph = Sequence[Edge[Item | None]]

_ONSETS = tuple(Onset)
_MASKS = 1 << len(_ONSETS)  # a set of onsets is a bit mask
_CONSONANT, _VOWEL, _PAUSE = (1 << onset for onset in _ONSETS)
_lightest = lru_cache(256)(lightest)


def pronounced(edges: WordGraph, pronouncer: Pronouncer, every: bool = False) -> list[Edge[Token | None]]:
    """The same paths with each word pronounced. With `every`, in every way that a speaker might.

    Where a word's form depends on the next sound and the paths after it begin differently, its target
    state is split into one for each onset.
    """
    forms = _forms(edges, pronouncer, every)
    end = final_state(edges)

    vowels = pronouncer.table.vowels
    onsets = [0] * end + [_PAUSE]
    for edge, by_onset in zip(reversed(edges), reversed(forms), strict=True):
        if not by_onset:
            onsets[edge.source] |= _PAUSE if isinstance(edge.label, Pause) else onsets[edge.target]
        for variants in by_onset:
            for variant in variants:
                onsets[edge.source] |= _VOWEL if variant.phones[0] in vowels else _CONSONANT

    allowed: list[set[int]] = [{onsets[0]}, *(set() for _ in range(end))]
    result: list[Edge[Token | None]] = []
    for (source, target, item, weight), by_onset in zip(edges, forms, strict=True):
        following = onsets[target]
        steps: list[tuple[Token | None, float, int, int]] = []  # with the onsets it has, and those it needs
        if isinstance(item, MarkedWord):
            for variants, needs in _grouped(by_onset, following).items():
                for variant in variants:
                    onset = _VOWEL if variant.phones[0] in vowels else _CONSONANT
                    steps.append((_word(item, variant, pronouncer), variant.weight, onset, needs))
        for mask in sorted(allowed[source]):
            if isinstance(item, Pause):
                steps = [(item, 0.0, _PAUSE, following)]
            elif not isinstance(item, MarkedWord):
                steps = [(item, 0.0, following, following & mask)]
            for token, extra, has, needs in steps:
                if has & mask:
                    allowed[target].add(needs)
                    split = source and source * _MASKS + mask
                    result.append(Edge(split, target * _MASKS + needs, token, weight + extra))
    return trimmed(result, end * _MASKS + onsets[end])


def _grouped(by_onset: Forms, following: int) -> dict[tuple[Variant, ...], int]:
    """Each set of variants that can be used, and the onsets that it may come before."""
    if len(by_onset) == 1:
        return {by_onset[0]: following}
    groups: dict[tuple[Variant, ...], int] = {}
    for onset in _ONSETS:
        if following & 1 << onset:
            groups[by_onset[onset]] = groups.get(by_onset[onset], 0) | 1 << onset
    return groups


def _word(said: MarkedWord, variant: Variant, pronouncer: Pronouncer) -> Word:
    function = not (said.letter or said.emphatic) and pronouncer.classes.lists(FUNCTION, said.text)
    given = bool(said.phones or said.letter or pronouncer.user.get(said.text))
    homograph = said.text in pronouncer.homographs
    return Word(
        said.text.lower(), variant.phones, function, said.style, False, None, said.source, given, homograph
    )


def _forms(edges: WordGraph, pronouncer: Pronouncer, every: bool) -> list[Forms]:
    """Each edge's variants before each onset; one set if the onset is no matter; none if it is no word."""
    forms: list[Forms] = []
    best = None
    for edge in edges:
        said = edge.label
        if not isinstance(said, MarkedWord):
            forms.append(())
        elif said.phones:
            forms.append(((Variant(said.phones),),))
        elif said.letter or pronouncer.user.get(said.text):
            forms.append((pronouncer.variants(said.text, said.letter),))
        else:
            others = []
            if said.text in pronouncer.homographs:
                best = best or best_edges(edges)
                left = _neighbours(edge.source, best[0], forwards=False)
                left = [] if left == [""] else left  # a pause before the first word is no neighbour
                right = _neighbours(edge.target, best[1], forwards=True)
                first, *others = pronouncer.homographs.ranked(left, said.text, right)
                by_onset: Forms = ((Variant(first),),)
            else:
                by_onset = _weak_forms(said, pronouncer, every) or (pronouncer.variants(said.text, False),)
            if every:
                usual = [variant.phones for variants in by_onset for variant in variants]
                everything = dict.fromkeys((*usual, *others, *pronouncer.in_dictionary(said.text)))
                by_onset = tuple(_widened(variants, list(everything)) for variants in by_onset)
            forms.append(by_onset)
    return forms


def _weak_forms(said: MarkedWord, pronouncer: Pronouncer, every: bool) -> Forms:
    forms = pronouncer.weak_forms.get(said.text.lower(), ())
    if not said.emphatic:
        return forms if every else _lightest(forms)
    strong = [v for variants in forms for v in variants if PRIMARY in map(pronouncer.table.stress, v.phones)]
    return ((Variant(strong[0].phones),),) if strong else forms


def _widened(variants: tuple[Variant, ...], everything: list[tuple[str, ...]]) -> tuple[Variant, ...]:
    weights = {phones: min(weight, ALIGNER_RUNNER_UP) for phones, weight in variants}
    weights |= {phones: ALIGNER_RUNNER_UP for phones in everything if phones not in weights}
    return tuple(Variant(*pair) for pair in weights.items())


def _neighbours(state: int, best: dict[int, Edge[Item | None]], forwards: bool) -> list[str]:
    """The words along the lightest path from a state, with "" for a pause."""
    items = (item for item in lightest_labels(state, best, forwards) if isinstance(item, MarkedWord | Pause))
    return [item.text if isinstance(item, MarkedWord) else "" for item in islice(items, WINDOW)]
