"""Where derived files are kept between runs. Anything in the cache can be deleted and is made again."""

import os
from pathlib import Path


def cache_folder() -> Path:
    """$WFST_TTS_CACHE, else wfst-tts under the user's cache folder. It may not exist, nor be writable."""
    if chosen := os.environ.get("WFST_TTS_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "wfst-tts"
