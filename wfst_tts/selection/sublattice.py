"""Cutting a lattice down to the parts where there is a choice, with a little of what is said around them."""

from itertools import accumulate

from wfst_tts.linguistic.lattice import Arc, Sentence, Word

CONTEXT_PHONES = 2  # at least; further away, a choice hardly changes the units


def open_parts(sentence: Sentence) -> tuple[Sentence, list[int]]:
    """The lattice without the words that are far from any choice, and each of its arcs' old number."""
    arcs = sentence.arcs
    reached = [0, *accumulate((arc.target for arc in arcs), max)]
    # Every path takes such an arc: nothing before it reaches past it, and nothing after it starts as early.
    fixed = [
        reached[at] == arc.source and (at + 1 == len(arcs) or arcs[at + 1].source >= arc.target)
        for at, arc in enumerate(arcs)
    ]
    near = set()
    for order in (range(len(arcs)), reversed(range(len(arcs)))):
        wanted = 0
        for at in order:
            token = arcs[at].token
            if not fixed[at]:
                wanted = CONTEXT_PHONES
            elif isinstance(token, Word):
                if wanted <= 0:
                    continue
                wanted -= len(token.phones)
            near.add(at)
    kept, dropped = [], 0
    for at, (source, target, token, weight) in enumerate(arcs):
        if at in near:
            kept.append(Arc(source - dropped, target - dropped, token, weight))
        else:
            dropped += target - source
    return Sentence(tuple(kept), sentence.sentence_type), sorted(near)
