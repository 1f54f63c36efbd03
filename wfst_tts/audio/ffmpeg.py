"""Decoding, by an installed ffmpeg, the formats that phones and browsers save and libsndfile lacks."""

import re
import struct
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, cast

import numpy as np
from numpy.typing import NDArray

from wfst_tts.errors import CorpusError

EXTENSIONS = (
    ".m4a",
    ".m4b",
    ".aac",
    ".mp4",
    ".mov",
    ".3gp",
    ".webm",
    ".weba",
    ".mka",
    ".mkv",
    ".wma",
    ".amr",
)
SIGNATURE_BYTES = 8

# MP4, Matroska and WebM, ASF, AMR, and bare AAC. Browsers often save WebM under the name ".wav".
_SIGNATURE = re.compile(
    rb"....(ftyp|moov|mdat|wide)|\x1a\x45\xdf\xa3|\x30\x26\xb2\x75|#!AMR|\xff[\xf0\xf1\xf8\xf9]", re.DOTALL
)
# None of these is a playlist, which could name other files.
_DEMUXERS = "mov,matroska,asf,amr,aac"
_AU_HEADER = struct.Struct(">4s5I")
_BLOCK_FRAMES = 1 << 18


def needs_ffmpeg(path: Path | str, opening: bytes) -> bool:
    """Told by a file's first bytes; or by its name if those are a tag, which AAC may have as MP3 does."""
    return bool(_SIGNATURE.match(opening)) or (
        opening.startswith(b"ID3") and Path(path).suffix.lower() == ".aac"
    )


@contextmanager
def decoded(path: Path, content: bytes | None) -> Iterator[tuple[int, int, Iterator[NDArray[np.float32]]]]:
    """The rate, the channels and the (frames, channels) blocks of the first audio track."""
    import shutil
    import subprocess
    import tempfile

    if (program := shutil.which("ffmpeg")) is None:
        raise CorpusError(f"cannot read {path}: its format needs ffmpeg; install ffmpeg, or export it as WAV")
    with ExitStack() as stack:
        source = path.absolute()
        if content is not None:  # MP4 keeps its index at its end, so it cannot come through a pipe
            source = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "audio"
            source.write_bytes(content)
        command = [
            *(
                program,
                "-nostdin",
                "-v",
                "error",
                "-protocol_whitelist",
                "file",
                "-format_whitelist",
                _DEMUXERS,
            ),
            *("-i", f"file:{source}", "-map", "0:a:0", "-map_metadata", "-1"),
            *("-c:a", "pcm_f32be", "-f", "au", "pipe:1"),
        ]
        log = stack.enter_context(tempfile.TemporaryFile())
        process = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log))
        stack.callback(process.kill)
        pipe = cast(BinaryIO, process.stdout)

        def failure() -> CorpusError:
            process.wait()
            log.seek(0)
            cause = log.readline().decode(errors="replace").rpartition("] ")[2].strip()
            cause = (
                "it has no sound" if "matches no streams" in cause else cause.removeprefix(f"file:{source}: ")
            )
            return CorpusError(f"cannot read {path} as audio ({cause}); export it as WAV or FLAC")

        def blocks() -> Iterator[NDArray[np.float32]]:
            while data := pipe.read(4 * channels * _BLOCK_FRAMES):
                whole = len(data) // (4 * channels) * channels
                yield np.frombuffer(data, ">f4", whole).astype(np.float32).reshape(-1, channels)
            if process.wait():
                raise failure()

        if len(header := pipe.read(_AU_HEADER.size)) < _AU_HEADER.size:
            raise failure()
        _, start, _, _, rate, channels = _AU_HEADER.unpack(header)
        pipe.read(start - _AU_HEADER.size)
        yield rate, channels, blocks()
