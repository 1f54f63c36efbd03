"""Misaki's American dictionary, us_gold.json, in the CMU dictionary's phones.

python -m scripts.misaki_lexicon cmudict.dict us_gold.json    # how well the two agree where they overlap
"""

import argparse
import json
import re
from collections import Counter
from pathlib import Path

from wfst_tts.authoring.dictionaries.reading import read_dictionary
from wfst_tts.linguistic.phones import STRESS_DIGITS
from wfst_tts.text.pronunciation.phone_table import NO_STRESS, PRIMARY, SECONDARY, Phones

STRESSES = {"ˈ": PRIMARY, "ˌ": SECONDARY, "": NO_STRESS}
# Misaki writes a diphthong as one capital, and has two more reduced vowels than ə.
VOWELS = {
    "ɑ": "AA", "æ": "AE", "ʌ": "AH", "ə": "AH", "ᵊ": "AH", "ɔ": "AO", "W": "AW", "I": "AY", "ɛ": "EH",
    "ɜɹ": "ER", "əɹ": "ER", "ɜ": "ER", "A": "EY", "ɪ": "IH", "ᵻ": "IH", "i": "IY", "O": "OW", "Y": "OY",
    "ʊ": "UH", "u": "UW",
}  # fmt: skip
# Its flap and its glottal stop are both allophones of /t/: a flapped /d/ stays d.
CONSONANTS = {
    "ʧ": "CH", "ð": "DH", "ɡ": "G", "h": "HH", "ʤ": "JH", "ŋ": "NG", "ɹ": "R", "ʃ": "SH", "θ": "TH", "j": "Y",
    "ʒ": "ZH", "ɾ": "T", "ʔ": "T", **{letter: letter.upper() for letter in "bdfklmnpstvwz"},
}  # fmt: skip
_GLIDE = re.compile(
    f"(?<=[jʧʤʃʒ])(?:əw|ʊ)(?=[ˈˌ]?[{''.join(vowel[0] for vowel in VOWELS)}])"
)  # as in "annual"
_SOUND = re.compile(r"([ˈˌ]?)([ɜə]ɹ|.)")


def arpabet(written: str) -> Phones:
    """Raises KeyError for an unknown symbol. Of several primary stresses, the last stays."""
    written = written.replace("ʔn", "ʔən")  # the nasal of "button" is a syllable
    written = _GLIDE.sub("u", written)
    phones = [
        VOWELS[sound] + STRESSES[mark] if sound in VOWELS else CONSONANTS[sound]
        for mark, sound in _SOUND.findall(written)
    ]
    for at in [at for at, phone in enumerate(phones) if phone.endswith(PRIMARY)][:-1]:
        phones[at] = phones[at].replace(PRIMARY, SECONDARY)
    return tuple(phones)


def read_misaki(path: Path) -> dict[str, Phones]:
    """Each headword in its own letter case. One with several parts of speech has its default reading."""
    entries = json.loads(path.read_text("utf-8"))
    return {
        word: arpabet(said if isinstance(said, str) else said["DEFAULT"]) for word, said in entries.items()
    }


def plain(phones: Phones, reduced: bool) -> Phones:
    """Without stress; and if `reduced`, with one reduced vowel, since transcribers differ freely there."""
    return tuple("AH" if reduced and phone == "IH0" else phone.rstrip(STRESS_DIGITS) for phone in phones)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cmudict", type=Path)
    parser.add_argument("misaki", type=Path)
    args = parser.parse_args()
    listed: dict[str, list[Phones]] = {}
    for row in read_dictionary(args.cmudict).listings:
        listed.setdefault(row.word, []).append(row.symbols)
    shared = {word: said for word, said in read_misaki(args.misaki).items() if word in listed}
    print(f"shared words  {len(shared)}")
    for name, reduced in ("the same but for stress", False), ("and but for AH0 against IH0", True):
        same = sum(
            plain(said, reduced) in [plain(p, reduced) for p in listed[w]] for w, said in shared.items()
        )
        print(f"{name}  {same / len(shared):.1%}")
    differences = Counter(
        pair
        for word, said in shared.items()
        if len(said) == len(listed[word][0])
        for pair in zip(plain(said, False), plain(listed[word][0], False), strict=True)
        if pair[0] != pair[1]
    )
    print("commonest differences ", *(f"{a}:{b} {n}" for (a, b), n in differences.most_common(20)), sep="  ")


if __name__ == "__main__":
    main()
