"""Ogg Vorbis and Ogg Opus in memory, sample for sample at any rate."""

import io
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soundfile

from wfst_tts.runtime.arrays import Floats, Samples
from wfst_tts.runtime.interrupts import interrupts_held

_OPUS_RATES = (8000, 12_000, 16_000, 24_000, 48_000)
_LEAST_BIT_RATE, _MOST_BIT_RATE = 6000, 256_000  # what libsndfile's compression levels 1 and 0 stand for
# libsndfile misplaces a seek into a stream's last page, which has up to 255 packets of 1,024 samples.
_LAST_PAGE_SAMPLES = 256 * 1024


def encode_vorbis(samples: Samples, rate: int, quality: float) -> bytes:
    """`quality` runs from 0 to 10, as oggenc's does."""
    return _encode(samples, rate, "VORBIS", 1 - quality / 10)


def encode_opus(samples: Samples, rate: int, bit_rate: float) -> bytes:
    """At about `bit_rate` bits a second. A rate that Opus lacks is passed off as the next one up."""
    declared = next(known for known in _OPUS_RATES if known >= rate)
    level = 1 - (bit_rate * declared / rate - _LEAST_BIT_RATE) / (_MOST_BIT_RATE - _LEAST_BIT_RATE)
    return _encode(samples, declared, "OPUS", level)


def _encode(samples: Samples, rate: int, codec: str, level: float) -> bytes:
    file = io.BytesIO()
    with (
        interrupts_held(),
        soundfile.SoundFile(file, "w", rate, 1, codec, format="OGG", compression_level=level) as sound,
    ):
        for start in range(0, len(samples), rate):
            sound.write(samples[start : start + rate] / np.float32(32768))
    return file.getvalue()


def decode(data: bytes, length: int, start: int, end: int) -> Samples:
    """Samples `start` up to `end` of a stream. Raises ValueError unless it has `length` in all.

    In Vorbis these are exactly what decoding it all gives. Opus is exact only from its first sample.
    """
    samples = excerpt(io.BytesIO(data), start, end, length)
    return np.clip(np.rint(samples * 32768), -32768, 32767).astype(np.int16)


def excerpt(stream: Path | BinaryIO, start: int, end: int, length: int | None = None) -> Floats:
    """What `decode` gives, before it is rounded."""
    try:
        with interrupts_held(), soundfile.SoundFile(stream) as sound:
            if length in (None, sound.frames) and sound.channels == 1:
                if first := min(start, max(sound.frames - _LAST_PAGE_SAMPLES, 0)):
                    sound.seek(first)
                samples = sound.read(end - first, dtype="float32")[start - first :]
                if len(samples) == end - start:
                    return samples
    except soundfile.SoundFileError:
        raise ValueError("its audio cannot be decoded") from None
    raise ValueError("its audio is not as long as its tables say")
