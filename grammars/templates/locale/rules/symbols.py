"""The signs of symbols.tsv, and a period that ends no sentence."""

from wfst_tts.text.rules import Rule, SayAs, optional, skip, table

from .numerals import CAPITAL, DIGIT, HERE, LOWER


def rules() -> list[Rule | SayAs]:
    abbreviation = optional(" ") + (LOWER | CAPITAL) ** (1, 4)
    figure = (DIGIT.plus + abbreviation ** (0, 2)).optimize()
    return [
        Rule("symbol", table(HERE / "symbols.tsv")),
        # "5 min. later": the next word would have a capital if the sentence were over.
        Rule("period", skip("."), after=figure, before=" " + LOWER.plus | ","),
    ]
