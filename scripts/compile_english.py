"""Make the English pack's dictionary and G2P model from the CMU dictionary, Misaki's and our own lists.

python -m scripts.compile_english cmudict.dict us_gold.json grammars/en
"""

import argparse
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import pywrapfst

from scripts.misaki_lexicon import plain, read_misaki
from wfst_tts.authoring.dictionaries.reading import read_dictionary
from wfst_tts.authoring.g2p.alignment import Entry
from wfst_tts.authoring.g2p.lexicon import compile_lexicon, write_compressed
from wfst_tts.authoring.g2p.model import train, train_mirror
from wfst_tts.authoring.g2p.training import aligned_words
from wfst_tts.text.packs.manifest import FILES
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.packs.parts import MIRROR
from wfst_tts.text.pronunciation.morphology import SHORTEST_STEM
from wfst_tts.text.pronunciation.phone_table import PRIMARY, Phones
from wfst_tts.text.pronunciation.pronouncer import Pronouncer
from wfst_tts.text.tables import read_table

LISTS = Path(__file__).with_name("english_words")
SPELLING = re.compile(r"[a-z'-]+")
PLAIN_WORD = re.compile(r"[A-Za-z]{3,}")
INFLECTIONS = ("s", "ed", "ing")


def cmu_entries(path: Path) -> list[Entry]:
    """The entries of cmudict.dict in order, less abbreviations with full stops or digits."""
    rows = read_dictionary(path).listings
    return list(dict.fromkeys((row.word, row.symbols) for row in rows if SPELLING.fullmatch(row.word)))


def own_entries() -> dict[str, Phones]:
    table = Pronouncer(Pack.load()).table
    rows = [row for path in sorted(LISTS.glob("*.tsv")) for row in read_table(path, ("word", "phones"))]
    return {row.cells[0]: table.parse_names(row.cells[1]) for row in rows}


def english_sources(cmudict: Path, misaki: Path) -> tuple[list[Entry], list[Entry]]:
    """The CMU dictionary with our additions and corrections; and the further words that Misaki has."""
    # Sorting puts "polish" after "Polish", and so lets it win.
    wider = {w.lower(): said for w, said in sorted(read_misaki(misaki).items()) if PLAIN_WORD.fullmatch(w)}
    trusted = [
        word for row in read_table(LISTS / "from_misaki.txt", ("words",)) for word in row.cells[0].split()
    ]
    own = {word: wider[word] for word in trusted} | own_entries()
    core = [(word, said) for word, said in cmu_entries(cmudict) if word.removesuffix("'s") not in own]
    core += own.items()
    listed = {word for word, _ in core}
    return core, [(word, said) for word, said in wider.items() if word not in listed and _stress(said) >= 0]


def english_models(core: Sequence[Entry], wider: Sequence[Entry]) -> tuple[pywrapfst.Fst, pywrapfst.Fst]:
    """The model and its mirror. Misaki's words would make the model half as large again, and no better."""
    aligned = aligned_words([*core, *wider], lambda phone: phone.endswith(PRIMARY))
    listed = {word for word, _ in core}
    model = train(
        [word for word in aligned if "".join(letter for letter, _ in word) in listed], backward=True
    )
    return model, train_mirror(aligned, model)


def without_inflections(wider: Sequence[Entry], listed: Mapping[str, Phones]) -> list[Entry]:
    """Less those that the pack's suffixes give already, so that they follow a user's entry for the stem."""
    morphology, known = Pronouncer(Pack.load()).morphology, dict(listed)

    def stem_phones(stem: str) -> Phones:
        return known.get(stem, ()) if len(stem) >= SHORTEST_STEM else ()

    for word, said in sorted(wider, key=lambda entry: len(entry[0])):
        derived = morphology.suffixed(word, stem_phones) if word.endswith(INFLECTIONS) else ()
        if plain(derived, reduced=True) != plain(said, reduced=True) or _stress(derived) != _stress(said):
            known[word] = said
    return [entry for entry in wider if entry[0] in known]


def _stress(phones: Phones) -> int:
    """The place of the primary stress, or -1."""
    return next((at for at, phone in enumerate(phones) if phone.endswith(PRIMARY)), -1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cmudict", type=Path)
    parser.add_argument("misaki", type=Path)
    parser.add_argument("pack", type=Path)
    args = parser.parse_args()
    core, wider = english_sources(args.cmudict, args.misaki)
    entries = [*core, *without_inflections(wider, dict(reversed(core)))]
    write_compressed(compile_lexicon(entries), args.pack / FILES["dictionary"])
    for key, model in zip(("g2p", MIRROR), english_models(core, wider), strict=True):
        write_compressed(model, args.pack / FILES[key])
    print(f"{len(entries):,} pronunciations of {len(dict(entries)):,} words")


if __name__ == "__main__":
    main()
