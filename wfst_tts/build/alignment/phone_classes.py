"""Features for a phone set that came with none, found in how its phones sound."""

from collections.abc import Sequence

import numpy as np
from scipy.cluster.hierarchy import linkage

from wfst_tts.build.alignment.aligner import Alignment
from wfst_tts.build.corpus.takes import AnalysedRecording
from wfst_tts.linguistic.contexts import PAUSE_ID, Column, Inventory
from wfst_tts.linguistic.lattice import SentenceType
from wfst_tts.linguistic.phones import VOWEL, PhoneSet

_CEPSTRA = 8
_STOP_RISE_DB = 12


def learn_features(aligned: Sequence[tuple[AnalysedRecording, Alignment]], inventory: Inventory) -> PhoneSet:
    """Vowels are voiced peaks of loudness, stops burst from a dip, and the other classes are clusters."""
    rows, phones = [], []
    for take, alignment in aligned:
        analysis = take.analysis()
        lengths = alignment.durations.sum(axis=1)
        starts = lengths.cumsum() - lengths
        frames = np.column_stack([analysis.f0 > 0, analysis.energy, analysis.cepstra[:, :_CEPSTRA]])
        means = np.add.reduceat(frames, starts) / lengths[:, None]
        loudness = means[:, 1]
        peak = ((loudness > np.roll(loudness, 1)) * 1.0 + (loudness > np.roll(loudness, -1))) / 2
        dip = analysis.energy[starts + lengths - 1] - np.minimum.reduceat(analysis.energy, starts)
        rows.append(np.column_stack([peak, dip, means]))
        phones.append(inventory.contexts(alignment.words, SentenceType.STATEMENT)[:, Column.PHONE])
    table, phone = np.concatenate(rows), np.concatenate(phones)
    heard = [number for number in np.unique(phone).tolist() if number != PAUSE_ID]
    means = np.array([table[phone == number].mean(axis=0) for number in heard])

    features: list[set[str]] = [set() for _ in heard]
    for names, (peak, dip, voicing) in zip(features, means[:, :3], strict=True):
        names.update(["voiced"] * int(voicing > 0.5))
        names.update([VOWEL] if peak > 0.6 and voicing > 0.5 else ["stop"] * int(dip > _STOP_RISE_DB))
    classes = [[at] for at in range(len(heard))]
    if len(heard) > 2:
        for number, (one, other, _, _) in enumerate(linkage(means[:, 4:], "ward")[:-1]):
            classes.append(classes[int(one)] + classes[int(other)])
            for member in classes[-1]:
                features[member].add(f"class{number}")
    return PhoneSet({inventory.names[n]: frozenset(names) for n, names in zip(heard, features, strict=True)})
