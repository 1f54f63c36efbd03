"""What the server asks a module to say, and how."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from wfst_tts.options import LIMITS, Options

KINDS = TEXT, CHARACTER, KEY, ICON = "SPEAK", "CHAR", "KEY", "SOUND_ICON"


@dataclass(frozen=True)
class Message:
    kind: str
    text: str  # SSML, if the kind is TEXT
    options: Options
    voice: str = ""
    language: str = ""
    punctuation: str = "none"  # or some, most, all
    capitals: str = "none"  # or spell, icon
    spelling: bool = False

    @classmethod
    def of(cls, kind: str, text: str, settings: Mapping[str, str]) -> Self:
        """With the values of the SET commands so far. One that is missing or senseless has its default."""
        given = {name: value for name, value in settings.items() if value != "NULL"}
        options = Options(
            ssml=True,
            rate=LIMITS["rate"][1] ** _level(given.get("rate"), 0),
            pitch=LIMITS["pitch"][1] ** _level(given.get("pitch"), 0),
            volume=(_level(given.get("volume"), 1) + 1) / 2,
        )
        return cls(
            kind,
            text,
            options,
            given.get("synthesis_voice", ""),
            given.get("language", ""),
            given.get("punctuation_mode", "none"),
            given.get("cap_let_recogn", "none"),
            given.get("spelling_mode") == "on",
        )


def _level(written: str | None, default: float) -> float:
    """From -1 to 1, for the protocol's -100 to 100."""
    try:
        return min(max(int(written or ""), -100), 100) / 100
    except ValueError:
        return default
