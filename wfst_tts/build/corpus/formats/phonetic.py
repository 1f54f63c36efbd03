"""Telling a phonetic transcription, which many lists carry, from the text beside it."""

import re
from collections.abc import Sequence

# IPA's own letters and marks, less those that alphabets have borrowed, such as ɛ, ɔ, ə and ŋ.
_IPA = re.compile(r"[ˈˌːɐɑɒɕɜɝɚɟɡɦɪɫɯɰɳɴɸɹɻɾʀʁʂʃʈʊʌʎʏʐʑʝʰʲʷ̩̯͡]")
_IPA_SHARE = 0.03  # of the characters
_LONGEST_PHONE_NAME = 2.3  # characters, on average


def is_ipa(texts: Sequence[str]) -> bool:
    joined = "".join(texts)
    return len(_IPA.findall(joined)) > _IPA_SHARE * len(joined)


def is_phonetic(texts: Sequence[str], other: Sequence[str]) -> bool:
    """Whether `texts` are the phones of `other`: in IPA, or as many short names, as in ARPAbet."""
    if is_ipa(other) or 2 * len(set(other)) <= len(set(texts)):
        return False
    names, words = " ".join(texts).split(), " ".join(other).split()
    named = len(names) / 1.5 > len(words) > len(other) and len("".join(names)) < _LONGEST_PHONE_NAME * len(
        names
    )
    return named or is_ipa(texts)
