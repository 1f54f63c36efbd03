"""Numbers that stand alone: "1,234", "3.14", "-8", "007"."""

from wfst_tts.text.rules import Rank, Rule, SayAs, one_of, optional, read_as

from .numerals import DIGIT, POINT, SETS, WORDS

OPENING = one_of(" \n([=:\"'«。、,")  # after a word or a number, a hyphen is no minus sign


def rules() -> list[Rule | SayAs]:
    digits = DIGIT.plus
    if SETS.minus:  # the sign is read alone, so that a measure can follow it
        amount = optional(one_of("$€£¥%")) + digits
        negative = Rule("negative", read_as(one_of("-−–"), SETS.minus), after=OPENING, before=amount)
    else:
        negative = Rule("negative", WORDS.negative, after=OPENING)
    return [
        Rule("cardinal", WORDS.cardinal),
        # With a second point, the figures are a list, a date or a version.
        Rule("decimal", WORDS.decimal, not_after=digits + POINT, not_before=POINT + digits),
        negative,
        # Numbers with leading zeros, and those too long to have words.
        Rule("digits", WORDS.digits, Rank.FALLBACK),
        SayAs("cardinal", WORDS.cardinal | WORDS.decimal | WORDS.negative),
        SayAs("digits", WORDS.digits),
    ]
