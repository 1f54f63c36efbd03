"""From written text to spoken words. Whatever no rule matches is a plain word.

The words for numbers are in numbers.tsv. Add rules for ordinals, dates, units and abbreviations here.
"""

from pathlib import Path

from wfst_tts.text.rules import Rank, Rule, SayAs, number_words, one_of

POINTS = [","]  # before the decimals
SEPARATORS = [".", " "]  # between groups of digits; the space stands for thin and no-break ones too
GROUPS = [3]  # digits in each group but the last, which has three


def rules() -> list[Rule | SayAs]:
    words = number_words(Path(__file__).parent / "numbers.tsv", POINTS, SEPARATORS, GROUPS)
    digits, point = one_of("0123456789").plus, one_of(POINTS)
    made: list[Rule | SayAs] = [
        Rule("cardinal", words.cardinal),
        # With a second point, the figures are a list, a date or a version.
        Rule("decimal", words.decimal, not_after=digits + point, not_before=point + digits),
        # After a word or a number, a hyphen is no minus sign.
        Rule("negative", words.negative, after=one_of(" \n([=:\"'«。、,")),
        # Numbers with leading zeros, and those too long to have words.
        Rule("digits", words.digits, Rank.FALLBACK),
        SayAs("cardinal", words.cardinal | words.decimal | words.negative),
        SayAs("digits", words.digits),
    ]
    return [rule for rule in made if rule.fst.copy().connect().num_states()]  # the table may lack -x or x.x
