"""Hearing that a corpus has more than one speaker, from each recording's long-term spectrum."""

from collections.abc import Iterable

import numpy as np
import scipy.fft
from scipy.cluster.hierarchy import linkage, to_tree

from wfst_tts.audio.filterbank import BANDS, HOPS_A_SECOND, mel_spectra, total_level
from wfst_tts.build.corpus.recordings import some_of
from wfst_tts.runtime.arrays import Floats

_RANGE_DB = 20  # below the loud frames, of those that are averaged
_FEWEST = 3  # recordings of a speaker
_MOST = 3000  # recordings that are compared
_SPLITS = 8  # the widest of the tree's, which are tried
_SHORTEST = HOPS_A_SECOND  # loud frames: a word or two tell more of their phones than of their speaker
_FIRST_CEPSTRUM = 4  # those below follow the level, and the distance from the microphone
_USUAL_SPREAD = 6.5 / np.arange(_FIRST_CEPSTRUM, BANDS) ** 0.72  # between the sentences of one speaker
_PRIOR = 5  # recordings that the usual spread counts for
_SEPARATION = 6.0  # standard deviations between two groups


def loud_spectrum(samples: Floats, rate: int) -> Floats | None:
    """(BANDS,) the mean decibels of a recording's louder frames, if it has enough of them."""
    spectra = np.concatenate(list(mel_spectra([np.pad(samples, (0, rate // 10))], rate)))
    level = total_level(spectra)
    loud = spectra[level >= np.percentile(level, 95) - _RANGE_DB]
    return loud.mean(axis=0) if len(loud) >= _SHORTEST else None


def timbre(samples: Floats, rate: int) -> Floats | None:
    """The cepstrum of the `loud_spectrum`."""
    spectrum = loud_spectrum(samples, rate)
    return None if spectrum is None else scipy.fft.dct(spectrum, norm="ortho")[_FIRST_CEPSTRUM:]


def speakers_warning(heard: Iterable[tuple[str, Floats | None]]) -> tuple[str, ...]:
    """A warning, if the named recordings' timbres fall into groups that have a wide gap between them."""
    known = {name: each for name, each in heard if each is not None}
    names, timbres = list(known), list(known.values())
    step = len(names) // _MOST + 1
    separation, *groups = _widest_split(np.array(timbres[::step], float))
    if separation < _SEPARATION:
        return ()
    fewer, more = (some_of([names[step * at] for at in sorted(group)]) for group in sorted(groups, key=len))
    return (
        f"this sounds like more than one speaker, or microphone: {fewer} are unlike {more}. "
        "A voice needs one speaker: remove the others, or give each a folder and choose with --speaker",
    )


def _widest_split(timbres: Floats) -> tuple[float, list[int], list[int]]:
    if len(timbres) < 2 * _FEWEST:
        return 0.0, [], []
    _, nodes = to_tree(linkage(timbres / (timbres.std(axis=0) + 1e-6), "ward"), rd=True)
    pairs = ((node.left.pre_order(), node.right.pre_order()) for node in nodes[len(timbres) :][-_SPLITS:])
    splits = ((_separation(timbres[a], timbres[b]), a, b) for a, b in pairs if min(len(a), len(b)) >= _FEWEST)
    return max(splits, default=(0.0, [], []))


def _separation(one: Floats, other: Floats) -> float:
    """The gap between two groups, along a direction that is found without the recording being placed."""
    scatter = len(one) * one.var(axis=0) + len(other) * other.var(axis=0)
    freedom, places = len(one) + len(other) - 3 + _PRIOR, []
    for group, rest, sign in (one, other, 1), (other, one, -1):
        count, offsets = len(group), group - group.mean(axis=0)
        mean = group.mean(axis=0) - offsets / (count - 1)
        variance = (scatter - offsets**2 * count / (count - 1) + _PRIOR * _USUAL_SPREAD**2) / freedom
        direction = (mean - rest.mean(axis=0)) / variance
        length = np.sqrt((direction**2 * variance).sum(axis=1)) + 1e-9
        places.append(sign * (direction * (group - (mean + rest.mean(axis=0)) / 2)).sum(axis=1) / length)
    spread = np.concatenate([each - each.mean() for each in places]).std()
    return float((places[0].mean() - places[1].mean()) / max(spread, 1))
