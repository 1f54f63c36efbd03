"""English text normalisation: one class of token a file, with its tables and its test cases beside it."""

from wfst_tts.text.rules import Rule, SayAs

from . import (
    abbreviation,
    address,
    capitals,
    cardinal,
    codes,
    date,
    decimal,
    fraction,
    measure,
    money,
    ordinal,
    ranges,
    roman,
    symbols,
    telephone,
    time,
    web,
    year,
)

CLASSES = (
    abbreviation, address, capitals, cardinal, codes, date, decimal, fraction, measure, money,
    ordinal, ranges, roman, symbols, telephone, time, web, year,
)  # fmt: skip


def rules() -> list[Rule | SayAs]:
    return [rule for token_class in CLASSES for rule in token_class.rules()]
