"""A command's files: no output is an input or another output, and old outputs outlast a failure."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wfst_tts.errors import OptionError

_Identity = str | tuple[int, int]  # a file's device and inode, or the real path where it will be

_roles: dict[_Identity | None, str] = {}  # what each file is to the running command
_drafts: dict[Path, Path] = {}  # for each output that exists already, where its successor waits


@contextmanager
def transaction(inputs: Iterable[Path]) -> Iterator[None]:
    """Run a command that reads these files, and perhaps standard input."""
    try:
        _roles.update({_identity(path): f"the input {path}" for path in inputs})
        _roles[_identity(0)] = "standard input"
        with suppress(BrokenPipeError):  # a reader that has left is no failure
            yield
        commit()
    finally:
        _roles.clear()
        while _drafts:
            with suppress(OSError):
                _drafts.popitem()[1].unlink()


def reserve(path: Path) -> Path:
    """Declare an output of the running command, if there is one. `atomic.replacing` then writes it."""
    if _roles and (identity := _identity(path)):
        if identity in _roles:
            raise OptionError(f"{path} would overwrite {_roles[identity]}; choose another name")
        _roles[identity] = f"the output {path}"
        if isinstance(identity, tuple):
            target = Path(os.path.realpath(path))
            _drafts[target] = temporary_name(target)
    return path


def commit() -> None:
    """Replace the old outputs with those that have been written."""
    for target, draft in _drafts.items():
        with suppress(FileNotFoundError):
            draft.replace(target)


def destination(target: Path) -> Path:
    """Where a finished file goes for now."""
    return _drafts.get(target, target)


def temporary_name(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.part")


def _identity(file: Path | int) -> _Identity | None:
    """None for a folder or a device, which writing does not destroy."""
    try:
        found = os.stat(file)  # noqa: PTH116
    except OSError:
        return None if isinstance(file, int) else os.path.realpath(file)
    return (
        (found.st_dev, found.st_ino) if stat.S_IFMT(found.st_mode) in (stat.S_IFREG, stat.S_IFIFO) else None
    )
