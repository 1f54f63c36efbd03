"""The first words of a long sentence, chosen ahead of the rest so that speech can start at once.

They are searched in the context of the whole sentence, with a word or so to spare. The whole is then
searched with those units held, which gives the same samples up to the seam.
"""

from dataclasses import replace

import numpy as np

from wfst_tts.lattice import Arc, Pause, Sentence, Word
from wfst_tts.options import Options
from wfst_tts.selection.targets import string_targets
from wfst_tts.selection.units import HALVES
from wfst_tts.synthesis import Choice, Selector
from wfst_tts.utterance import Utterance

# In phones, pauses among them.
LONG_SENTENCE = 40
_WINDOW = 14  # at least
_UNSETTLED = 3  # at the window's end, where the search cannot see what follows


def open_sentence(selector: Selector, sentence: Sentence, options: Options) -> tuple[Choice, Sentence] | None:
    """The opening, and the sentence with its wording decided that far. None if it needs no opening."""
    if options.method == "hmm" or options.decoder == "beam" or not (state := _window_end(sentence)):
        return None
    head = Sentence(tuple(arc for arc in sentence.arcs if arc.source < state), sentence.mood)
    tokens = selector.choose_tokens(head)
    window = Utterance.of(tokens, sentence.mood)
    if len(window.phones) < 2 * _UNSETTLED:  # it is all breaks
        return None
    shift = len(tokens) - state
    tail = (Arc(arc.source + shift, arc.target + shift, *arc[2:]) for arc in sentence.arcs[len(head.arcs) :])
    sentence = Sentence((*Sentence.of(tokens).arcs, *tail), sentence.mood)

    contexts = selector.planner.targets(Utterance.of(sentence.first_choice(), sentence.mood)).contexts
    targets = string_targets(np.vstack([contexts[: len(window.phones) - 1], contexts[-1:]]))
    plan = selector.plan(targets, options)
    return Choice(window, plan, selector.best_paths(plan)[0]), sentence


def settled(opening: Choice) -> int:
    """How many of the opening's targets the whole sentence keeps."""
    return HALVES * (len(opening.utterance.phones) - 1 - _UNSETTLED) - 1


def close_sentence(
    selector: Selector, opening: Choice, sentence: Sentence, options: Options, count: int = 1
) -> list[Choice]:
    """Up to `count` ways to say all of the sentence that begin as the opening does."""
    assert opening.plan and opening.path
    utterance, kept = selector.choose_wording(sentence), settled(opening)
    plan = selector.plan(selector.planner.targets(utterance), options)
    wanted = np.vstack([opening.plan.wanted[:kept], plan.wanted[kept:]])
    plan = replace(plan, wanted=wanted, settled=opening.path.units[:kept])
    return [Choice(utterance, plan, path) for path in selector.best_paths(plan, count)]


def _window_end(sentence: Sentence) -> int | None:
    """In a long sentence, the first state that every path passes after enough phones."""
    fewest, furthest, end = {0: 0}, 0, None
    for source, target, token, _ in sentence.arcs:
        if end is None and source == furthest and fewest[source] >= _WINDOW:
            end = source
        phones = fewest[source] + (len(token.phones) if isinstance(token, Word) else isinstance(token, Pause))
        fewest[target], furthest = min(phones, fewest.get(target, phones)), max(furthest, target)
    return end if end and fewest[furthest] > max(LONG_SENTENCE, fewest[end] + _WINDOW) else None
