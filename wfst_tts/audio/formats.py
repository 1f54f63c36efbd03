"""The audio formats that speech can be saved in. The command line reads this before numpy is imported."""

from pathlib import PurePath

FORMATS = ("wav", "flac", "mp3", "opus", "ogg", "raw", "ulaw", "alaw", "sln")
G711_WAVS = {"ulaw": "wav-ulaw", "alaw": "wav-alaw"}  # the format that is a WAV file in each encoding
# The only sample rates that these formats have.
RATES = {
    "mp3": (8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000),
    "opus": (8000, 12_000, 16_000, 24_000, 48_000),
}
RATES["m4b"] = RATES["mp3"]
_TELEPHONE_FORMATS, _TELEPHONE_RATE = ("ulaw", "alaw", "sln", *G711_WAVS.values()), 8000
# Asterisk tells the rate of signed linear audio by its extension.
_SLN_RATES = {
    f".sln{rate // 1000}": rate for rate in (12_000, 16_000, 24_000, 32_000, 44_100, 48_000, 96_000, 192_000)
}
_EXTENSIONS = (
    {f".{format}": format for format in FORMATS}
    | {".oga": "ogg", ".pcm": "raw", ".ul": "ulaw", ".al": "alaw"}
    | dict.fromkeys(_SLN_RATES, "sln")
)


def named_format(name: str | PurePath) -> str | None:
    """The format that a file's extension stands for."""
    return _EXTENSIONS.get(PurePath(name).suffix.lower())


def telephone_rate(format: str | None, name: str | PurePath = "") -> int | None:
    """The sample rate that a reader assumes of a file in a telephone format; None for the other formats."""
    if (format or named_format(name)) not in _TELEPHONE_FORMATS:
        return None
    return _SLN_RATES.get(PurePath(name).suffix.lower(), _TELEPHONE_RATE)


def extension(format: str | None, rate: int | None = None) -> str:
    """With its dot."""
    if format == "sln":
        return next((name for name, known in _SLN_RATES.items() if known == rate), ".sln")
    return ".wav" if format in (None, *G711_WAVS.values()) else f".{format}"
