"""Reading recordings, in any format that libsndfile knows."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import soundfile
import soxr
from numpy.typing import NDArray

from wfst_tts.errors import CorpusError

_LOUDEST = 2.0**32  # some programs write floats on the scale of integers
_BLOCK_FRAMES = 1 << 18
# libsndfile's frame count for a file whose header gives none, such as FLAC written to a pipe.
_UNKNOWN_LENGTH = 2**63 - 1
# Channels whose mean keeps less than this share of the strongest one's power are cancelling out.
_CANCELLED_POWER = 0.1


class _Sequential(soundfile.SoundFile):  # type: ignore[misc]
    """Stops soundfile from seeking after each read, which fails at the end of a file of unknown length."""

    def seekable(self) -> bool:
        return False


def read_audio(
    path: Path | str, rate: int | None = None, *, content: bytes | None = None
) -> tuple[NDArray[np.float32], int]:
    """Mono samples, full scale at ±1, and their rate in Hz: `rate` if given, else the file's own.

    Given the file's `content`, `path` only names it.
    """
    with _opened(path, content) as file:
        blocks = list(_blocks(file))
        own_rate = file.samplerate
    if not blocks:
        raise CorpusError(f"{path} holds no samples")
    channels = np.concatenate(blocks)
    if not np.isfinite(channels).all():
        raise CorpusError(f"{path} holds samples that are not numbers (NaN or infinity); export it again")
    if np.abs(channels).max() > _LOUDEST:
        raise CorpusError(f"{path} holds samples far beyond full scale; export it again")
    samples = _mono(channels)
    if rate is None or rate == own_rate:
        return samples, own_rate
    return soxr.resample(samples, own_rate, rate), rate


def audio_info(path: Path | str) -> tuple[int, float]:
    """The sample rate in Hz and the length in seconds, from the header where it gives them."""
    with _opened(path) as file:
        frames = sum(map(len, _blocks(file))) if file.frames == _UNKNOWN_LENGTH else file.frames
        if not frames:
            raise CorpusError(f"{path} holds no samples")
        return file.samplerate, frames / file.samplerate


@contextmanager
def _opened(path: Path | str, content: bytes | None = None) -> Iterator[soundfile.SoundFile]:
    try:
        # Python opens the file, because libsndfile reports every cause as "System error".
        with Path(path).open("rb", buffering=0) if content is None else io.BytesIO(content) as source:
            if not source.read(1):
                raise CorpusError(f"{path} is empty")
            source.seek(0)
            with _Sequential(os.dup(source.fileno()) if content is None else source) as file:
                yield file
    except OSError as error:
        raise CorpusError(f"cannot read {path}: {error.strerror}") from error
    except soundfile.LibsndfileError as error:
        cause = error.error_string.rstrip(".")
        raise CorpusError(f"cannot read {path} as audio ({cause}); export it as WAV or FLAC") from error


def _blocks(file: soundfile.SoundFile) -> Iterator[NDArray[np.float32]]:
    """(frames, channels) blocks up to the real end, whatever length a damaged header claims."""
    while len(block := file.read(_BLOCK_FRAMES, dtype="float32", always_2d=True)):
        yield block


def _mono(channels: NDArray[np.float32]) -> NDArray[np.float32]:
    """The mean of the (frames, channels) array, or its strongest channel if they are in opposite phase."""
    if channels.shape[1] == 1:
        return channels[:, 0]
    mean = channels.mean(axis=1)
    powers = channels.var(axis=0)
    if mean.var() < _CANCELLED_POWER * powers.max():
        return np.ascontiguousarray(channels[:, powers.argmax()])
    return mean
