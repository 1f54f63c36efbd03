import pytest

from wfst_tts.build.corpus.timbre import speakers_warning, timbre
from wfst_tts.voice import bundled


@pytest.mark.parametrize("others", [0, 5, 15])
def test_a_speaker_with_a_longer_vocal_tract_is_heard(others):
    clips = [(bundled.recording(name), bundled.RATE) for name in list(bundled.prompts())[:30]]
    heard = [
        (f"low{at}", timbre(samples, rate * 5 // 6)) if at < others else (f"usual{at}", timbre(samples, rate))
        for at, (samples, rate) in enumerate(clips)
    ]
    warnings = speakers_warning(heard)
    assert ["low0, low1, low2" in warning for warning in warnings] == [True] * bool(others)
