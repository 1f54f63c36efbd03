"""English text normalisation: one class of token a file, with its tables and its test cases beside it."""

from wfst_tts.text.rules import Rule, SayAs

from . import (
    abbreviation,
    address,
    capitals,
    cardinal,
    citations,
    codes,
    date,
    decimal,
    emoji,
    fraction,
    keys,
    latex,
    measure,
    money,
    operators,
    options,
    ordinal,
    ranges,
    roman,
    source_code,
    symbols,
    telephone,
    time,
    unit_senses,
    web,
    year,
)

CLASSES = (
    abbreviation, address, capitals, cardinal, citations, codes, date, decimal, emoji, fraction, keys,
    latex, measure, money, operators, options, ordinal, ranges, roman, source_code, symbols, telephone, time,
    unit_senses, web, year,
)  # fmt: skip


def rules() -> list[Rule | SayAs]:
    return [rule for token_class in CLASSES for rule in token_class.rules()]
