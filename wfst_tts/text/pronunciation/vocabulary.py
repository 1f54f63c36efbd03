"""Every word that a front end lists, with the pronunciations that it offers for each."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pywrapfst

from wfst_tts.errors import warn
from wfst_tts.fst.layout import from_fst
from wfst_tts.linguistic.lattice import Strength
from wfst_tts.text.normalization.punctuation import Punctuation
from wfst_tts.text.normalization.ruleset import SECTION
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.pronunciation.dictionary import Dictionary
from wfst_tts.text.pronunciation.entries import Variant
from wfst_tts.text.pronunciation.phone_table import Phones
from wfst_tts.text.pronunciation.pronouncer import APOSTROPHE, Pronouncer
from wfst_tts.text.pronunciation.weak_forms import Forms, lightest
from wfst_tts.text.pronunciation.word_classes import FUNCTION


class Headword(NamedTuple):
    """A word in lower case. A homograph has one for each reading, the likeliest out of context first."""

    text: str
    forms: Forms  # its variants before each onset, or one set of them if the onset is no matter
    function: bool
    reading: int = 1


def headwords(pronouncer: Pronouncer) -> Iterator[Headword]:
    """The words of the user's lexicons and of all the pack's tables, in alphabetical order."""
    dictionary = _dictionary_entries(pronouncer.dictionary) if pronouncer.dictionary else {}
    users, additions = pronouncer.user._folded, pronouncer._lexicon._folded
    for word in sorted(
        {*dictionary, *additions, *users, *pronouncer.homographs.words, *pronouncer.weak_forms}
    ):
        readings: list[Forms]
        if word in users:
            readings = [(pronouncer.variants(word),)]
        elif word in pronouncer.homographs:
            readings = [((Variant(phones),),) for phones in pronouncer.homographs.ranked((), word, ())]
        elif word in pronouncer.weak_forms:
            readings = [lightest(pronouncer.weak_forms[word])]
        elif word in additions or APOSTROPHE in word or len(dictionary[word]) > 1:
            readings = [(pronouncer.variants(word),)]
        else:  # the pronouncer would find the same, at the price of a look-up for each word
            readings = [((Variant(dictionary[word][0]),),)]
        for number, forms in enumerate(readings, 1):
            yield Headword(word, forms, pronouncer.classes.lists(FUNCTION, word), number)


def pause_marks(pack: Pack) -> list[str]:
    """The marks of punctuation at which speech always pauses."""
    punctuation = Punctuation(pack)
    rows = pack.table(SECTION, "punctuation", ("mark", "break", "place", "type"), optional=2)
    strengths = {row.cells[0]: punctuation.meaning(f" {row.cells[0]} ")[0] for row in rows}
    return [mark for mark, strength in strengths.items() if strength not in (None, Strength.WEAK)]


def _dictionary_entries(dictionary: Dictionary) -> dict[str, list[Phones]]:
    """Each spelling that can be looked up, which is in lower case, and its pronunciations in any order."""
    if dictionary.fst.properties(pywrapfst.CYCLIC, True):
        warn(f"{dictionary._path}: the FST has a loop, so its words cannot be listed and are left out")
        return {}
    names, machine = dictionary.symbols, from_fst(dictionary.fst)
    first = np.searchsorted(machine.source, np.arange(len(machine.final) + 1)).tolist()
    final = (machine.final < np.inf).tolist()
    arcs = [
        (chr(letter) if letter else "", (names[phone],) if phone else (), target)
        for letter, phone, target in np.transpose([machine.ilabel, machine.olabel, machine.target]).tolist()
    ]
    entries: dict[str, list[Phones]] = {}
    waiting: list[tuple[int, str, Phones]] = [(machine.start, "", ())] if machine.start >= 0 else []
    while waiting:
        state, word, phones = waiting.pop()
        if final[state] and word and phones and word == word.lower():
            entries.setdefault(word, []).append(dictionary.phones(phones))
        for letter, phone, target in arcs[first[state] : first[state + 1]]:
            waiting.append((target, word + letter, phones + phone))
    return entries
