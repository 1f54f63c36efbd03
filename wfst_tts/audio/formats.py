"""The audio formats that speech can be saved in. The command line reads this before numpy is imported."""

from pathlib import PurePath

FORMATS = ("wav", "flac", "mp3", "opus", "ogg", "raw")
# The only sample rates that these formats have.
RATES = {
    "mp3": (8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000),
    "opus": (8000, 12_000, 16_000, 24_000, 48_000),
}
_EXTENSIONS = {f".{format}": format for format in FORMATS} | {".oga": "ogg", ".pcm": "raw"}


def named_format(name: str | PurePath) -> str | None:
    """The format that a file's extension stands for."""
    return _EXTENSIONS.get(PurePath(name).suffix.lower())
