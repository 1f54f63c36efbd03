"""Telephone numbers, with "oh" and "double". The file's name makes it replace the American class."""

import pynini
from pynini.lib.byte import BYTE, DIGIT

from wfst_tts.text.rules import Rank, Rule, SayAs, mapping, one_of, optional, parent, read_as, skip


def rules() -> list[Rule | SayAs]:
    # "77" becomes "d7", from the left, so that "777" is "double seven seven".
    pairs = pynini.string_map((figure * 2, f"d{figure}") for figure in "0123456789")
    doubled = DIGIT.plus @ pynini.cdrewrite(pairs, "", "", BYTE.star)
    group = doubled @ (mapping({"d": "double", "0": "oh"}) | one_of("123456789") @ parent.digits()).plus

    pause = read_as(one_of([" ", "-", " (0)"]), ",")
    first = optional(read_as("+", "plus")) + group | skip("(") + group + skip(")")
    number = first + (pause + group) ** (0, 4)
    figure = one_of(" -()").star + DIGIT
    whole = optional("(") + "0" + figure ** (9, 10) | "+" + figure ** (8, 15)
    return [Rule("telephone", number, Rank.CERTAIN, shape=whole), SayAs("telephone", number)]
