"""M4B audiobooks, made by an installed ffmpeg: AAC in MP4, with chapter marks, tags and a cover.

Speech is encoded in pieces, so that several cores can share the work. A piece is encoded with a little of
its neighbours, whose frames are then dropped. So the pieces join without a gap, and are not encoded again.
"""

import base64
import logging
import re
import shutil
import subprocess
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO

from wfst_tts.audio.tags import Tags
from wfst_tts.errors import OutputError
from wfst_tts.runtime.arrays import Samples

FRAME = 1024  # samples
PIECE_FRAMES = 8192  # six minutes at 24 kHz, beside which starting ffmpeg costs little
_MARGIN_FRAMES = 8
_FRAME_BYTES = 2 * FRAME
_BIT_RATE = 64_000
_MOST_BITS_A_SAMPLE = 3
_PICTURES = "jpeg_pipe,png_pipe,gif,gif_pipe,webp_pipe,bmp_pipe"
_EMBEDDED_PICTURE = re.compile(rb"data:image/(?:jpeg|png);base64,([\w+/=\s]+)")

logger = logging.getLogger("wfst_tts")


def require_ffmpeg() -> str:
    if (program := shutil.which("ffmpeg")) is None:
        raise OutputError(
            "writing M4B needs ffmpeg; install it, or write a folder with --chapters --format mp3"
        )
    return program


def pieces(chunks: Iterable[Samples]) -> Iterator[bytes]:
    """Whole frames of 16-bit samples, with a margin at both ends. Silence fills up the last piece."""
    margin, step = _MARGIN_FRAMES * _FRAME_BYTES, PIECE_FRAMES * _FRAME_BYTES
    waiting = bytearray(margin)
    for chunk in chunks:
        waiting += chunk.astype("<i2").tobytes()
        while len(waiting) >= step + 2 * margin:
            yield bytes(waiting[: step + 2 * margin])
            del waiting[:step]
    yield bytes(waiting) + bytes(-len(waiting) % _FRAME_BYTES + margin)


def encode(piece: bytes, rate: int) -> bytes:
    """The AAC frames, with ADTS headers, of one of `pieces` without its margins."""
    bit_rate = min(_BIT_RATE, _MOST_BITS_A_SAMPLE * rate)
    source = f"-f s16le -ar {rate} -ac 1 -i pipe:0"
    coded = _ffmpeg(f"{source} -c:a aac -aac_coder fast -b:a {bit_rate} -f adts pipe:1".split(), piece)
    starts = list(_frame_starts(coded))
    first = 1 + _MARGIN_FRAMES  # the encoder lags by a frame
    return coded[starts[first] : starts[first + frame_count(piece)]]


def frame_count(piece: bytes) -> int:
    return len(piece) // _FRAME_BYTES - 2 * _MARGIN_FRAMES


def _frame_starts(adts: bytes) -> Iterator[int]:
    at = 0
    while at < len(adts):
        yield at
        at += max(int.from_bytes(adts[at + 3 : at + 6]) >> 5 & 0x1FFF, 1)


def cover_picture(image: bytes) -> bytes:
    """The image as JPEG or PNG, which players show; or nothing, with a warning, if ffmpeg cannot read it."""
    arguments = "-i cover -frames:v 1 -c:v mjpeg -q:v 3 -f image2pipe pipe:1"
    # An ffmpeg that cannot draw SVG can still read the picture that a drawing holds.
    embedded = _EMBEDDED_PICTURE.search(image)
    for is_embedded in False, True:
        with suppress(OutputError, OSError, ValueError), TemporaryDirectory() as folder:
            image = base64.b64decode(embedded[1]) if is_embedded and embedded else image
            Path(folder, "cover").write_bytes(image)  # from a pipe, ffmpeg reads only the start of an SVG
            kind = (
                "-f svg_pipe"
                if image.lstrip(b"\xef\xbb\xbf \r\n")[:1] == b"<"
                else f"-format_whitelist {_PICTURES}"
            )
            if converted := _ffmpeg(f"{kind} {arguments}".split(), cwd=Path(folder)):
                return image if image.startswith((b"\xff\xd8\xff", b"\x89PNG")) else converted
    logger.warning("the book's cover is not a picture that ffmpeg can read, so the audiobook has none")
    return b""


def bind(chapters: Sequence[tuple[str, Path]], rate: int, tags: Tags, cover: bytes, book: BinaryIO) -> None:
    """Write the book, from each chapter's title and its file of `encode`d pieces."""
    fields = {"title": tags.title, "album": tags.album, "artist": tags.artist, "album_artist": tags.artist}
    fields |= {"genre": tags.genre, "media_type": "2"}  # which puts it among Apple's audiobooks
    lines = [";FFMETADATA1", *(f"{key}={_escaped(value)}" for key, value in fields.items() if value)]
    first = chapters[0][1]
    with TemporaryDirectory(prefix=f"{first.name}.", dir=first.parent) as name:
        folder, start = Path(name).absolute(), 0
        with (folder / "audio").open("wb") as audio:
            for title, path in chapters:
                audio.write(frames := path.read_bytes())
                end = start + FRAME * sum(1 for _ in _frame_starts(frames))
                lines += "[CHAPTER]", f"TIMEBASE=1/{rate}", f"START={start}", f"END={end}"
                lines.append(f"title={_escaped(title)}")
                start = end
        (folder / "tags").write_bytes("\n".join([*lines, ""]).encode(errors="replace"))
        (folder / "cover").write_bytes(cover)
        picture = "-i cover -map 0 -map 2 -disposition:v attached_pic" if cover else ""
        arguments = f"-f aac -i audio -f ffmetadata -i tags {picture} -c copy -map_metadata 1 -map_chapters 1"
        _ffmpeg(
            [*arguments.split(), "-brand", "M4B ", "-movflags", "+faststart", "-f", "ipod", "book"],
            cwd=folder,
        )
        with (folder / "book").open("rb") as bound:
            shutil.copyfileobj(bound, book)


def _escaped(value: str) -> str:
    return re.sub(r"[=;#\\]", r"\\\g<0>", value.rstrip("\\"))  # ffmpeg misreads a line that ends in one


def _ffmpeg(arguments: Sequence[str], given: bytes = b"", cwd: Path | None = None) -> bytes:
    command = [str(Path(require_ffmpeg()).absolute()), "-nostdin", "-v", "error", *arguments]
    done = subprocess.run(command, input=given, capture_output=True, cwd=cwd, check=False)
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().partition("\n")[0].rpartition("] ")[2]
        raise OutputError(f"ffmpeg could not write M4B: {cause or f'its status was {done.returncode}'}")
    return done.stdout
