import numpy as np
import pytest

from wfst_tts.authoring.g2p.kneser_ney import END, START, estimate


@pytest.mark.parametrize("least_gain", [-np.inf, 2.0])
def test_every_context_of_the_pruned_model_sums_to_one(least_gain):
    random = np.random.default_rng(0)
    model = estimate([(2 + random.integers(0, 3, 6).cumsum() % 7).tolist() for _ in range(80)], longest=4)
    kept = model.pruned(least_gain)
    factor = model.back_off(kept)
    rows = {(model.prefix[row], model.token[row]): row for row in np.flatnonzero(kept)[1:]}

    def probability(context, token):
        if (context, token) in rows:
            return model.probability[rows[context, token]]
        return factor[context] * probability(model.suffix[context], token)

    assert kept.all() == (least_gain < 0)
    for context in np.unique(model.prefix[kept]):
        assert sum(probability(context, token) for token in (START, END, *range(2, 9))) == pytest.approx(1)
