"""Training the acoustic predictor: Adam on squared error, with dropout."""

from itertools import pairwise

import numpy as np

from wfst_tts.runtime.arrays import Bools, Floats, Ints
from wfst_tts.selection.predictor import Predictor

_HIDDEN = 256
_BATCH = 256
_EPOCHS = 12
_MOST_STEPS = 2000  # so that a large corpus costs no more time than an hour's
_LEARNING_RATE = 3e-3
_DECAY = 0.05
_DROPOUT = 0.1
_TINY = 1e-14  # keeps the moments of an idle weight from becoming denormal, which is very slow
_MOMENTUM, _SQUARE_MOMENTUM = 0.9, 0.99


def train_predictor(answers: Bools, features: Floats | Ints, importance: Floats) -> Predictor:
    """Fit (phones, outputs) `features`, minimising squared errors weighed by (outputs,) `importance`."""
    random = np.random.default_rng(0)
    scale = np.sqrt(importance).astype(np.float32) + 1e-6
    scale /= (features * scale).std() or 1
    mean = features.mean(axis=0)
    goal = ((features - mean) * scale).astype(np.float32)
    centre = answers.mean(axis=0, dtype=np.float32)
    sizes = answers.shape[1], _HIDDEN, _HIDDEN, goal.shape[1]
    layers = [(random.normal(size=(n + 1, m)) / np.sqrt(n)).astype(np.float32) for n, m in pairwise(sizes)]
    moments = [np.zeros((2, *layer.shape), np.float32) for layer in layers]
    steps = min(_EPOCHS * len(goal) // _BATCH + 100, _MOST_STEPS)
    for step in range(steps):
        batch = random.integers(len(goal), size=_BATCH)
        rate = _LEARNING_RATE * min((step + 1) / 50, 1 - step / steps)
        gradients = _gradients(layers, answers[batch] - centre, goal[batch], random)
        for layer, (first, second), gradient in zip(layers, moments, gradients, strict=True):
            first += (1 - _MOMENTUM) * (gradient + _TINY - first)
            second += (1 - _SQUARE_MOMENTUM) * (gradient * gradient + _TINY - second)
            layer *= 1 - rate * _DECAY
            layer -= rate * first / np.sqrt(second)
    layers[0][-1] -= centre @ layers[0][:-1]
    layers[-1] /= scale
    layers[-1][-1] += mean
    return Predictor(*(layer.astype(np.float16) for layer in layers))


def _gradients(
    layers: list[Floats], inputs: Floats, goal: Floats, random: np.random.Generator
) -> list[Floats]:
    """Backpropagation through one batch."""
    activations = [inputs]
    for layer in layers[:-1]:
        hidden = activations[-1] @ layer[:-1] + layer[-1]
        hidden *= (hidden > 0) & (random.random(hidden.shape, np.float32) > _DROPOUT)
        activations.append(hidden / (1 - _DROPOUT))
    error = (activations[-1] @ layers[-1][:-1] + layers[-1][-1] - goal) / len(goal)
    gradients = []
    for layer, below in zip(layers[::-1], activations[::-1], strict=True):
        gradients.append(np.vstack([below.T @ error, error.sum(axis=0)]))
        if below is not inputs:
            error = error @ layer[:-1].T * (below > 0) / (1 - _DROPOUT)
    return gradients[::-1]
