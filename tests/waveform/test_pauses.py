from itertools import pairwise

import pytest


@pytest.mark.parametrize("factor", [0, 0.5, 3])
def test_pauses_scales_those_after_sentences_and_paragraphs_and_no_others(voice, factor):
    text = '<speak><p>Red, then blue. Green.</p><p>Stop <break time="1s"/> now.</p></speak>'
    usual, changed = (voice.say(text, ssml=True, pauses=each).words for each in (1, factor))

    def gaps(words):
        return {word.text: after.start - word.end for word, after in pairwise(words)}

    before, after = gaps(usual), gaps(changed)
    assert [after[word] for word in ("red", "stop")] == pytest.approx([before["red"], before["stop"]])
    for word in "blue", "green":  # the next sentence's lead-in is not scaled
        assert after[word] == pytest.approx(factor * before[word], abs=0.15 * abs(factor - 1))
        assert (after[word] > before[word]) == (factor > 1)
