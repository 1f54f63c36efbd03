"""Unit-selection speech synthesis on weighted finite-state transducers.

    voice = wfst_tts.Voice.load()
    voice.say("Gate 12 closes at 5:40.").save("gate.wav")

The names in `__all__` are the public API. Every module below this one is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wfst_tts.errors import (
    NO_OPENFST,
    OPENFST_MODULES,
    CorpusError,
    Error,
    GrammarError,
    OptionError,
    OutputError,
    SpeechWarning,
    TextError,
    VoiceError,
)

if TYPE_CHECKING:
    from wfst_tts.api import Voice, Wording
    from wfst_tts.build.pipeline import build_voice
    from wfst_tts.build.shrinking.budget import shrink_voice
    from wfst_tts.build.training.tuning import tune_voice
    from wfst_tts.speech import Speech, Timing, UnitTiming

__all__ = [
    "CorpusError",
    "Error",
    "GrammarError",
    "OptionError",
    "OutputError",
    "Speech",
    "SpeechWarning",
    "TextError",
    "Timing",
    "UnitTiming",
    "Voice",
    "VoiceError",
    "Wording",
    "build_voice",
    "shrink_voice",
    "tune_voice",
]

# Imported on first use, so that speaking never pays for what building needs.
_HOMES = {
    "Voice": "api",
    "Speech": "speech",
    "Timing": "speech",
    "UnitTiming": "speech",
    "Wording": "api",
    "build_voice": "build.pipeline",
    "shrink_voice": "build.shrinking.budget",
    "tune_voice": "build.training.tuning",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    try:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    except ModuleNotFoundError as error:
        if error.name not in OPENFST_MODULES:
            raise
        raise ModuleNotFoundError(NO_OPENFST, name=error.name) from None


def __dir__() -> list[str]:
    return __all__
