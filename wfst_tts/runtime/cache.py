"""Where derived files are kept between runs. Anything in the cache can be deleted and is made again."""

import os
from functools import cache
from pathlib import Path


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


@cache
def code_digest(folder: str = "") -> str:
    """A name for the source of this package, or of one of its folders, for keys to what it computes."""
    import hashlib

    root = Path(__file__).parents[1]
    sources = (path for path in (root / folder).rglob("*.py") if not path.is_relative_to(root / "grammars"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()[:16]
