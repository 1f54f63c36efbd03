"""Where derived files are kept between runs. Anything in the cache can be deleted and is made again.

An entry is a folder, named by a key to the data and the code that it is made from. A file in it is valid
while it bears the seal, a time of modification that any later write breaks. When the cache is over its limit,
the entries that have gone longest unused are removed, except those that some process holds.
"""

import os
import re
import shutil
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import BinaryIO

from wfst_tts.errors import OptionError, OutputError
from wfst_tts.runtime.folders import cache_folder as cache_folder

try:
    from _blake2 import blake2b  # hashlib's own, without the 4 MB of OpenSSL that importing hashlib loads
except ImportError:
    from hashlib import blake2b
try:
    import fcntl
except ImportError:  # Windows, where a folder with an open file cannot be renamed, and so needs no lock
    fcntl = None  # type: ignore[assignment]

DEFAULT_MEGABYTES = 4000
_MOST_ENTRIES = 1000
_GROWTH_UNCOUNTED = 0.02  # the share of the limit that a process may add before it counts again
_SEAL = 1_000_000_000
_LOCK = "lock"
_READING = os.O_RDONLY | getattr(os, "O_BINARY", 0)
_ENTRY_NAME = r"[a-z]+-[0-9a-f]{32}"
_SOURCES = str(Path(__file__).parents[2])
_IMPORT = re.compile(rb"from (wfst_tts[\w.]*) import (\([^)]*\)|.*)")
# These have no say in any result.
_PLUMBING = {"wfst_tts.errors", "wfst_tts.runtime.atomic", "wfst_tts.runtime.pool", __name__}


def is_writable(folder: Path) -> bool:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        return os.access(folder, os.W_OK)
    return False


def outlook() -> str:
    """The sentence that ends a notice of slow work: whether its result can be kept."""
    if is_writable(cache_folder()):
        return f"Later runs will find the result in {cache_folder()}."
    return "Every run will do this until WFST_TTS_CACHE names a writable folder."


def content_key(parts: Iterable[bytes]) -> str:
    """A name for what is derived from these bytes."""
    digest = blake2b(digest_size=16)
    for part in parts:
        digest.update(b" %d " % len(part))
        digest.update(part)
    return digest.hexdigest()


def code_key(*modules: str) -> str:
    """A name for the source of these modules and of all ours that they import, even inside a function."""
    found = list(modules)
    for module in found:
        found += _module(module)[1].difference(found)
    return content_key(_module(module)[0] for module in sorted(found))


@cache
def _module(name: str) -> tuple[bytes, set[str]]:
    """The digest of a module's source, and the modules that it imports. It is read, and not run."""
    with open(_source(name) or _source(f"{name}.__init__") or os.devnull, "rb") as file:  # noqa: PTH123
        source = file.read()
    imported: set[str] = set()
    for home, names in _IMPORT.findall(source):
        inner = () if _source(home := home.decode()) else re.findall(r"\w+", names.decode())
        imported.update({f"{home}.{each}" for each in inner if _source(f"{home}.{each}")} or [home])
    return blake2b(source).digest(), imported - _PLUMBING


@cache
def _source(module: str) -> str | None:
    path = f"{_SOURCES}/{module.replace('.', '/')}.py"
    return path if os.access(path, os.F_OK) else None


class Entry:
    """The files that the modules `code` make from `sources`. They are not evicted while this object lives.

    With a `root`, it lies in that folder, which has no limit, and not in the cache.
    """

    def __init__(self, kind: str, code: Sequence[str], *sources: bytes, root: Path | None = None) -> None:
        key = content_key([code_key(*code).encode(), *sources])
        self.folder = (root or cache_folder()).absolute() / f"{kind}-{key}"
        self._is_limited = root is None
        self._uncounted = float("inf")  # bytes
        with suppress(OSError):
            self._hold()

    def _hold(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        lock = os.open(self.folder / _LOCK, os.O_RDONLY | os.O_CREAT, 0o666)
        weakref.finalize(self, os.close, lock)
        if fcntl is not None:
            fcntl.flock(lock, fcntl.LOCK_SH)
        if not (self.folder / _LOCK).exists():  # it was being evicted
            self._hold()
        os.utime(self.folder)

    def holds(self, name: str) -> bool:
        """Whether it has a valid file of this name."""
        try:
            return os.stat(f"{self.folder}/{name}").st_mtime == _SEAL  # noqa: PTH116 (for speed)
        except OSError:
            return False

    def read(self, name: str, size: int, at: int) -> bytes:
        """So many bytes of a file, from this offset. There are none unless it is valid."""
        try:
            descriptor = os.open(f"{self.folder}/{name}", _READING)  # a file object would take twice as long
            try:
                os.lseek(descriptor, at, os.SEEK_SET)
                data = os.read(descriptor, size)
                return data if os.fstat(descriptor).st_mtime == _SEAL else b""
            finally:
                os.close(descriptor)
        except OSError:
            return b""

    def file(self, name: str, write: Callable[[BinaryIO], object]) -> Path:
        """The file of this name, which `write` makes unless it is there and valid."""
        if not self.holds(name):
            with self.writing(name) as file:
                write(file)
        return self.folder / name

    @contextmanager
    def writing(self, name: str, check: Callable[[Path], object] = id) -> Iterator[BinaryIO]:
        """A new file, which becomes valid once it is whole and `check` has not raised.

        Raises OutputError if it cannot be kept.
        """
        path, temporary = self.folder / name, self.folder / f".{os.urandom(6).hex()}.part"
        try:
            if not self.folder.is_dir():
                self._hold()
            with temporary.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            self._uncounted += temporary.stat().st_size
            if not self.holds(name):  # or another process was quicker
                temporary.replace(path)
                try:
                    check(path)
                except Exception:
                    with suppress(OSError):
                        path.unlink()
                    raise
                os.utime(path, (_SEAL, _SEAL))
        except OSError as error:
            raise OutputError(f"cannot write in {self.folder.parent}: {error.strerror or error}") from error
        finally:
            with suppress(OSError):
                temporary.unlink()
        if self._is_limited and self._uncounted > _GROWTH_UNCOUNTED * (limit := _limit()):
            self._uncounted = 0
            _evict(self.folder.parent, limit)


def _limit() -> int:
    megabytes = os.environ.get("WFST_TTS_CACHE_MB") or str(DEFAULT_MEGABYTES)
    if not megabytes.isdecimal():
        raise OptionError(f"WFST_TTS_CACHE_MB must be a whole number of megabytes, not {megabytes!r}")
    return 1_000_000 * int(megabytes)


def _evict(root: Path, limit: int) -> None:
    entries = []
    for folder in root.glob("*-*"):
        if re.fullmatch(_ENTRY_NAME, folder.name) and (folder / _LOCK).exists():
            with suppress(OSError), os.scandir(folder) as files:
                size = max(sum(file.stat().st_size for file in files), limit // _MOST_ENTRIES)
                entries.append((folder.stat().st_mtime_ns, size, folder))
    excess = sum(size for _, size, _ in entries) - limit
    for _, size, folder in sorted(entries):
        if excess > 0:
            with suppress(OSError):
                _remove(folder)
                excess -= size


def _remove(folder: Path) -> None:
    """Raises OSError if any process holds the entry."""
    removed = folder.with_name(f"removed-{os.urandom(16).hex()}")
    if fcntl is None:
        folder.rename(removed)
    else:
        with (folder / _LOCK).open("r+b") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            folder.rename(removed)
    shutil.rmtree(removed, ignore_errors=True)
