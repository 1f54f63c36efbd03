"""The words of a pack's dictionary: the letter case they are listed in, and which pronunciation is first."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from wfst_tts.authoring.dictionaries.reading import DictionaryEntry
from wfst_tts.authoring.g2p.alignment import Entry, align
from wfst_tts.authoring.g2p.training import letters_of
from wfst_tts.text.pronunciation.graphones import Graphone
from wfst_tts.text.pronunciation.letter_case import lower_case
from wfst_tts.text.pronunciation.phone_table import Phones

SORTED_SHARE = 0.9  # if so many words list their pronunciations alphabetically, the order means nothing
FEWEST_SORTED = 10
# A full form comes before a reduced one: these are the nats against each silent letter, and against a word
# with no full vowel.
SILENT_LETTER, REDUCED = 1.0, 10.0
REDUCED_VOWELS = ("ə", "ɐ", "n̩", "m̩", "l̩")


class Headwords:
    """A word is listed in lower case, and also as it is written where case tells words apart (Weg, weg)."""

    def __init__(
        self, listings: Sequence[DictionaryEntry], locale: str, has_nucleus: Callable[[Phones], bool]
    ) -> None:
        self._locale, self._has_nucleus = locale, has_nucleus
        self._variants: dict[str, dict[Phones, float]] = defaultdict(dict)
        for word, symbols, weight, _ in listings:
            self._variants[word].setdefault(symbols, weight)
        entries = [(word, said) for word, variants in self._variants.items() for said in variants]
        aligned = align([(letters_of(lower_case(word, locale)), said) for word, said in entries])
        self._aligned = dict(zip(entries, aligned, strict=True))
        self._graphones = Counter(graphone for word in aligned for graphone in word or ())
        self._in_context = Counter(pair for word in aligned for pair in _contexts(word or []))
        self._contexts = Counter(context for context, _ in self._in_context.elements())
        several = [
            [" ".join(said) for said in variants] for variants in self._variants.values() if len(variants) > 1
        ]
        alphabetical = sum(variants == sorted(variants) for variants in several)
        self.reordered = alphabetical >= max(SORTED_SHARE * len(several), FEWEST_SORTED)

    def entries(self) -> list[Entry]:
        """Each word's pronunciations, the one to say first."""
        cases: dict[str, list[str]] = defaultdict(list)
        for word in self._variants:
            cases[lower_case(word, self._locale)].append(word)
        entries = []
        for lower, words in cases.items():
            plainest = min(words, key=lambda word: (word != lower, word.isupper()))
            entries += [
                (lower if word == plainest else word, said) for word in words for said in self._ranked(word)
            ]
        return entries

    def letter_names(self) -> dict[str, Phones]:
        """The name of each letter that has one. A capital's entry is likelier to be a name than a word."""
        names = {}
        for word in sorted(self._variants, key=str.isupper):
            if (
                len(word) == 1
                and word.lower() != word.upper()
                and self._has_nucleus(name := self._names(word)[0])
            ):
                names[lower_case(word, self._locale)] = name
        return dict(sorted(names.items()))

    def _ranked(self, word: str) -> list[Phones]:
        variants = self._variants[word]
        if len(variants) == 1:
            return list(variants)
        if self.reordered and len(word) == 1 and word.isupper():
            return self._names(word)
        return sorted(variants, key=lambda said: (variants[said], self.reordered and self._cost(word, said)))

    def _names(self, letter: str) -> list[Phones]:
        """A letter's name is a short syllable, and usually holds the letter's own sound."""
        sounds = {
            said: n for (g, said), n in self._graphones.items() if g == lower_case(letter, self._locale)
        }
        usual = set(max((said for said in sounds if said), key=sounds.__getitem__, default=()))
        return sorted(
            self._variants[letter],
            key=lambda said: (not self._has_nucleus(said), usual.isdisjoint(said), len(said)),
        )

    def _cost(self, word: str, said: Phones) -> float:
        """How irregular a reading is, by how each letter sounds between the same neighbours elsewhere."""
        graphones = self._aligned[word, said]
        if graphones is None:
            return math.inf
        cost = REDUCED * {s for s in said if self._has_nucleus((s,))}.issubset(REDUCED_VOWELS)
        for (context, sound), graphone in zip(_contexts(graphones), graphones, strict=True):
            anywhere = self._graphones[graphone] / len(self._aligned)
            chance = (self._in_context[context, sound] - 1 + min(anywhere, 1)) / self._contexts[context]
            cost += SILENT_LETTER * (not sound) - math.log(chance)
        return cost


def _contexts(graphones: Sequence[Graphone]) -> list[tuple[str, Phones]]:
    letters = f" {''.join(letter for letter, _ in graphones)} "
    return [(letters[at : at + 3], said) for at, (_, said) in enumerate(graphones)]
