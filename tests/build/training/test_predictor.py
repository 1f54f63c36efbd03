import numpy as np

from wfst_tts.build.training.predictor import train_predictor
from wfst_tts.selection.units import FEATURES


def test_it_learns_what_no_linear_model_can():
    random = np.random.default_rng(0)
    answers = random.random((3000, 10)) < 0.5
    features = 20 + np.outer(answers[:, 0] ^ answers[:, 1], random.normal(0, 30, 2 * FEATURES))
    predictor = train_predictor(answers[:2500], features[:2500], np.ones(2 * FEATURES))
    error = predictor.predict(answers[2500:]).reshape(500, -1) - features[2500:]
    assert error.std() < 0.15 * features.std(axis=0).mean()
