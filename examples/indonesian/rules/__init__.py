"""Indonesian numbers below a million, with rupiah and percentages."""

from pathlib import Path

import pynini

from wfst_tts.text.rules import Rank, Rule, one_of, optional, read_as, reorder, say, skip, table


def rules() -> list[Rule]:
    digit = table(Path(__file__).parent / "digits.tsv")
    nonzero, several = one_of("123456789") @ digit, one_of("23456789") @ digit

    # A leading one is the prefix "se-": sepuluh, sebelas, seratus, seribu.
    teens = read_as("10", "sepuluh") | read_as("11", "sebelas") | skip("1") + several + say("belas")
    tens = teens | several + say("puluh") + (skip("0") | nonzero)
    last_two = tens | skip("0") + (skip("0") | nonzero)
    hundreds = (read_as("1", "seratus") | several + say("ratus")) + last_two
    thousands = read_as("1", "seribu") | (several | tens | hundreds) + say("ribu")
    cardinal = digit | tens | hundreds | thousands + optional(skip(".")) + (hundreds | skip("0") + last_two)

    number = (cardinal + optional(read_as(",", "koma") + pynini.closure(digit, 1))).optimize()
    rupiah = read_as("Rp", "rupiah") + optional(skip(" "))
    return [
        Rule("number", number + optional(read_as("%", "persen"))),
        Rule("money", reorder([rupiah, number], [2, 1])),
        Rule("digits", pynini.closure(digit, 1), Rank.FALLBACK),
    ]
