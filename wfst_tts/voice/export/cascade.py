"""Lexicon and Context for one voice and one front end."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pywrapfst

from wfst_tts.errors import VoiceError, warn
from wfst_tts.fst.layout import to_fst
from wfst_tts.linguistic.contexts import Inventory
from wfst_tts.runtime.arrays import record
from wfst_tts.selection.substitutes import substitute_phones
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.pronunciation.vocabulary import Headword, headwords, pause_marks
from wfst_tts.voice.export.allophones import alphabet
from wfst_tts.voice.export.calibration import mean_cost
from wfst_tts.voice.export.context import context_machine
from wfst_tts.voice.export.lexicon import lexicon_machine, word_symbols
from wfst_tts.voice.tables import Tables

_LEFT_OUT = "lexicon.fst and context.fst are not written"


@record
class Cascade:
    """The machines that come before Clusters, and the names of their input labels from 1."""

    lexicon: pywrapfst.Fst
    context: pywrapfst.Fst
    words: list[str]
    phones: list[str]


def compile_cascade(
    tables: Tables, clusters: pywrapfst.Fst, units: pywrapfst.Fst, load_front_end: Callable[[], FrontEnd]
) -> Cascade | None:
    """None if the voice has no pack at hand, or no word to say. Any shortfall is a SpeechWarning."""
    try:
        front_end = load_front_end()
    except VoiceError as error:
        warn(f"{_LEFT_OUT}, since {error}")
        return None
    inventory, pack, pronouncer = Inventory(tables.language.phones()), front_end.pack, front_end.pronouncer
    words = _within_phone_set(list(headwords(pronouncer)), inventory)
    if not words:
        warn(f"{_LEFT_OUT}: the pack {pack.name!r} lists no word for this voice; add some with --lexicon")
        return None
    if pronouncer.dictionary is None:
        warn(
            f"the pack {pack.name!r} has no dictionary, so lexicon.fst has only the words that are listed "
            f"({len(words)}); add others with --lexicon, in the phones that `wfst-tts phonemize` prints"
        )
    names, substitutes = inventory.names, substitute_phones(inventory, tables.units.kind[tables.units.usable])
    if replaced := [f"{names[s]} for {names[phone]}" for phone, s in enumerate(substitutes) if s != phone]:
        warn(f"the voice lacks some phones, so lexicon.fst has {', '.join(replaced)}")

    texts = {word.text for word in words}
    marks = [mark for mark in pause_marks(pack) if mark not in texts]
    said = dict.fromkeys((v.phones, w.function) for w in words for variants in w.forms for v in variants)
    allophones = alphabet(list(said), tables, inventory)
    symbols = word_symbols(words, marks)
    lexicon = to_fst(
        lexicon_machine(words, marks, allophones, pronouncer.table.vowels, tables.weights.lattice)
    )
    context = context_machine(allophones)
    numbered = enumerate(words, 1 + len(symbols) - len(words))
    vocabulary = {word.text: label for label, word in numbered if word.reading == 1}
    # Without the mean cost taken off, the shortest wording would always win.
    usual = mean_cost(vocabulary, tables.recordings.texts, [lexicon, to_fst(context), clusters, units])
    context = replace(context, weight=np.where(context.olabel > 0, -usual, 0.0))
    return Cascade(lexicon, to_fst(context), symbols, allophones.names)


def _within_phone_set(words: list[Headword], inventory: Inventory) -> list[Headword]:
    """Another pack than the voice's own may use phones that the voice has never heard of."""

    def phones(word: Headword) -> set[str]:
        return {phone for variants in word.forms for variant in variants for phone in variant.phones}

    used = {phone for word in words for phone in phones(word)}
    unknown = {phone for phone in used if inventory.phones.split(phone)[0] not in inventory.ids}
    if not unknown:
        return words
    kept = [word for word in words if unknown.isdisjoint(phones(word))]
    warn(
        f"the voice's phone set lacks {' '.join(sorted(unknown))}, so {len(words) - len(kept)} of "
        f"{len(words)} words are left out of lexicon.fst; use a --pack that has the voice's phones"
    )
    return kept
