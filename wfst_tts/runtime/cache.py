"""Where derived files are kept between runs. Anything in the cache can be deleted and is made again."""

import os
from collections.abc import Iterable
from functools import cache
from pathlib import Path

try:
    from _blake2 import blake2b  # hashlib's own, without the 4 MB of OpenSSL that importing hashlib loads
except ImportError:
    from hashlib import blake2b

_SEAL = 1_000_000_000  # a time of modification


def cache_folder() -> Path:
    """$WFST_TTS_CACHE, else wfst-tts under the user's cache folder. It may not exist, nor be writable."""
    if chosen := os.environ.get("WFST_TTS_CACHE"):
        return Path(chosen)
    try:
        return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "wfst-tts"
    except RuntimeError:  # a user with no home, as in some containers
        return Path(os.devnull)


def outlook(subfolder: str) -> str:
    """The sentence that ends a notice of slow work: whether its result can be kept in this subfolder."""
    probe = cache_folder() / subfolder / f".{os.urandom(6).hex()}.part"
    try:
        probe.parent.mkdir(parents=True, exist_ok=True)
        probe.write_bytes(b"\0")
        probe.unlink()
    except OSError:
        return "Every run will do this until WFST_TTS_CACHE names a writable folder."
    return f"Later runs will find the result in {cache_folder()}."


def seal(path: Path) -> None:
    """Mark a whole, checked file, so that it need not be checked again. Any later write breaks the seal."""
    os.utime(path, (_SEAL, _SEAL))


def is_sealed(path: Path) -> bool:
    try:
        return path.stat().st_mtime == _SEAL
    except OSError:
        return False


def content_key(parts: Iterable[bytes]) -> str:
    """A name for what is derived from these bytes."""
    digest = blake2b(digest_size=16)
    for part in parts:
        digest.update(b" %d " % len(part))
        digest.update(part)
    return digest.hexdigest()


@cache
def code_digest(folder: str = "") -> str:
    """A name for the source of this package, or of one of its folders, for keys to what it computes."""
    root = Path(__file__).parents[1]
    sources = (path for path in (root / folder).rglob("*.py") if not path.is_relative_to(root / "grammars"))
    return content_key(path.read_bytes() for path in sorted(sources))[:16]
