"""Binary decision trees as flat arrays, all descended at once."""

from dataclasses import dataclass

import numpy as np

from wfst_tts.arrays import Bools, Ints


@dataclass(frozen=True)
class Forest:
    """Trees over one list of yes/no questions. Leaves are numbered from 0 across the whole forest.

    An entry of `roots` or `children` is a later node's number, or `~leaf` where it is negative.
    """

    roots: Ints  # (trees,)
    question: Ints  # (nodes,)
    children: Ints  # (nodes, 2): where no and yes lead

    def leaves(self, answers: Bools, trees: Ints) -> Ints:
        """The leaf that each row of `answers` (rows, questions) reaches in each of its trees.

        `trees` is (rows,) or (rows, k), and the result has the same shape.
        """
        at = self.roots[trees].ravel()
        flat, children = answers.ravel(), self.children.ravel()
        moving = np.flatnonzero(at >= 0)
        nodes = at[moving]
        rows = moving // max(at.size // max(len(answers), 1), 1) * answers.shape[1]
        while len(moving):
            at[moving] = nodes = children.take(2 * nodes + flat.take(rows + self.question.take(nodes)))
            inner = nodes >= 0
            moving, nodes, rows = moving[inner], nodes[inner], rows[inner]
        return ~at.reshape(trees.shape)
