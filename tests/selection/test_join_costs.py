"""The codebooks, and the join costs that they stand for."""

import numpy as np
import pytest

from benchmarks.optimum import exact_optimum
from wfst_tts.options import Options
from wfst_tts.selection.codebooks import places, train_codebooks
from wfst_tts.selection.units import FIRST, FRAME, LAST, LOG_F0, VOICING
from wfst_tts.synthesis import select, specify
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.loading import open_voice


def test_each_place_has_codes_of_its_own_that_tell_sounds_apart():
    random = np.random.default_rng(0)
    kind, sound = np.arange(3000) % 6, random.integers(2, size=(3000, 2))
    frames = (random.normal(size=(2, FRAME))[sound] + random.normal(0, 0.02, (3000, 2, FRAME))).astype("f")
    books = train_codebooks(frames, kind, 4, 32)
    assert np.diff(books.first).tolist() == [32, 8, 8, 8, 0]
    assert (np.searchsorted(books.first, books.codes, side="right") - 1 == places(kind)).all()
    assert all(len(set(sound[books.codes == code])) == 1 for code in np.unique(books.codes))


def test_a_table_entry_is_the_root_mean_square_distance_between_two_codes_frames(random_costs):
    _, joins = random_costs(np.random.default_rng(0), 400)
    joins.units.features[:, [FIRST.start + VOICING, LAST.start + VOICING]] = -20
    codes = joins.codebooks.codes
    for i, j in ((0, 0), (1, 3)):
        squares = ((joins.frames[codes == i][:, None] - joins.frames[codes == j]) ** 2).sum(axis=2)
        assert joins.concatenation[0][i, j] == pytest.approx(np.sqrt(squares.mean()), rel=1e-4)


@pytest.mark.parametrize(("voicing", "steeper"), [(20, True), (-20, False)])
def test_one_large_step_in_f0_costs_more_than_two_halves_where_it_is_voiced(random_costs, voicing, steeper):
    _, joins = random_costs(np.random.default_rng(0), 30)
    before, after = np.array([[0]]), np.array([[10, 11, 12]])
    features = joins.units.features
    features[:] = 0
    features[:, LAST.start + VOICING], features[:, FIRST.start + VOICING] = voicing, voicing
    features[after, FIRST.start + LOG_F0] = 0, 40, 80
    level, half, whole = joins.exact(before, after).ravel() - joins.splicing[after[0], 0]
    assert (whole - level > 2.2 * (half - level) + 1e-3) == steeper


def test_the_bundled_voices_paths_are_near_the_exact_optimum():
    database, found, best = open_voice(None).database, 0, 0
    text = "The ferry left before dawn. Nobody saw where it went. A gull followed it past the breakwater."
    for sentence in FrontEnd().sentences(text):
        specification = specify(database, sentence, Options())
        units, costs = specification.candidates.units, specification.candidates.costs
        chosen = units == select(database, specification, Options()).units[:, None]
        found += exact_optimum(units, np.where(chosen, costs, np.inf), database.joins)
        best += exact_optimum(units, costs, database.joins)
    assert best <= found < 1.04 * best
