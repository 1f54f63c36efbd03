"""Phone models from long recordings and their texts, with nothing known of where any word lies.

The first models know only broad classes, which are told by loudness and spectral balance. Short probes of
speech are each sought in a band of the text, the models are trained on where they fit best, and so on in
turn. Probes that are found rightly agree with one another and the rest do not, so the right ones take over.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wfst_tts.audio.filterbank import HOPS_A_SECOND, band_centres, total_level
from wfst_tts.build.alignment.mixtures import Mixtures, accumulate
from wfst_tts.build.segmentation.chain import PAUSE_DENSITY, STATES, Chain
from wfst_tts.build.segmentation.search import best_path, last_boundary, shortfalls
from wfst_tts.build.segmentation.spectrogram import SPEECH_RANGE_DB, Spectrogram, observations
from wfst_tts.linguistic.contexts import Inventory
from wfst_tts.linguistic.phones import VOWEL
from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.runtime.pool import Pool

_PROBES = 30
_PROBE_FRAMES = 20 * HOPS_A_SECOND
_BAND_STATES = 7000  # on each side of where a probe is expected: about five minutes
_STATES_A_FRAME = 0.7  # of a quick reader
_MOST_ROUNDS = 20
_CONTRAST = 1.5  # of the shortfalls in a wrong text and the right one, which shows that it has been found
_SETTLED_ROUNDS = 3
_TRUSTED_SHARE = 0.8  # of the probes, since some hold speech that is not in the text
_SIBILANT_HZ, _VOWEL_HZ = 3000, (400, 2500)
_PAUSE, _SIBILANT, _VOWEL, _OBSTRUENT, _SONORANT, _UNKNOWN = range(6)
_CLASSES = (
    (_VOWEL, [VOWEL], ""),
    (_SIBILANT, ["sibilant"], "szʃʒʂʐɕʑšž"),
    (_OBSTRUENT, ["stop", "fricative", "affricate"], "ptkqbdgɡfvxhθðʔ"),
    (_SONORANT, ["sonorant", "nasal", "liquid", "glide"], "mnŋɲlrɹɾwjy"),
)


@dataclass(frozen=True)
class Chapter:
    spectrogram: Spectrogram
    chain: Chain


@dataclass(frozen=True)
class PhoneModels:
    coefficients: Floats
    right: float  # the shortfall, in nats a frame, of speech in its own text
    wrong: float  # and in another


@dataclass(frozen=True)
class _Probe:
    spectra: Floats
    observed: Floats
    band: Chain


def bootstrap(chapters: Sequence[Chapter], inventory: Inventory, pool: Pool) -> PhoneModels | None:
    """None if the speech never comes to fit its text, even when it is sought in the whole of it."""
    models = _trained(_probes(chapters, _BAND_STATES), inventory, pool)
    if not models and (longest := max(len(chapter.chain.density) for chapter in chapters)) > _BAND_STATES:
        return _trained(_probes(chapters, longest), inventory, pool)
    return models


def _trained(probes: Sequence[_Probe], inventory: Inventory, pool: Pool) -> PhoneModels | None:
    # A probe is sought by models of the others, or it would only confirm where it was last found.
    models = [_seed(probes, inventory)] * len(probes)
    settled = 0
    for _ in pool.watch(iter(range(_MOST_ROUNDS)), "Learning the phones", None):
        costs = [
            shortfalls(m.coefficients(), probe.observed) for m, probe in zip(models, probes, strict=True)
        ]
        found = [_found(probe.band, each) for probe, each in zip(probes, costs, strict=True)]
        ranked = np.argsort([shortfall for _, shortfall in found])
        best = ranked[: -(-len(probes) // 2)]
        right = float(np.median([found[at][1] for at in best]))
        wrong = float(np.median([_found(probes[at].band.reversed(), costs[at])[1] for at in best[::3]]))
        sums = np.zeros((len(probes), 1, costs[0].shape[1], probes[0].observed.shape[1]))
        for at in ranked[: round(_TRUSTED_SHARE * len(probes))]:
            sums[at] = accumulate(
                probes[at].observed, np.zeros_like(found[at][0]), found[at][0], sums.shape[1:3]
            )
        if (settled := settled + (wrong > _CONTRAST * right)) == _SETTLED_ROUNDS:
            return PhoneModels(Mixtures.estimate(sums.sum(axis=0)).coefficients(), right, wrong)
        models = [Mixtures.estimate(sums.sum(axis=0) - own + 1e-9) for own in sums]
    return None


def _probes(chapters: Sequence[Chapter], reach: int) -> list[_Probe]:
    places = [
        (chapter, start)
        for chapter in chapters
        for start in range(0, max(chapter.spectrogram.frames - _PROBE_FRAMES // 2, 1), _PROBE_FRAMES)
    ]
    probes = []
    for at in np.unique(np.linspace(0, len(places) - 1, _PROBES).round().astype(int)):
        chapter, start = places[at]
        chain = chapter.chain
        expected = min(chain.words * (start + _PROBE_FRAMES // 2) // chapter.spectrogram.frames, chain.words)
        # Any text that the recording has no time for may lie on either side.
        width = reach + max(len(chain.density) - int(_STATES_A_FRAME * chapter.spectrogram.frames), 0)
        band = chain.part(chain.beyond(expected, -width), chain.beyond(expected, width))
        spectra = chapter.spectrogram.window(start, _PROBE_FRAMES)
        probes.append(_Probe(spectra, observations(spectra), band))
    return probes


def _found(band: Chain, costs: Floats) -> tuple[Ints, float]:
    """Each frame's density where a probe fits best, and the shortfall for each frame of speech."""
    end = last_boundary(band, costs, np.inf)
    near = band.part(band.beyond(end, -2 * len(costs)), end)
    density = near.density[best_path(near, costs, np.inf, anywhere=True).state].astype(np.intp)
    speech = np.count_nonzero(density != PAUSE_DENSITY)
    return density, float(costs[np.arange(len(costs)), density].sum() / speech) if speech else np.inf


def _seed(probes: Sequence[_Probe], inventory: Inventory) -> Mixtures:
    """Give each class its share of the frames that are most like it, and each phone its class's model."""
    kinds = np.repeat([_class(name, inventory) for name in inventory.names], STATES)
    said = np.concatenate([kinds[probe.band.density] for probe in probes])
    shares = np.bincount(said[said != _PAUSE], minlength=_UNKNOWN + 1) / np.count_nonzero(said != _PAUSE)
    spectra, hertz = np.concatenate([probe.spectra for probe in probes]), band_centres()
    level, high = total_level(spectra), total_level(spectra[:, hertz > _SIBILANT_HZ])
    middle = total_level(spectra[:, (hertz > _VOWEL_HZ[0]) & (hertz < _VOWEL_HZ[1])])
    floor = float(np.percentile(level, 5))
    heard = np.where(level < min(floor + 10, -SPEECH_RANGE_DB / 2), _PAUSE, _SONORANT)
    speech = np.count_nonzero(heard != _PAUSE)
    for kind, likeness in (_SIBILANT, high - middle), (_VOWEL, middle), (_OBSTRUENT, -level):
        left = np.flatnonzero(heard == _SONORANT)
        heard[left[np.argsort(-likeness[left])[: int(shares[kind] * speech)]]] = kind
    observed = np.concatenate([probe.observed for probe in probes])
    sums = accumulate(observed, np.zeros_like(heard), heard, (1, _UNKNOWN + 1))
    sums[:, _UNKNOWN] = sums[:, [_SIBILANT, _OBSTRUENT, _SONORANT]].sum(axis=1)
    return Mixtures.estimate(sums[:, kinds])


def _class(name: str, inventory: Inventory) -> int:
    """By the phone's features; or, where a pack gives none that tell, by the letter that it is named with."""
    if (features := inventory.phones.features.get(name)) is None:
        return _PAUSE
    by_feature = (kind for kind, marks, _ in _CLASSES if features.intersection(marks))
    by_name = (kind for kind, _, letters in _CLASSES if name[0].lower() in letters)
    return next(by_feature, None) or next(by_name, _UNKNOWN)
