"""Reading recordings, in any format that libsndfile knows, and in those of phones through ffmpeg."""

import io
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
import soundfile
import soxr
from numpy.typing import NDArray

from wfst_tts.audio.ffmpeg import SIGNATURE_BYTES, decoded, needs_ffmpeg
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


class Stream(NamedTuple):
    """An open recording."""

    rate: int
    channels: int
    frames: int | None  # if its header gives them
    blocks: Iterator[NDArray[np.float32]]  # each (frames, channels), full scale at ±1


class Header(NamedTuple):
    rate: int
    seconds: float
    channels: int


def read_audio(
    path: Path | str, rate: int | None = None, *, content: bytes | None = None
) -> tuple[NDArray[np.float32], int]:
    """Mono samples, full scale at ±1, and their rate in Hz: `rate` if given, else the file's own.

    Given the file's `content`, `path` only names it.
    """
    with open_audio(path, content) as stream:
        samples = mono(np.concatenate(list(stream.blocks)))
    if rate is None or rate == stream.rate:
        return samples, stream.rate
    return soxr.resample(samples, stream.rate, rate), rate


def audio_info(path: Path | str) -> Header:
    """The length comes from the file's header, where that gives one."""
    with open_audio(path) as stream:
        frames = stream.frames or sum(map(len, stream.blocks))
        return Header(stream.rate, frames / stream.rate, stream.channels)


@contextmanager
def open_audio(path: Path | str, content: bytes | None = None) -> Iterator[Stream]:
    """A recording to read block by block. Raises CorpusError, as its blocks do."""
    with ExitStack() as stack:
        with _failures(path):
            # Python opens the file, because libsndfile reports every cause as "System error".
            source: BinaryIO = io.BytesIO(content or b"")
            if content is None:
                source = stack.enter_context(Path(path).open("rb", buffering=0))
            if not (opening := source.read(SIGNATURE_BYTES)):
                raise CorpusError(f"{path} is empty")
            source.seek(0)
            if needs_ffmpeg(path, opening):
                rate, channels, blocks = stack.enter_context(decoded(Path(path), content))
                stream = Stream(rate, channels, None, _checked(blocks, path))
            else:
                file = stack.enter_context(
                    _Sequential(os.dup(source.fileno()) if content is None else source)
                )
                frames = None if file.frames == _UNKNOWN_LENGTH else file.frames
                stream = Stream(file.samplerate, file.channels, frames, _checked(_blocks(file), path))
        yield stream


@contextmanager
def _failures(path: Path | str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CorpusError(f"cannot read {path}: {error.strerror}") from error
    except soundfile.LibsndfileError as error:
        cause = error.error_string.rstrip(".")
        raise CorpusError(f"cannot read {path} as audio ({cause}); export it as WAV or FLAC") from error


def _blocks(file: soundfile.SoundFile) -> Iterator[NDArray[np.float32]]:
    """Up to the real end, whatever length a damaged header claims."""
    while len(block := file.read(_BLOCK_FRAMES, dtype="float32", always_2d=True)):
        yield block


def _checked(blocks: Iterator[NDArray[np.float32]], path: Path | str) -> Iterator[NDArray[np.float32]]:
    block = None
    with _failures(path):
        for block in blocks:
            if not np.isfinite(block).all():
                raise CorpusError(
                    f"{path} holds samples that are not numbers (NaN or infinity); export it again"
                )
            if np.abs(block).max() > _LOUDEST:
                raise CorpusError(f"{path} holds samples far beyond full scale; export it again")
            yield block
    if block is None:
        raise CorpusError(f"{path} holds no samples")


def mono(channels: NDArray[np.float32]) -> NDArray[np.float32]:
    """The mean of the (frames, channels) array, or its strongest channel if they are in opposite phase."""
    if channels.shape[1] == 1:
        return channels[:, 0]
    mean = channels.mean(axis=1)
    powers = channels.var(axis=0)
    if mean.var() < _CANCELLED_POWER * powers.max():
        return np.ascontiguousarray(channels[:, powers.argmax()])
    return mean
