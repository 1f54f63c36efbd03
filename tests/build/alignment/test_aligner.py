"""The aligner on very little speech."""

import numpy as np
import pytest
import soundfile

from wfst_tts.audio.conditioning import MARGIN_SECONDS
from wfst_tts.audio.frames import FRAME_SECONDS
from wfst_tts.authoring.dictionaries.ipa import features_of
from wfst_tts.build.alignment.aligner import Alignment
from wfst_tts.build.alignment.seed import Seed
from wfst_tts.build.pipeline import align_scripts
from wfst_tts.build.preparation import prepare
from wfst_tts.build.training.screening import mismatched
from wfst_tts.build.workspace import work_folder
from wfst_tts.linguistic.contexts import Inventory
from wfst_tts.linguistic.lattice import Word
from wfst_tts.linguistic.phones import PhoneSet
from wfst_tts.runtime.pool import Pool
from wfst_tts.text.frontend import FrontEnd

TEXTS = (
    "The train now standing at platform one is the seven fifty to Oxford.",
    "The train now standing at platform four does not stop at Milton.",
    "The next train to Preston will depart from platform nine.",
)


@pytest.mark.parametrize("rate", [20_000, 24_000])
def test_three_sentences_are_enough_to_find_the_words(voice, tmp_path, rate):
    """Played slowly, the bundled voice is another speaker, whose words' times are known."""
    true, found = [], []
    for number, text in enumerate(TEXTS):
        speech = voice.say(text)
        soundfile.write(tmp_path / f"{number}.wav", speech.samples, rate)
        (tmp_path / f"{number}.txt").write_text(text)
        true += [word.start * speech.sample_rate / rate for word in speech.words]
    with work_folder(None) as work:
        scripts = prepare(tmp_path, FrontEnd(), False, [], work, Pool(1))
        aligned = align_scripts(scripts, tmp_path, "en", work, Pool(1)).aligned
    for _, alignment in aligned:
        starts, phone = np.r_[0, alignment.durations.sum(axis=1).cumsum()], 0
        for word in alignment.words:
            found += [starts[phone] * FRAME_SECONDS - MARGIN_SECONDS] if word else []
            phone += len(word.phones) if word else 1
    assert np.mean(np.abs(np.subtract(found, true)) < 0.04) > 0.8


def test_another_languages_phones_start_from_the_likest_english_ones():
    english = Inventory(FrontEnd().phones)
    features = {name: features_of(name) for name in ("ʃ", "ɲ", "uː")} | {"q1": frozenset()}
    other = Inventory(PhoneSet(features))
    ours, theirs = (Seed.of(each).mean.reshape(len(each.names), -1) for each in (english, other))
    for name, like in ("ʃ", {"SH"}), ("ɲ", {"M", "N", "NG"}), ("uː", {"UW"}):
        assert english.names[np.linalg.norm(ours - theirs[other.ids[name]], axis=1).argmin()] in like
    known = Seed.of(other).known.reshape(len(other.names), -1).all(axis=1)
    assert [name for name, each in zip(other.names, known, strict=True) if not each] == ["q1"]


def test_a_lone_word_may_fit_worse_than_a_sentence_but_not_as_badly_as_a_wrong_one():
    def take(phones, mismatch):
        words = None, Word("word", ("AA1",) * phones), None
        return Alignment(words, np.full((phones + 2, 5), 4), np.r_[0, np.full(phones, mismatch), 0])

    sentences = [take(35, mismatch) for mismatch in np.linspace(1.6, 2.6, 20)]
    assert mismatched([*sentences, take(2, 11), take(2, 22), take(35, 11)]).nonzero()[0].tolist() == [21, 22]
