"""The pronunciations of a word out of context: lexicons first, then its parts, then its letters."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from pathlib import Path

from wfst_tts.errors import GrammarError, warn
from wfst_tts.text.packs.layers import layered_rows
from wfst_tts.text.packs.manifest import FILES
from wfst_tts.text.packs.pack import MANIFEST, Pack
from wfst_tts.text.packs.parts import MIRROR, TIERS
from wfst_tts.text.pronunciation import homographs, morphology, weak_forms, word_classes
from wfst_tts.text.pronunciation.dictionary import Dictionary
from wfst_tts.text.pronunciation.entries import Entries, Variant
from wfst_tts.text.pronunciation.letter_case import lower_case, spellings
from wfst_tts.text.pronunciation.phone_table import NO_STRESS, Phones, PhoneTable
from wfst_tts.text.pronunciation.symbols import STRESS_KINDS, UNMARKED, Symbols
from wfst_tts.text.tables import Row

SECTION = "pronunciation"
_BY_CONTEXT = ("homographs", "weak_forms")  # tables that win over the lexicon of their own pack

DICTIONARY_RUNNER_UP = 1.5  # the weight of a variant that differs only in its unstressed vowels
LONGEST_WORD = 40  # letters; anything longer is guessed a piece at a time
LONGEST_INITIALISM = 4  # capitals; a trained pack reads a longer unknown word as a word
WORDS_REMEMBERED = 8192
APOSTROPHE = "'"

Guesser = Callable[[str], Iterable[Phones]]  # a spelling's pronunciations, likeliest first


class Pronouncer:
    """A pack's knowledge of pronunciation, and the user's lexicons, which win over all of it."""

    def __init__(self, pack: Pack, lexicons: Sequence[Path] = ()) -> None:
        self._pack = pack
        phones = pack.file(SECTION, "phones")
        if phones is None:
            raise GrammarError(f"{pack.folder}: the pack needs a {FILES['phones']}, of phone <tab> features")
        self.table = PhoneTable.read(phones)
        self._symbols = self._read_symbols()
        self.parse = self._symbols.parse if self._symbols else self.table.parse
        self._lexicon = self.entries("lexicon")
        dictionary = pack.file(SECTION, "dictionary")
        self.dictionary = Dictionary(dictionary, self.table, self._symbols) if dictionary else None
        self.user = Entries(lexicons, self.given)
        if lexicons and not self.user.longest:
            warn(f"{lexicons[0]}: the lexicon has no entries")
        self.classes = word_classes.WordClasses(self.rows("word_classes", word_classes.COLUMNS))
        self.weak_forms = weak_forms.read_weak_forms(
            self.rows("weak_forms", weak_forms.COLUMNS), self.table.parse
        )
        self.morphology = morphology.Morphology(self.rows("affixes", morphology.COLUMNS, 3), self.table)
        self.homographs = homographs.Homographs(
            self.rows("homographs", homographs.COLUMNS, 3),
            lambda: self.rows("contexts", homographs.RULE_COLUMNS),
            self.table,
            self.classes,
            self.morphology,
        )
        self.variants = lru_cache(WORDS_REMEMBERED)(self._variants)
        self.in_dictionary = lru_cache(WORDS_REMEMBERED)(self._in_dictionary)

    def warm(self) -> None:
        """Load the dictionary and the guessers, which otherwise wait until a word needs them."""
        self._in_dictionary("a")
        self._guess("aa")

    def guesses(self, word: str) -> bool:
        """Whether neither the word nor its stem is listed, where words are meant to be."""
        host = word.rpartition(APOSTROPHE)[0]
        listed = self._listed(word) or self._listed(host) or word in self.homographs
        known = listed or self.morphology.derived(word, lambda stem: _first(self._listed(stem)))
        return self.dictionary is not None and not known

    def length(self, word: str, letter: bool = False) -> int:
        """About how many phones the word has."""
        variants = self.variants(word, letter)
        return len(variants[0].phones if variants else word)

    def completed(self, phones: Phones) -> Phones:
        """A user's phones, with the stress digits that they lack if this language marks stress."""
        marked = self.table.with_stress(phones) if self._marks_stress else phones
        return phones if marked == phones else marked

    def given(self, written: str, ending: str = "") -> Phones:
        """Phones that a user or a rule wrote, with those of an ending. Raises ValueError with the cause."""
        phones = self.completed(self.parse(written))
        return (
            ending and self.morphology.suffixed(f"_{ending}", lambda stem: phones * (stem == "_"))
        ) or phones

    def rows(self, part: str, columns: tuple[str, ...], optional: int = 0) -> list[Row]:
        """A table of the pack. A word in an extending pack's lexicon loses the rows that it inherits."""
        layers = self._pack.layers(SECTION, part)
        for lexicon in self._pack.layers(SECTION, "lexicon") if part in _BY_CONTEXT else ():
            if any(layer.depth < lexicon.depth for layer in layers):
                words = {word for word, _ in Entries([lexicon.path], self.parse).items()} - lexicon.removed
                layers = [
                    each._replace(removed=each.removed | words) if each.depth < lexicon.depth else each
                    for each in layers
                ]
        return layered_rows(layers, columns, optional)

    def entries(self, part: str, parse: Callable[[str], Phones] | None = None) -> Entries:
        """A lexicon of the pack, with the words that it inherits."""
        layers = self._pack.layers(SECTION, part)
        removed = {layer.path: layer.removed for layer in layers}
        return Entries(list(removed), parse or self.parse, removed)

    def with_g2p(self, part: str) -> Path | None:
        """A machine that was trained with the G2P model, and so is not inherited by a pack with its own."""
        model, layers = self._pack.layers(SECTION, "g2p"), self._pack.layers(SECTION, part)
        return layers[-1].path if model and layers and layers[-1].depth >= model[-1].depth else None

    def _variants(self, word: str, letter: bool = False) -> tuple[Variant, ...]:
        """The ways to say `word` that are right wherever the first is; none if it cannot be read."""
        if letter and (names := self._letters.get(word)):
            return names
        if letter and (phones := self.morphology.suffixed(word, self._letter_name)):
            return (Variant(phones),)
        if listed := self._listed(word):
            return listed
        phones = self._unlisted(word)
        return (Variant(phones),) if phones else ()

    def _listed(self, word: str) -> tuple[Variant, ...]:
        if entries := self.user.get(word):
            return entries
        if self.user.longest and APOSTROPHE in word and (phones := self._with_clitic(word, self._users)):
            return (Variant(phones),)
        if entries := self._lexicon.get(word):
            return entries
        if found := self.in_dictionary(word):
            near = [phones for phones in found[1:] if self._differs_slightly(found[0], phones)]
            return Variant(found[0]), *(Variant(phones, DICTIONARY_RUNNER_UP) for phones in near[:1])
        bare = word if self._symbols else _unaccented(word)  # to a trained pack, "schön" is not "schon"
        return self._listed(bare) if bare != word else ()

    def _unlisted(self, word: str) -> Phones:
        if len(word) > LONGEST_WORD:
            pieces = [self._guess(word[at : at + LONGEST_WORD]) for at in range(0, len(word), LONGEST_WORD)]
            joined = tuple(phone for piece in pieces for phone in piece) if all(pieces) else ()
            return joined if not joined or self._is_decent(word, joined) else self._spelt(self._plain(word))
        if phones := self._with_clitic(word, lambda stem: _first(self.variants(stem))):
            host = word.rpartition(APOSTROPHE)[0]
            # If the host alone sounds so, a lexicon says that it does.
            if self._is_decent(word, phones) or not self._is_decent(host, _first(self.variants(host))):
                return phones
        phones = self.morphology.derived(word, lambda stem: _first(self._listed(stem)))
        return phones if phones and self._is_decent(word, phones) else self._guess(word)

    def _is_decent(self, word: str, phones: Phones) -> bool:
        return self._allowed(self._lower(word), phones) or self._allowed(self._plain(word), phones)

    def _lower(self, word: str) -> str:
        return lower_case(word, self._pack.locale) if self._symbols else word.lower()

    def _plain(self, word: str) -> str:
        return _unaccented("".join(self._respellings.get(char, char) for char in self._lower(word)))

    def _with_clitic(self, word: str, lookup: Callable[[str], Phones]) -> Phones:
        """As "Ada's" is, whose ending attaches to any word at all."""
        host = word.rpartition(APOSTROPHE)[0]
        return self.morphology.suffixed(word, lambda stem: lookup(stem) if stem == host else ())

    def _guess(self, word: str) -> Phones:
        lower, plain = self._lower(word), self._plain(word)
        if (
            self._symbols
            and word.isupper()
            and len(word) <= LONGEST_INITIALISM
            and (said := self._spelt(lower))
        ):
            return said
        if word_classes.SPELT not in self.classes.of(plain):
            for spelling in dict.fromkeys((lower, plain, plain.replace(APOSTROPHE, ""))):
                for guesser in self._guessers:
                    for phones in guesser(spelling):
                        if self._is_decent(word, phones):
                            return phones
        # A noise may be drawn out to any length: "shhhh".
        shortened = (re.sub(r"(.)\1\1+", r"\1" * count, plain) for count in (3, 2, 1))
        noise = next(filter(None, (self._lexicon.get(each) for each in shortened if each[1:])), ())
        return _first(noise) or self._spelt(plain)

    def _spelt(self, word: str) -> Phones:
        names = [self._letter_name(letter) for letter in word if letter != APOSTROPHE]
        if not names or not all(names):
            return ()
        return (*(phone for name in names[:-1] for phone in self.table.demoted(name)), *names[-1])

    def _in_dictionary(self, word: str) -> list[Phones]:
        if self.dictionary is None:
            return []
        headwords = spellings(word, self._pack.locale) if self._symbols else [word.lower()]
        return list(dict.fromkeys(phones for w in headwords for phones in self.dictionary.pronunciations(w)))

    def _users(self, word: str) -> Phones:
        return _first(self.user.get(word))

    def _letter_name(self, letter: str) -> Phones:
        return _first(self._letters.get(letter))

    def _differs_slightly(self, first: Phones, other: Phones) -> bool:
        """Other differences may be of meaning ("use"), or too slovenly to choose ("twenny")."""
        return len(first) == len(other) and all(
            a == b or self.table.stress(a) == self.table.stress(b) == NO_STRESS
            for a, b in zip(first, other, strict=True)
        )

    @cached_property
    def _guessers(self) -> list[Guesser]:
        guessers: list[Guesser] = []
        if rules := self._pack.file(SECTION, "letter_to_sound"):
            from wfst_tts.text.pronunciation.letter_rules import letter_rules

            best = letter_rules(rules, self.table).best
            guessers.append(lambda word: filter(None, [best(word)]))
        if model := self._pack.file(SECTION, "g2p"):
            from wfst_tts.text.pronunciation.g2p import G2P

            tiers = [path for key in TIERS if (path := self.with_g2p(key))]
            guessers.append(G2P(model, self.table, self._symbols, self.with_g2p(MIRROR), tiers).guesses)
        return guessers

    @cached_property
    def _allowed(self) -> Callable[[str, Phones], bool]:
        from wfst_tts.text.pronunciation import taboo

        return taboo.Taboos(self.rows("taboo", taboo.COLUMNS, 1), self.table).allow

    @cached_property
    def _letters(self) -> Entries:
        return self.entries("letters")

    @cached_property
    def _respellings(self) -> dict[str, str]:
        return {row.cells[0]: row.cells[1] for row in self.rows("respellings", ("letter", "spelling"))}

    @cached_property
    def _marks_stress(self) -> bool:
        if self._symbols:
            return self._symbols.stress != UNMARKED
        symbols = self.dictionary.symbols.values() if self.dictionary else self._lexicon.phones()
        return any(map(self.table.stress, symbols))

    def _read_symbols(self) -> Symbols | None:
        """Only a pack that was trained from a dictionary has them, and its manifest names them."""
        path = self._pack.file(SECTION, "symbols")
        if path is None:
            return None
        stress = self._pack.setting(SECTION, "stress") or UNMARKED
        if stress not in STRESS_KINDS:
            kinds = ", ".join(STRESS_KINDS)
            raise GrammarError(f"{self._pack.folder / MANIFEST}: [{SECTION}] stress must be one of {kinds}")
        return Symbols.read(path, self.table, stress)


def _first(variants: Sequence[Variant]) -> Phones:
    return variants[0].phones if variants else ()


def _unaccented(word: str) -> str:
    return "".join(char for char in unicodedata.normalize("NFD", word) if not unicodedata.combining(char))
