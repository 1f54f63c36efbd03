"""Takes with planted faults, checked one at a time; and the room and the sitting that they were made in."""

import numpy as np
import pytest
import soxr
from scipy.signal import fftconvolve, lfilter

from wfst_tts.audio.files import read_audio
from wfst_tts.build.checking.room import check_room, sitting_change
from wfst_tts.build.checking.takes import TakeChecker
from wfst_tts.text.frontend import FrontEnd

RATE = 16_000


def hiss(count, level):
    return np.random.default_rng(0).normal(0, level, count).astype(np.float32)


def mains(count, hertz):
    return sum(0.01 / n * np.sin(2 * np.pi * n * hertz * np.arange(count) / RATE) for n in (1, 2, 3))


def in_a_hall(samples):
    tail = hiss(RATE, 1) * 10 ** (-3 * np.arange(RATE) / RATE / 0.9)
    return fftconvolve(samples, tail / np.linalg.norm(tail)) / 2


SPOILT = {
    "noise": lambda samples: samples + hiss(len(samples), samples.std() / 4),
    "hum": lambda samples: samples + mains(len(samples), 50),
    "clipping": lambda samples: np.clip(samples * 4 / np.abs(samples).max(), -1, 1) / 3,
    "echo": in_a_hall,
    "cut-start": lambda samples: samples[np.argmax(np.abs(samples) > 0.6 * np.abs(samples).max()) :],
    "cut-end": lambda samples: SPOILT["cut-start"](samples[::-1])[::-1],
    "quiet": lambda samples: samples / 100,
    "silent": lambda samples: samples * 0,
}


@pytest.fixture(scope="module")
def takes(copy_corpus, tmp_path_factory):
    """The bundled recordings, slowed so that they are not the speaker that the aligner's seed knows."""
    folder = tmp_path_factory.mktemp("takes")
    texts = copy_corpus(folder, 20)
    paths = sorted(path for path in folder.iterdir() if path.suffix != ".txt")
    return [(read_audio(path, RATE * 9 // 8)[0], texts[path.stem]) for path in paths]


@pytest.fixture(scope="module")
def checker(takes):
    checker = TakeChecker(FrontEnd())
    for samples, text in takes[:12]:
        checker.learn(samples, RATE, text)
    return checker


def kinds(checker, samples, text, rate=RATE):
    return [fault.kind for fault in checker.check(samples.astype(np.float32), rate, text)]


def test_good_takes_pass(checker, takes):
    assert sum(bool(kinds(checker, *take)) for take in takes[12:]) <= 1


def test_a_first_take_is_checked_before_anything_is_learnt(takes):
    fresh, (samples, text) = TakeChecker(FrontEnd()), takes[0]
    for rate in 16_000, 48_000:
        resampled = soxr.resample(samples, RATE, rate)
        assert not kinds(fresh, resampled, text, rate)
    assert kinds(fresh, samples, "Seven shy zebras chase fish with huge spoons.")


@pytest.mark.parametrize("kind", SPOILT)
def test_a_fault_of_sound_is_named_and_not_blamed_on_the_words(checker, takes, kind):
    samples, text = takes[12]
    assert kinds(checker, SPOILT[kind](samples), text)[0] == kind


def test_a_single_reflection_is_an_echo(checker, takes):
    samples, text = takes[12]
    assert kinds(checker, np.pad(samples, (0, 1600)) + np.pad(samples, (1600, 0)) / 2, text) == ["echo"]


@pytest.mark.parametrize("kind", ["misread", "added", "skipped"])
def test_a_fault_in_mid_sentence_is_found(checker, takes, kind):
    found = []
    for samples, text in takes[12:]:
        words = text.split()
        at = max(range(1, len(words) - 1), key=lambda at: len(words[at]))
        words[at : at + (kind != "skipped")] = [] if kind == "added" else ["shoes"]
        found.append(kinds(checker, samples, " ".join(words)))
    assert sum(map(bool, found)) >= 3 and [kind] in found


@pytest.mark.parametrize("samples", [np.zeros(0), np.ones(1), np.full(RATE, np.nan), hiss(500, 0.1)])
def test_no_audio_or_text_raises(checker, takes, samples):
    assert kinds(checker, samples, "Here are some words.") and kinds(checker, takes[0][0], "…")
    checker.learn(samples, RATE, "Here are some words.")


def test_a_room_is_judged_by_its_silence_and_a_sentence(takes):
    speech, count = takes[0][0], 3 * RATE
    assert not check_room(hiss(count, 1e-4), speech, RATE).faults
    noisy = check_room(hiss(count, 0.01), speech, RATE)
    assert [fault.kind for fault in noisy.faults] == ["noise"] and noisy.noise_db == pytest.approx(-40, abs=1)
    assert check_room(hiss(count, 1e-4) + mains(count, 60), speech, RATE).hum_hz == 60
    assert check_room(hiss(count, 1e-4), in_a_hall(speech), RATE).reverberation_seconds > 0.3
    assert check_room(np.zeros(count), np.zeros(count), RATE).faults[0].kind == "silent"


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda samples: samples, ""),
        (lambda samples: samples / 4, "quieter"),
        (lambda samples: samples + hiss(len(samples), 0.005), "noise"),
        (lambda samples: lfilter([0.2], [1, -0.85], samples).astype(np.float32), "tone"),
        (lambda samples: soxr.resample(samples, 13, 10), "higher"),
    ],
)
def test_a_sitting_unlike_the_earlier_ones_is_told(takes, change, said):
    earlier, later = (
        [(each, RATE) for each, _ in takes[:8]],
        [(change(each), RATE) for each, _ in takes[8:14]],
    )
    found = sitting_change(earlier, later)
    assert said in found and bool(found) == bool(said)
