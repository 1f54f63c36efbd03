"""Grown trees, laid out as the one forest that a voice stores."""

from collections.abc import Sequence

import numpy as np

from wfst_tts.hmm.forest import Forest
from wfst_tts.runtime.arrays import Ints


def join_trees(trees: Sequence[tuple[Ints, Ints]]) -> Forest:
    """One forest from trees of (nodes,) questions and (nodes, 2) later children, which are -1 at a leaf.

    Leaves are numbered in the order they are given.
    """
    offsets = np.cumsum([0] + [len(question) for question, _ in trees])[:-1]
    inner = np.concatenate([children[:, 0] >= 0 for _, children in trees])
    name = np.where(inner, inner.cumsum() - 1, -(~inner).cumsum()).astype(np.int32)
    children = np.concatenate([tree[1] + offset for tree, offset in zip(trees, offsets, strict=True)])
    question = np.concatenate([question for question, _ in trees])
    return Forest(name[offsets], question[inner].astype(np.int32), name[children[inner]])
