"""Pieces of programs in running text: dotted names, a symbol that is quoted alone, a shell's prompt."""

import pynini

from wfst_tts.text.rules import Rank, Rule, mapping, one_of, optional, read_as, skip

from .alphabet import ALNUM, ALPHA, DIGIT, LINE_START, LOWER, UPPER, symbol_names, word_list

ON_FOLDERS = {
    "cd": "C D",
    "install": "install",
    "add": "add",
    "find": "find",
    "build": "build",
    "-e": "dash E",
}


def rules() -> list[Rule]:
    dot, names = read_as(".", "dot"), symbol_names() | read_as("--", "dash dash")
    # A sentence whose space was left out is not a dotted name: "it left.we walked".
    opener = one_of(word_list("sentence_openers.tsv")) + " "
    class_name = UPPER + LOWER.star + UPPER + ALNUM.star | UPPER + ALNUM.star + one_of("`(_")
    quoted = pynini.union(*(skip(quote) + names + skip(quote) for quote in ("`", "``", '"', "'")))
    return [
        Rule(
            "dotted_name",
            dot,
            after=ALPHA + ALNUM.plus | one_of(" `(*"),
            before=LOWER + ALNUM.star | class_name,
            not_before=opener,
        ),
        Rule(
            "this_folder", mapping(ON_FOLDERS) + skip(" ") + dot + optional(dot), before=one_of("`\n") | " -"
        ),
        Rule("any_name", read_as("*", "star"), after=one_of(" \n`(/"), before="." + LOWER.plus),
        Rule("prompt", skip("$"), Rank.LIKELY, after=LINE_START | " `", before=" " + (LOWER.plus | "./")),
        Rule(
            "revision",
            read_as("-", "dash"),
            Rank.LIKELY,
            after=(DIGIT.plus + ".") ** 2 + DIGIT.plus,
            before=DIGIT.plus,
            not_before=DIGIT.plus + "." + DIGIT.plus,
        ),
        Rule("either", read_as("||", "or"), after=(ALNUM.plus | ")") + " ", before=" "),
        Rule(
            "negation",
            read_as("!", "not") ** (1, 2),
            after=one_of(" \n([{`=") | one_of(["&&", "||"]),
            before=LOWER + ALNUM.star | "(" | "_" | "$" + ALPHA.plus | class_name | UPPER + LOWER.plus + ".",
            not_before="important",
        ),
        Rule("quoted_symbol", quoted, after=one_of(" \n(")),
    ]
