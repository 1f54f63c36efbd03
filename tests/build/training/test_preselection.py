from dataclasses import replace

import numpy as np
import pytest

import wfst_tts
from wfst_tts.build.training.preselection_trees import bind, grow, interclass_variances
from wfst_tts.build.training.text import read_pattern, training_utterances
from wfst_tts.options import Options
from wfst_tts.selection.database import SearchSettings
from wfst_tts.synthesis import synthesise
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.loading import open_voice


def sparse_and_dense(seed, targets=40, units=25):
    random = np.random.default_rng(seed)
    chosen = np.array([random.choice(units, 6, replace=False) for _ in range(targets)], np.int32)
    p = random.uniform(0.05, 1, chosen.shape).astype(np.float32)
    dense = np.zeros((targets, units))
    np.put_along_axis(dense, chosen, p, axis=1)
    return chosen, p, dense


@pytest.mark.parametrize("seed", range(5))
def test_interclass_variance_is_the_papers_equation_5(seed):
    units, p, dense = sparse_and_dense(seed)
    answers = np.random.default_rng(seed).random((len(p), 7)) < 0.4
    expected = [
        sum(side.sum() * ((dense[side].mean(axis=0) - dense.mean(axis=0)) ** 2).sum() for side in (yes, ~yes))
        for yes in answers.T
    ]
    assert interclass_variances(answers, units, p) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_binding_is_the_papers_greedy_equation_8(seed):
    units, p, dense = sparse_and_dense(seed)
    expected = []
    for _ in range(10):
        worth = np.sqrt(dense + dense[:, expected].sum(axis=1, keepdims=True)).sum(axis=0)
        worth[expected] = -1
        expected.append(worth.argmax())
    assert bind(units, p, 10, 2.0).tolist() == expected


def test_a_tree_asks_the_question_that_tells_the_wanted_units_apart():
    answers = np.random.default_rng(0).random((200, 9)) < 0.5
    questions, _, leaves = grow(answers, answers[:, 4:5].astype(np.int32), np.ones((200, 1), np.float32), 30)
    assert questions[0] == 4 and min(map(len, leaves)) >= 30
    assert sorted(np.concatenate(leaves)) == list(range(200))


def test_training_text_is_not_the_corpus(small_path):
    tables = open_voice(small_path).tables
    recorded = {tuple(read_pattern(stored).phones) for stored in tables.patterns}
    made = [tuple(utterance.phones) for utterance in training_utterances(tables, None, None, 200)]
    assert len(set(made)) > 190 and not recorded & set(made)


def test_tuning_lowers_the_cost_of_the_domain_at_a_narrow_width(small_path, tmp_path):
    text = " ".join(f"Flight {number} is boarding at gate {number % 9}." for number in range(20, 50))
    wfst_tts.tune_voice(small_path, tmp_path / "tuned", text)
    costs = []
    for path in (small_path, tmp_path / "tuned"):
        data = open_voice(path)
        narrow = replace(data, settings=SearchSettings(preselection_width=3))
        [sentence] = FrontEnd().sentences("Flight 57 is boarding at gate 2.")
        costs.append(synthesise(narrow, [sentence], Options())[0].cost)
    assert costs[1] < 0.99 * costs[0]
