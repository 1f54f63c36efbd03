"""Writing a file so that it is either wholly new or left as it was."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from wfst_tts.errors import OutputError, reraising
from wfst_tts.runtime.transaction import destination, temporary_name

# A path in one of these names a stream that is already open, even when a regular file is behind it.
_DESCRIPTOR_FOLDERS = (Path("/dev/fd"), Path("/proc/self/fd"))
_STANDARD_STREAMS = {Path("/dev/stdout"): 1, Path("/dev/stderr"): 2}


@contextmanager
def replacing(path: Path | str) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` when the block ends without an exception.

    A symbolic link is followed, and an existing file's permissions are kept. Devices and pipes cannot
    be replaced and are written directly. An OSError, from the block too, becomes an OutputError;
    only BrokenPipeError passes as it is, because a reader that has left is no failure.
    """
    path = Path(path)
    try:
        if (descriptor := _open_descriptor(path)) is not None:
            with os.fdopen(os.dup(descriptor), "wb") as file:
                yield file
        elif path.exists() and not path.is_file():
            with path.open("wb") as file:
                yield file
        else:
            with _renamed_over(Path(os.path.realpath(path))) as file:
                yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = error.strerror or str(error)
        if isinstance(error, FileNotFoundError) and not path.parent.is_dir():
            cause = f"the folder {path.parent} does not exist"
        raise OutputError(f"cannot write {path}: {cause}") from error


def make_folder(folder: Path) -> None:
    with reraising(OSError, OutputError, f"cannot make the folder {folder}"):
        folder.mkdir(parents=True, exist_ok=True)


def _open_descriptor(path: Path) -> int | None:
    if path.parent in _DESCRIPTOR_FOLDERS and path.name.isdecimal():
        return int(path.name)
    return _STANDARD_STREAMS.get(path)


@contextmanager
def _renamed_over(target: Path) -> Iterator[BinaryIO]:
    permissions = None
    with suppress(FileNotFoundError):
        permissions = stat.S_IMODE(target.stat().st_mode)
        # A rename would go through a write-protected file; opening it asks the system's permission.
        os.close(os.open(target, os.O_WRONLY))
    temporary = temporary_name(target)
    try:
        nameless = _nameless(target.parent)
        with temporary.open("xb") if nameless is None else os.fdopen(nameless, "wb") as file:
            if permissions is not None:
                with suppress(OSError):  # FAT and some network shares have no permissions to set.
                    os.chmod(temporary if nameless is None else nameless, permissions)  # noqa: PTH101
            yield file
            file.flush()
            os.fsync(file.fileno())
            if nameless is not None:
                # It follows the link only if given a descriptor, which the absolute path overrides.
                os.link(f"/proc/self/fd/{nameless}", temporary, src_dir_fd=nameless)
        temporary.replace(destination(target))
    finally:
        with suppress(OSError):
            temporary.unlink()


def _nameless(folder: Path) -> int | None:
    """A new file that vanishes if this process is killed, where the system has such a thing."""
    if hasattr(os, "O_TMPFILE") and os.path.isdir("/proc/self/fd"):  # noqa: PTH112
        with suppress(OSError):
            return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666)
    return None
