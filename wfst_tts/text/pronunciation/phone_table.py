"""A pack's phones.tsv, and pronunciations written in its phone names or in IPA."""

import re
import unicodedata
from collections.abc import Mapping
from pathlib import Path

from wfst_tts.errors import GrammarError
from wfst_tts.linguistic.phones import PAUSE, STRESS_DIGITS, VOWEL, PhoneSet
from wfst_tts.text.pronunciation.marks import STRESS_MARKS, TONE_LETTERS
from wfst_tts.text.tables import read_table

Phones = tuple[str, ...]

NO_STRESS, PRIMARY, SECONDARY = tuple(STRESS_DIGITS)
_IPA_MARKS = {PRIMARY: "ˈ", SECONDARY: "ˌ"}
_IPA_SYLLABIC = re.compile("(.)[\u0329\u030d]")
_IPA_SCHWA = "ə"
_IPA_TIES = str.maketrans("", "", "\u035c\u0361")
_IPA_SEPARATORS = " /[]().:-‿|‖⁽⁾" + TONE_LETTERS
_IPA_DETAIL = ("Lm", "Mn", "Sk")  # length, aspiration and the like, unless the table spells a phone with them


class PhoneTable:
    """The phone set, and the phone that each IPA spelling stands for."""

    def __init__(self, phones: PhoneSet, ipa: Mapping[str, str]) -> None:
        self.phones = phones
        self.ipa = ipa
        vowels = [phone for phone, features in phones.features.items() if VOWEL in features]
        stressed = {vowel + digit: digit for vowel in vowels for digit in STRESS_DIGITS}
        self._stress = stressed | dict.fromkeys(phones.features, "")  # of every well-formed symbol
        self.vowels = frozenset(symbol for symbol in self._stress if phones.split(symbol)[0] in vowels)

    @classmethod
    def read(cls, path: Path) -> "PhoneTable":
        features: dict[str, frozenset[str]] = {}
        ipa: dict[str, str] = {}
        aliases: dict[str, str] = {}
        for row in read_table(path, ("phone", "features", "ipa", "aliases"), optional=3):
            phone, names, spellings, others = row.cells
            if phone in features or phone == PAUSE or len(phone.split()) > 1:
                raise row.error(f"{phone!r} cannot name a phone: it is taken, or has a space in it")
            features[phone] = frozenset(names.lower().replace(",", " ").split())
            for written, table in ((_plain_ipa(spellings), ipa), (others.lower(), aliases)):
                for entry in written.split():
                    name, _, stressed = entry.partition("=")
                    if stressed and stressed.lower() not in (phone.lower() + d for d in STRESS_DIGITS):
                        raise row.error(f"{entry}: after the = comes {phone} with a stress digit")
                    table[name] = phone + stressed[-1:]
        if not features:
            raise GrammarError(f"{path}: no phones; give one a line, as phone <tab> features")
        return cls(PhoneSet(features, aliases), ipa)

    def stress(self, symbol: str) -> str:
        """The phone's stress digit, or "" if it has none."""
        return self._stress.get(symbol, "")

    def parse(self, written: str) -> Phones:
        """Phones from their names or from IPA, whichever `written` is. Raises ValueError with the cause."""
        try:
            return self.parse_names(written)
        except ValueError:
            if not self.ipa or (written.isascii() and re.search(r"[A-Z0-9]|^[^/\[].* ", written)):
                raise
            return self.parse_ipa(written)

    def parse_names(self, written: str) -> Phones:
        """Phones from names that spaces separate. Raises ValueError with the cause."""
        phones = []
        for name in written.split():
            symbol = name if name in self._stress else self.phones.resolve(name)
            if symbol is None:
                raise ValueError(f"{name[:40]!r} is not a phone; use {' '.join(self.phones.features)}")
            if symbol not in self._stress:
                raise ValueError(f"{name!r} has a stress digit, which only a vowel takes")
            phones.append(symbol)
        if not phones:
            raise ValueError("the pronunciation has no phones")
        return tuple(phones)

    def parse_ipa(self, written: str) -> Phones:
        """Phones from IPA, longest spelling first. Raises ValueError with the cause."""
        text = _plain_ipa(written)
        if _IPA_SCHWA in self.ipa:
            text = _IPA_SYLLABIC.sub(lambda m: m[0] if m[0] in self.ipa else _IPA_SCHWA + m[1], text)
        spellings = "|".join(map(re.escape, sorted(self.ipa, key=len, reverse=True)))
        phones, stress = [], ""
        for piece in re.findall(f"{spellings}|." if spellings else ".", text):
            if piece in self.ipa:
                symbol = self.ipa[piece]
                if stress and symbol in self.vowels:
                    symbol, stress = self.phones.split(symbol)[0] + stress, ""
                phones.append(symbol)
            elif piece in STRESS_MARKS:
                stress = STRESS_MARKS[piece]
            elif piece not in _IPA_SEPARATORS and unicodedata.category(piece) not in _IPA_DETAIL:
                raise ValueError(f"{piece!r} is not the IPA for a phone here; use {' '.join(self.ipa)}")
        if not phones:
            raise ValueError("the pronunciation has no phones")
        return tuple(phones)

    def in_ipa(self, symbol: str) -> str:
        """The phone's first IPA spelling, or else its name, after any stress mark."""
        phone, digit = self.phones.split(symbol)[0], self.stress(symbol)
        spellings = [ipa for wanted in (symbol, phone) for ipa, name in self.ipa.items() if name == wanted]
        is_ipa = spellings and spellings[0] == _plain_ipa(phone)
        spelling = spellings[0] if spellings and not is_ipa else phone
        return _IPA_MARKS.get(digit, "") + unicodedata.normalize("NFC", spelling)

    def with_stress(self, phones: Phones) -> Phones:
        """A digit on every vowel. Where none has the primary stress, the first without a digit takes it."""
        stress = NO_STRESS if PRIMARY in map(self.stress, phones) else PRIMARY
        marked = []
        for symbol in phones:
            if symbol in self.vowels and not self.stress(symbol):
                symbol, stress = symbol + stress, NO_STRESS
            marked.append(symbol)
        return tuple(marked)

    def demoted(self, phones: Phones) -> Phones:
        """With the primary stress made secondary, as in the later parts of a compound."""
        return tuple(p[:-1] + SECONDARY if self.stress(p) == PRIMARY else p for p in phones)


def _plain_ipa(text: str) -> str:
    return unicodedata.normalize("NFD", text).translate(_IPA_TIES)
