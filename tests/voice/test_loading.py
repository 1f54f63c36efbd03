import gc
from collections import Counter

import wfst_tts


def test_a_voice_that_has_spoken_leaves_nothing_behind(voice):
    def ours():
        wfst_tts.Voice.load().say("Gate 12 closes at 5:40, Blorvish.")
        gc.collect()
        return Counter(
            type(each) for each in gc.get_objects() if str(type(each).__module__).startswith("wfst_tts")
        )

    before = ours()
    assert not ours() - before
