"""A language's phones and their features: all that the engine knows of a language's sounds."""

from collections.abc import Mapping
from dataclasses import dataclass, field

PAUSE = "pau"
VOWEL = "vowel"
STRESS_DIGITS = "012"


@dataclass(frozen=True)
class PhoneSet:
    """Phones without stress, each with features such as "vowel", "stop", "voiced" or "labial".

    A vowel is written with an optional stress digit: 0 none, 1 primary, 2 secondary. `aliases` maps
    other people's names for a phone ("ax") to ours ("AH0"). The pause is not a member.
    """

    features: Mapping[str, frozenset[str]]
    aliases: Mapping[str, str] = field(default_factory=dict)

    def resolve(self, written: str) -> str | None:
        """Our spelling of a phone written in any case or by an alias, or None if there is no such phone."""
        for symbol in (written, self.aliases.get(written.lower(), ""), written.upper(), written.lower()):
            if self.split(symbol)[0] in self.features:
                return symbol
        return None

    def split(self, symbol: str) -> tuple[str, int]:
        """The bare phone and its stress digit, which is 0 where none is written."""
        if symbol not in self.features and symbol[:-1] in self.features and symbol[-1] in STRESS_DIGITS:
            return symbol[:-1], int(symbol[-1])
        return symbol, 0


@dataclass(frozen=True)
class Language:
    """The voice's phones, and the pack that read its transcripts, if one did."""

    pack: str | None
    features: dict[str, list[str]]
    aliases: dict[str, str]

    @classmethod
    def of(cls, pack: str | None, phones: PhoneSet) -> "Language":
        return cls(pack, {name: sorted(f) for name, f in phones.features.items()}, dict(phones.aliases))

    def phones(self) -> PhoneSet:
        return PhoneSet({name: frozenset(features) for name, features in self.features.items()}, self.aliases)
