"""Postcodes: "EC1V 9LB", "M60 1AE". The district is a number, and the rest is spelt out."""

from pynini.lib.byte import DIGIT, UPPER

from wfst_tts.text.rules import Rank, Rule, optional, parent, read_as, say


def rules() -> list[Rule]:
    letter, digit = UPPER @ parent.letters(), DIGIT @ parent.digits()
    outward = letter ** (1, 2) + DIGIT ** (1, 2) @ parent.cardinal() + optional(letter)
    inward = digit + letter**2
    return [Rule("postcode", outward + (read_as(" ", ",") | say(",")) + inward, Rank.CERTAIN)]
