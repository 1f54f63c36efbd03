"""The loaded voices, and how a request chooses among them."""

from collections.abc import Callable

from wfst_tts.api import Voice
from wfst_tts.server.requests import Refusal

DEFAULT_VOICE = "default"
_UNKNOWN_LOCALE = "und"


class Voices(dict[str, Voice]):
    """Each voice by its name and by its aliases. The first also answers to "default"."""

    load: "Callable[[], Voices] | None" = None  # how a process that is no fork of this one gets them

    @property
    def first(self) -> str:
        return next(iter(self))

    @property
    def digests(self) -> list[str]:
        return [voice._data.digest for voice in self.values()]

    def named(self, name: str, parameter: str) -> str:
        """The key for the name that a request's `parameter` gives."""
        if name in self:
            return name
        if name == DEFAULT_VOICE:
            return self.first
        known = ", ".join([*self, DEFAULT_VOICE])
        raise Refusal(400, f"there is no voice {name[:40]!r}; the voices are {known}", parameter)

    def speaking(self, locale: str) -> list[str]:
        """The names of the voices of this locale, and then of the others of its language."""
        wanted = _subtags(locale)
        names = [name for name in self if _subtags(self.locale(name))[0] == wanted[0]]
        return sorted(names, key=lambda name: len(wanted) > 1 and _subtags(self.locale(name)) != wanted)

    def locale(self, name: str) -> str:
        return _UNKNOWN_LOCALE if self.takes_phones(name) else self[name]._reader.front_end.pack.locale

    def takes_phones(self, name: str) -> bool:
        return not self[name]._reader.reads_text

    def mean_f0(self, name: str) -> float:
        return self[name]._data.tables.scale.mean_f0


def _subtags(locale: str) -> list[str]:
    return locale.lower().replace("-", "_").split("_")
