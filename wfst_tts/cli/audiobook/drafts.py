"""The whole chapters of a run that has not finished, kept so that the next run need not speak them."""

import argparse
import logging
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from wfst_tts.cli.files import input_files
from wfst_tts.runtime.atomic import make_folder
from wfst_tts.runtime.cache import code_key, content_key

if TYPE_CHECKING:
    from wfst_tts.api import Voice

# The arguments that change no sample, or whose effect is in a chapter's own text or the voice's digest.
_IMMATERIAL = {"run", "output", "file", "text", "voice", "only", "jobs", "scheduler", "quiet", "timings"}
_NAME = re.compile(r"(\d+)-[0-9a-f]{32}.*")

logger = logging.getLogger("wfst_tts")


def settings_key(args: argparse.Namespace, voice: "Voice") -> str:
    """A name for all that decides how a text sounds: the options, the voice, the language and our code."""
    settings = {name: value for name, value in sorted(vars(args).items()) if name not in _IMMATERIAL}
    packs = [pack.folder for pack in voice._reader.front_end.pack.lineage]
    files = set(input_files(argparse.Namespace(**settings | {"pack": packs})))
    code = code_key("wfst_tts.cli.audiobook.recording")
    contents = (file.read_bytes() for file in sorted(files) if file.is_file())
    return content_key([repr((settings, voice._data.digest, code)).encode(), *contents])


def draft_name(number: int, *sources: object) -> str:
    """A name for a chapter's audio, which changes with anything that it is made from."""
    return f"{number:04}-{content_key([ascii(sources).encode()])}"


@contextmanager
def draft_folder(folder: Path, numbers: Sequence[int]) -> Iterator[None]:
    """The drafts of these chapters last until the block ends without an exception."""

    def drafts() -> list[Path]:
        names = ((path, _NAME.fullmatch(path.name)) for path in folder.glob("*"))
        return [path for path, name in names if name and int(name[1]) in numbers]

    make_folder(folder)
    try:
        yield
        for path in drafts():
            with suppress(OSError):
                (shutil.rmtree if path.is_dir() else Path.unlink)(path)  # a killed run leaves its workings
    except BaseException:
        if drafts():
            logger.info("the chapters that are whole are kept, for the next run to go on from")
        raise
    finally:
        with suppress(OSError):
            folder.rmdir()
