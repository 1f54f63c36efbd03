import numpy as np
import pytest

from wfst_tts.build.segmentation import search
from wfst_tts.build.segmentation.chain import PAUSE_DENSITY, Chain

FILLER = 9.0


def arcs(chain):
    """(from, to, cost) for one frame's step between (state, is a filler) pairs, written out in full."""
    pauses = chain.state.tolist()
    for state in range(len(chain.density)):
        yield (state, False), (state, False), 0
        if state and state not in pauses:
            yield (state - 1, False), (state, False), 0
    for boundary, (pause, juncture) in enumerate(zip(pauses, chain.juncture, strict=True)):
        departure = search._DEPARTURE[juncture]
        yield (pause, True), (pause, False), departure
        yield (pause - 1, False), (pause, False), search._PAUSE[juncture]
        yield (pause - 1, False), (pause + 1, False), search._NO_PAUSE[juncture]
        for skipped, later in enumerate(pauses[boundary:]):
            for source, cost in (
                ((pause, True), 0),
                ((pause, False), departure),
                ((pause - 1, False), departure),
            ):
                yield source, (later, True), cost + skipped * search._SKIPPED_WORD


@pytest.mark.parametrize("seed", range(8))
def test_the_path_costs_what_the_best_through_the_full_graph_does(seed):
    draw = np.random.default_rng(seed)
    words = [[PAUSE_DENSITY, *draw.integers(2, 12, 4)] for _ in range(6)]
    density = np.array([*np.concatenate(words), PAUSE_DENSITY], np.uint16)
    chain = Chain(density, np.arange(7) * 5, draw.integers(0, 4, 7).astype(np.int8), np.arange(7))
    said = np.repeat([*words[0], *words[1][1:], *[1] * 4, *words[4], *words[5]], 5)
    costs = draw.uniform(15, 30, (len(said), 12)).astype(np.float32)
    costs[np.arange(len(said)), said] = 0

    def heard(node, row):
        return min(FILLER, row[PAUSE_DENSITY]) if node[1] else row[density[node[0]]]

    steps = {}
    for source, target, cost in arcs(chain):
        if source[0] >= 0 and target[0] < len(density):
            steps[source, target] = min(cost, steps.get((source, target), np.inf))
    totals = {(0, False): 0.0}
    for row in costs:
        reached = {}
        for (source, target), cost in steps.items():
            total = totals.get(source, np.inf) + cost + heard(target, row)
            reached[target] = min(total, reached.get(target, np.inf))
        totals = reached

    path = search.best_path(chain, costs, FILLER, anywhere=False)
    nodes = list(zip(path.state.tolist(), path.filler.tolist(), strict=True))
    moves = zip([(0, False), *nodes], nodes, costs, strict=False)
    assert path.filler.any()
    assert sum(steps[a, b] + heard(b, row) for a, b, row in moves) == pytest.approx(
        min(totals.values()), rel=1e-4
    )
