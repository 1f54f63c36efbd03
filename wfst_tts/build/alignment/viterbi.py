"""The best path of frames through a graph of HMM states."""

import numpy as np

from wfst_tts.build.alignment.graphs import Graph
from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.runtime.jit import compiled


def best_states(graph: Graph, costs: Floats, column: Ints) -> Ints | None:
    """Each frame's state, or None if there are too few frames for the graph.

    State s costs `costs[t, column[s]]` at frame t.
    """
    path = _viterbi(costs, column, graph.first_link, graph.link, graph.link_cost, graph.window)
    return path if len(path) else None


@compiled
def _viterbi(costs: Floats, column: Ints, first: Ints, link: Ints, link_cost: Floats, window: Ints) -> Ints:
    frames, states = len(costs), len(column)
    taken = np.zeros((frames, states), np.uint8)  # 0 for the self-loop, else 1 + which link
    total = np.full(states, np.inf)
    total[0] = costs[0, column[0]]
    for frame in range(1, frames):
        for state in range(states - 1, -1, -1):  # backwards, so predecessors still hold the last frame
            best = np.inf
            if window[state, 0] <= frame < window[state, 1]:
                best = total[state]
                for at in range(first[state], min(first[state + 1], first[state] + 255)):
                    cost = total[link[at]] + link_cost[at]
                    if cost < best:
                        best = cost
                        taken[frame, state] = 1 + at - first[state]
            total[state] = best + costs[frame, column[state]]
    path = np.empty(frames if total[-1] < np.inf else 0, np.int32)
    state = states - 1
    for frame in range(len(path) - 1, -1, -1):
        path[frame] = state
        if taken[frame, state]:
            state = link[first[state] + taken[frame, state] - 1]
    return path
