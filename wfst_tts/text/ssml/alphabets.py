"""The phonetic alphabets of SSML's vendors, as IPA. A symbol that is not known raises ValueError."""

import re
from collections.abc import Callable

from wfst_tts.text.pronunciation.marks import VOWEL_LETTERS


def _table(pairs: str) -> dict[str, str]:
    return dict(zip(pairs.split()[::2], pairs.split()[1::2], strict=True))


# Small letters stand for themselves. Polly's tables also write ' for the rhotic hook.
_X_SAMPA = _table(
    r"""A ɑ B β C ç D ð E ɛ F ɱ G ɣ H ɥ I ɪ J ɲ K ɬ L ʎ M ɯ N ŋ O ɔ P ʋ Q ɒ R ʁ S ʃ T θ U ʊ V ʌ W ʍ X χ Y ʏ
    Z ʒ @ ə { æ } ʉ 1 ɨ 2 ø 3 ɜ 4 ɾ 5 ɫ 6 ɐ 7 ɤ 8 ɵ 9 œ & ɶ ? ʔ @` ɚ 3` ɝ @' ɚ 3' ɝ @\ ɘ I\ ᵻ U\ ᵿ R\ ʀ
    r\ ɹ r\` ɻ r` ɽ s\ ɕ z\ ʑ h\ ɦ j\ ʝ p\ ɸ v\ ʋ t` ʈ d` ɖ n` ɳ l` ɭ s` ʂ z` ʐ " ˈ % ˌ : ː :\ ˑ ' ʲ _j ʲ
    _h ʰ _w ʷ"""
) | {"=": "\u0329", "_=": "\u0329", "~": "\u0303", "_~": "\u0303", "_^": "\u032f", "_d": "\u032a", "_": ""}
_X_SAMPA_SYMBOL = re.compile("|".join(map(re.escape, sorted(_X_SAMPA, key=len, reverse=True))) + "|.")

# Microsoft's SAPI set for American English, and the part of its Universal Phone Set that is as common.
_SHARED = """b b ch tʃ d d dh ð f f g ɡ h h jh dʒ k k l l m m n n ng ŋ p p r ɹ s s sh ʃ t t th θ v v w w z z
    zh ʒ aa ɑ ae æ ah ʌ ao ɔ ax ə eh ɛ er ɜ ih ɪ uh ʊ """
_SAPI = _table(_SHARED + "y j aw aʊ ay aɪ ey eɪ iy i ow oʊ oy ɔɪ uw u - . _ . & . . . , . ! . ? .")
_UPS = _table(
    _SHARED + "j j a a e e i i o o u u y y q ɒ x x ix ɨ dx ɾ wh ʍ ai aɪ au aʊ ei eɪ oi ɔɪ axr ɚ err ɝ "
    "aox ɔə ehx ɛə iyx iə owx oə uwx uə s1 ˈ s2 ˌ lng ː . . + +"
)
_SAPI_STRESS = {"1": "ˈ", "2": "ˌ"}


def from_x_sampa(written: str) -> str:
    return _X_SAMPA_SYMBOL.sub(lambda symbol: _X_SAMPA.get(symbol[0], symbol[0]), written)


def from_sapi(written: str) -> str:
    """A digit gives the stress of the last vowel before it."""
    phones: list[str] = []
    for name in re.findall(r"[a-z]+|\S", written.lower()):
        if name not in _SAPI_STRESS:
            phones.append(_phone(name, _SAPI))
        elif vowels := [at for at, phone in enumerate(phones) if phone[0] in VOWEL_LETTERS]:
            phones[vowels[-1]] = _SAPI_STRESS[name] + phones[vowels[-1]]
    return _joined(phones)


def from_ups(written: str) -> str:
    return _joined([_phone(name, _UPS) for name in written.lower().split()]).replace(".+.", "")


def _phone(name: str, table: dict[str, str]) -> str:
    if name not in table:
        raise ValueError(f"{name[:40]!r} is not a phone of that alphabet that is known here")
    return table[name]


def _joined(phones: list[str]) -> str:
    """Periods keep "t sh" from being one phone. "er r" is one."""
    return ".".join(phones).replace("ɜ.ɹ", "ɜ")


TO_IPA: dict[str, Callable[[str], str]] = {
    "ipa": str,
    "x-sampa": from_x_sampa,
    "sapi": from_sapi,
    "x-microsoft-sapi": from_sapi,
    "ups": from_ups,
    "x-microsoft-ups": from_ups,
}
