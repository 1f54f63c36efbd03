import numpy as np
import pytest

from wfst_tts.voice.tables import Recordings


@pytest.mark.parametrize("count", [0, 1, 64, 128, 70_000])
def test_the_marks_within_spans_are_those_of_the_whole_list(count):
    rng = np.random.default_rng(count)
    steps = rng.integers(0, 9, count).astype(np.uint16)
    marks = steps.cumsum(dtype=int)
    starts = np.r_[0, rng.integers(0, 4 * count + 20, 300)]
    ends = starts + rng.integers(0, 600, len(starts))
    expected = [marks[(marks >= a) & (marks < b)] for a, b in zip(starts, ends, strict=True)]
    found, span = Recordings(8000, [], [], np.zeros(1, int), steps).marks_within(starts, ends)
    assert np.array_equal(found, np.concatenate(expected))
    assert np.array_equal(span, np.arange(len(starts)).repeat([len(each) for each in expected]))
