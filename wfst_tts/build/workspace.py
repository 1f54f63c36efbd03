"""Where a build keeps its work, so that the next one need not do it again."""

import json
import logging
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from numpy.typing import NDArray

from wfst_tts.errors import OutputError
from wfst_tts.runtime.cache import Entry, cache_folder, is_writable
from wfst_tts.voice.format.archive import read_array, write_array
from wfst_tts.voice.format.serialization import flatten, restore

Result = TypeVar("Result")

logger = logging.getLogger("wfst_tts")


@dataclass(frozen=True)
class WorkFolder:
    """A build's entries, in the folder `root` or else in the cache. It holds them against eviction."""

    root: Path | None
    held: list[Entry] = field(default_factory=list)

    def entry(self, kind: str, code: Sequence[str], *sources: bytes) -> Entry:
        self.held.append(entry := Entry(kind, code, *sources, root=self.root))
        return entry


@contextmanager
def work_folder(chosen: Path | None) -> Iterator[WorkFolder]:
    """The chosen folder; or the cache; or failing that a temporary folder."""
    if is_writable(chosen or cache_folder()):
        yield WorkFolder(chosen)
    elif chosen:
        raise OutputError(f"cannot keep the build's work in {chosen}: it is not writable")
    else:
        logger.warning("cannot write to %s, so this build cannot be resumed", cache_folder())
        with tempfile.TemporaryDirectory(prefix="wfst-tts-", ignore_cleanup_errors=True) as temporary:
            yield WorkFolder(Path(temporary))


@dataclass(frozen=True)
class Checkpoints:
    """The finished stages of one build. `variant` names what they depend on beside the entry's key."""

    entry: Entry
    variant: str = ""

    def stage(self, name: str, kind: type[Result], compute: Callable[[], Result]) -> Result:
        """What an interrupted build left of this stage, or else `compute()`, which is then stored."""
        if self.entry.holds(stored := f"{name}{self.variant}.zip"):
            logger.info("resuming with the %s of an earlier run", name)
            with zipfile.ZipFile(self.entry.folder / stored) as archive:
                return restore(kind, json.loads(archive.read("value")), lambda at: read_array(archive, at))
        result = compute()
        arrays: dict[str, NDArray[Any]] = {}
        with self.entry.writing(stored) as file, zipfile.ZipFile(file, "w") as archive:
            archive.writestr("value", json.dumps(flatten(result, arrays)))
            for part, array in arrays.items():
                write_array(archive, part, array)
        return result

    def discard(self) -> None:
        for path in self.entry.folder.glob("*.zip"):
            path.unlink(missing_ok=True)
