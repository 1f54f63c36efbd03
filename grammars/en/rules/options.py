"""A command's options: "-v", "--dry-run", "--color=auto". Their dashes are spoken."""

import pynini

from wfst_tts.text.rules import Rule, one_of, optional, read_as

from .alphabet import ALNUM, ALPHA, DIGIT, LINE_START, LOWER, UPPER, letter, without

# Short options that are words, and not clusters of letters.
WORDS = "add all cut dev dry end fix get jar key lib log man map max min net new no off out raw run set tag"
# After a dash, these begin an aside.
ASIDES = "and but the or so which who that like not yes even especially"


def rules() -> list[Rule]:
    quote = one_of("`\"'([*").plus
    chained = "-" + ALNUM.plus + one_of("/|,")  # as in "-h/--help"
    start = one_of(" \n") + optional(quote) | chained
    aside = one_of(ASIDES.split()) + " "
    dash = read_as(one_of("-–"), "dash")
    cluster = without(ALPHA ** (1, 3), one_of(f"{WORDS} {ASIDES}".split()), UPPER + LOWER**2) @ letter().plus
    word = without(LOWER ** (4, ...), one_of(ASIDES.split())) | one_of(WORDS.split())
    # At the start of a line, a dash before a word is a bullet.
    shown_as_option = one_of(",=/\n") | DIGIT | "  " | " " + (one_of("-<[:") | UPPER ** (2, ...))
    return [
        Rule("long_option", dash + dash, after=start, before=LOWER + ALNUM.star, not_before=aside),
        Rule(
            "short_option",
            dash + cluster,
            after=start,
            not_after=LINE_START | _operator(),
            not_before=" " + one_of("+*=±") + " ",
        ),
        Rule(
            "word_option",
            dash,
            after=start,
            not_after=LINE_START | _operator(),
            before=word | one_of("DWX") + ALPHA.plus,
        ),
        Rule("listed_option", dash + cluster, after=LINE_START, before=shown_as_option),
        Rule("listed_letter", dash + without(ALPHA, "a", "A", "I") @ letter(), after=LINE_START, before=" "),
    ]


def _operator() -> pynini.Fst:
    """After which a dash is a minus sign."""
    return (ALNUM | ")") + " " + one_of("=+*<>≤≥") + " " + optional("(")
