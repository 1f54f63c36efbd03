"""Where a build keeps its work, so that the next one need not do it again."""

import json
import logging
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from numpy.typing import NDArray

from wfst_tts.errors import OutputError
from wfst_tts.runtime.atomic import make_folder, replacing
from wfst_tts.runtime.cache import cache_folder
from wfst_tts.voice.format.archive import read_array, write_array
from wfst_tts.voice.format.serialization import flatten, restore

Result = TypeVar("Result")

KEPT_DAYS = 30  # since a file in the cache was last used

logger = logging.getLogger("wfst_tts")


@contextmanager
def work_folder(chosen: Path | None) -> Iterator[Path]:
    """The chosen folder; or one in the cache, cleared of what is stale; or failing that a temporary one."""
    folder = chosen or cache_folder() / "builds"
    try:
        make_folder(folder)
        tempfile.TemporaryFile(dir=folder).close()
    except (OutputError, OSError) as error:
        if chosen:
            raise OutputError(f"cannot keep the build's work in {folder}: it is not writable") from error
        logger.warning("cannot write to %s, so this build cannot be resumed", folder)
    else:
        yield folder
        if not chosen:
            _clear_stale(folder)
        return
    with tempfile.TemporaryDirectory(prefix="wfst-tts-") as temporary:
        yield Path(temporary)


def _clear_stale(folder: Path) -> None:
    oldest = time.time() - KEPT_DAYS * 24 * 3600
    for path in folder.glob("*/*"):
        with suppress(OSError):
            if path.stat().st_mtime < oldest:
                path.unlink()


@dataclass(frozen=True)
class Checkpoints:
    """The finished stages of one build. `key` names everything that they depend on."""

    work: Path
    key: str

    def stage(self, name: str, kind: type[Result], compute: Callable[[], Result]) -> Result:
        """What an interrupted build left of this stage, or else `compute()`, which is then stored."""
        path = self.work / "stages" / f"{self.key}.{name}.zip"
        with suppress(Exception), zipfile.ZipFile(path) as archive:  # missing, or damaged in any way
            stored = restore(kind, json.loads(archive.read("value")), lambda part: read_array(archive, part))
            logger.info("resuming with the %s of an earlier run", name)
            return stored
        result = compute()
        arrays: dict[str, NDArray[Any]] = {}
        make_folder(path.parent)
        with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
            archive.writestr("value", json.dumps(flatten(result, arrays)))
            for part, array in arrays.items():
                write_array(archive, part, array)
        return result

    def discard(self) -> None:
        for path in self.work.glob(f"stages/{self.key}.*"):
            path.unlink(missing_ok=True)
