"""A pack as a voice stores it. A part is known by its section and key in the manifest, never by a path."""

import numpy as np
from numpy.typing import NDArray

from wfst_tts.runtime.arrays import record

# The keys, in a pack's manifest, of the machines that weigh a G2P model's readings.
MIRROR = "g2p_mirror"
TIERS = ("g2p_vowels", "g2p_rhythm")

NORMALIZATION, PRONUNCIATION = "normalization", "pronunciation"
SECTIONS = NORMALIZATION, PRONUNCIATION, "prosody"
TABLE, FST, FAR = "tsv", "fst", "far"
RULES, LETTER_RULES = (NORMALIZATION, "rules"), (PRONUNCIATION, "letter_to_sound")
DICTIONARY, G2P = (PRONUNCIATION, "dictionary"), (PRONUNCIATION, "g2p")
# What each part may be. Every other part is a table.
KINDS = {RULES: (FAR,), LETTER_RULES: (TABLE, FAR), DICTIONARY: (FST,), G2P: (FST,)}
KINDS |= {(PRONUNCIATION, key): (FST,) for key in (MIRROR, *TIERS)}


@record
class Part:
    section: str
    key: str
    kind: str
    xz: NDArray[np.uint8]  # the file, compressed


@record
class CarriedPack:
    name: str
    locale: str
    settings: dict[str, dict[str, str]]  # those of the manifest that name no file, by section
    parts: list[Part]

    @property
    def size(self) -> int:
        """In bytes, as stored."""
        return sum(part.xz.nbytes for part in self.parts)
