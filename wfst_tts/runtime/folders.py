"""Where each system has a user's cache and data. An XDG variable wins on all of them."""

import os
import sys
from pathlib import Path

_PROGRAM = "wfst-tts"


def cache_folder() -> Path:
    """$WFST_TTS_CACHE, else ours in the user's cache folder. It may not exist, nor be writable."""
    if chosen := os.environ.get("WFST_TTS_CACHE"):
        return Path(chosen)
    if base := os.environ.get("XDG_CACHE_HOME"):
        return Path(base, _PROGRAM)
    if sys.platform == "win32":
        return _local_app_data() / _PROGRAM / "cache"
    return _home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / _PROGRAM


def data_folder() -> Path:
    """Ours in the user's data folder. It may not exist. Linux's place is used anywhere, if it does."""
    if base := os.environ.get("XDG_DATA_HOME"):
        return Path(base, _PROGRAM)
    usual = _home() / ".local/share" / _PROGRAM
    if sys.platform not in ("win32", "darwin") or usual.is_dir():
        return usual
    return (
        _local_app_data() if sys.platform == "win32" else _home() / "Library/Application Support"
    ) / _PROGRAM


def _local_app_data() -> Path:
    return Path(os.environ.get("LOCALAPPDATA") or _home() / "AppData/Local")


def _home() -> Path:
    try:
        return Path.home()
    except RuntimeError:  # a user with no home, as in some containers
        return Path(os.devnull)
