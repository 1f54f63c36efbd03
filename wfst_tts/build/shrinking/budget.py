"""`shrink_voice`: a compact voice that meets a budget of bytes."""

import io
import math
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from os import PathLike
from pathlib import Path

import numpy as np

from wfst_tts.build.shrinking.codecs import Codec, codecs
from wfst_tts.build.shrinking.phrases import phrase_worth
from wfst_tts.build.shrinking.subset import Stretches, subset
from wfst_tts.build.shrinking.usage import STEP, most_used, predict_all, ranking, reductions
from wfst_tts.build.training.text import domain_sentences, with_made_up
from wfst_tts.errors import OptionError, VoiceError, warn
from wfst_tts.runtime.arrays import Bools, Samples
from wfst_tts.runtime.atomic import replacing
from wfst_tts.runtime.pool import Pool
from wfst_tts.text.reader import Text
from wfst_tts.voice.compact import stream_edges, write_compact
from wfst_tts.voice.loading import open_voice
from wfst_tts.voice.storage import VoiceData

MEGABYTE = 1_000_000
SENTENCES = 3000
_USED_SHARE = 0.85  # of the audio: about the rest is never chosen, so it is better spent on bit rate
_SAMPLE_SECONDS = 60
_SLACK = 0.99


@dataclass(frozen=True)
class Sizes:
    """An estimate of the stored size, from the smallest voice, the whole one, and a sample of the audio."""

    fixed: float
    per_unit: float
    codec: Codec
    per_sample: float  # bytes

    def of(self, voice: VoiceData, kept: Bools) -> float:
        audio = self.per_sample * Stretches.of(voice.tables, kept).length
        return self.fixed + self.per_unit * int(kept.sum()) + audio

    def within(self, voice: VoiceData, budget: float, kept: Bools) -> bool:
        return self.of(voice, kept) <= budget


def shrink_voice(
    voice: str | PathLike[str] | None,
    output: str | PathLike[str],
    size: int,
    *,
    text: Text | None = None,
    direct: bool = False,
    pack: str | PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> int:
    """Write a voice of at most `size` bytes from the units that are chosen most, and return its size.

    With `text`, which may be an acceptor, its recorded phrases are kept whole and its sentences weigh most in
    the count. The units are cut down step by step, and counted again after each, unless `direct`. None is
    the bundled voice.
    """
    place, pool = Path(output), Pool(jobs, progress, scheduler)
    pool.check()
    data = open_voice(None if voice is None else Path(voice))
    if data.path and place.exists() and place.samefile(data.path):
        raise OptionError(f"{place} is the voice to shrink, which is never changed; choose another output")
    with replacing(place) as file:
        if data.path and data.path.stat().st_size <= size:
            return file.write(data.path.read_bytes())
        smallest = smallest_voice(data)
        if len(smallest) > size:
            least = math.ceil(len(smallest) / MEGABYTE * 100) / 100
            raise VoiceError(f"{size:,} bytes is too small: the smallest size that works is {least:.2f}MB")
        sizes = estimate_sizes(data, len(smallest), size)
        sentences = domain_sentences(data.tables, text, pack)
        phrases = phrase_worth(data.database, sentences)
        predictions = predict_all(data.tables, with_made_up(data.tables, sentences, SENTENCES), pool)
        fits = partial(sizes.within, data)
        *_, (kept, worth) = reductions(
            data.tables, predictions, partial(fits, _SLACK * size), 0 if direct else STEP, pool, phrases
        )
        while len(stored := packed(data, kept, sizes.codec, pool)) > size:
            if (worth[kept] == np.inf).all():
                stored = smallest
                break
            kept = most_used(worth, partial(fits, _SLACK * sizes.of(data, kept) - (len(stored) - size)))
        if lost := int(phrases[~kept].astype(bool).sum()):
            needed = sizes.of(data, (phrases > 0) | (worth == np.inf)) / _SLACK**2 / MEGABYTE
            warn(
                f"{lost / np.count_nonzero(phrases):.0%} of the domain's recorded phrases do not fit, so "
                f"it will have more joins; about {math.ceil(10 * needed) / 10}MB would hold them all"
            )
        return file.write(stored)


def smallest_voice(voice: VoiceData) -> bytes:
    """The file of a voice with one unit of each kind."""
    everything = voice.tables.units.usable
    fewest = ranking(voice.tables, everything, np.zeros(len(everything))) == np.inf
    return packed(voice, fewest, codecs(voice.rate)[0], Pool(1))


def estimate_sizes(voice: VoiceData, smallest: int, budget: int) -> Sizes:
    """With the richest codec at which the audio that is ever chosen fits, or else the leanest."""
    tables, rate = voice.tables, voice.tables.recordings.rate
    write_compact(whole := io.BytesIO(), tables, [])
    stretches = Stretches.of(tables, np.ones(len(tables.units), bool))
    every = max(1, stretches.length // (_SAMPLE_SECONDS * rate))
    sample = _audio(voice, replace(stretches, start=stretches.start[::every], end=stretches.end[::every]))
    per_unit = max(whole.tell() - smallest, 0) / len(tables.units)
    room, chosen = (budget - whole.tell()) / (_USED_SHARE * stretches.length), None  # bytes a sample
    for codec in codecs(rate):
        per_sample = (len(codec.encode(sample, rate)) - len(codec.encode(sample[:1], rate))) / len(sample)
        if chosen and per_sample > room:
            break
        chosen = Sizes(smallest, per_unit, codec, per_sample)
    assert chosen
    return chosen


def packed(voice: VoiceData, kept: Bools, codec: Codec, pool: Pool) -> bytes:
    """The file of a compact voice with the kept units."""
    tables, stretches = subset(voice.tables, kept)
    samples, rate = _audio(voice, stretches), tables.recordings.rate
    pieces = [samples[start:end] for start, end in pairwise(stream_edges(tables.recordings))]
    streams = list(pool.map(partial(codec.encode, rate=rate), pieces, "Encoding"))
    write_compact(file := io.BytesIO(), tables, streams, codec.name)
    return file.getvalue()


def _audio(voice: VoiceData, stretches: Stretches) -> Samples:
    return np.concatenate(list(map(voice.audio.read, stretches.start.tolist(), stretches.end.tolist())))
