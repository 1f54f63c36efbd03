"""Binary decision trees as flat arrays, all descended at once."""

from functools import cached_property

import numpy as np

from wfst_tts.runtime.arrays import Bools, Ints, record

_STEPS_A_CHECK = 4
_MANY_NODES = 20_000


@record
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
        nodes = len(self.question)
        place, question, children = self._walk
        at = place[trees]
        at, flat = at.ravel(), answers.ravel()
        rows = np.arange(0, answers.size, answers.shape[1]).repeat(len(at) // max(len(answers), 1))
        while at.size and at.min() < 2 * nodes:
            for _ in range(_STEPS_A_CHECK):
                at = children.take(at + flat.take(rows + question.take(at)))
        return (at // 2 - nodes).reshape(trees.shape)

    @cached_property
    def _walk(self) -> tuple[Ints, Ints, Ints]:
        """Roots, questions and children by twice the node's number. A leaf is a node that leads to itself."""
        nodes, leaves = len(self.question), len(self.question) + len(self.roots)
        # numpy indexes most quickly with its own integers, but they are wide.
        kind, narrow = ("int32", "int16") if nodes > _MANY_NODES else ("intp", "intp")
        links: Ints = np.concatenate([self.roots, self.children.ravel()]).astype(kind)
        links = 2 * np.where(links < 0, nodes + ~links, links)
        question = np.zeros(2 * (nodes + leaves), narrow)
        question[: 2 * nodes : 2] = self.question
        loops = np.arange(2 * nodes, len(question), 2, dtype=kind).repeat(2)
        return links[: len(self.roots)].copy(), question, np.append(links[len(self.roots) :], loops)
