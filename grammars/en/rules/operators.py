"""Operators between variables. A dash, slash or star is one only where both sides look like algebra."""

from functools import cache

import pynini

from wfst_tts.text.rules import Rank, Rule, mapping, one_of, optional, read_as

from .alphabet import ALNUM, ALPHA, DIGIT, GAP, GREEK, LOWER, UPPER, any_case, letter, without

FUNCTIONS = {
    "sin": "sine", "cos": "cosine", "tan": "tangent", "log": "log", "ln": "L N", "exp": "E X P",
    "sqrt": "the square root", "abs": "the absolute value",
}  # fmt: skip
# Before a letter, these make it a label: "plan B - 2 days".
LABELS = """plan option part step group class type vitamin grade size section appendix gate team phase item
table figure letter"""
# After "a" or "I", these show that it is a variable.
LINKS = "is are was equals gives and or if for when where while then must can in as with to"
# Written without spaces, only these pairs are differences, and all but these are quotients.
DIFFERENCES = "a-b b-a i-j j-i m-n n-i n-k n-m n-r p-q u-v x-a x-y y-x"
NO_QUOTIENTS = "a/c a/v b/c b/w c/o d/l g/l h/t h/w i/o j/k l/r m/f n/a o/w r/o r/w s/n s/o s/w t/f y/n y/o"

OPENING = one_of(" \n([{=+-*/<>^`$|,×≤≥")  # what a term may follow
SIGN = one_of("=+-*/<>^×≤≥")
NUMBER = (DIGIT.plus + optional("." + DIGIT.plus)).optimize()
STOP = (one_of("\n,;:)]}`$?!|") | "." + one_of(" \n")).optimize()


@cache
def _term_behind() -> pynini.Fst:
    """On the left: "x", "2x", "x1", "x^2", "f(x)", "(x + 1)"."""
    variable = OPENING + optional(NUMBER) + (one_of("abcnxyz") | GREEK) | OPENING + LOWER
    indexed = variable + optional(DIGIT | "_" + ALNUM | one_of("²³") | "^" + (DIGIT.plus | ALPHA))
    called = OPENING + (one_of("fgh") | one_of([*FUNCTIONS, "len"])) + "(" + ALNUM.plus + ")"
    bracketed = (ALNUM + " " + SIGN + " " | ALNUM + "+") + (NUMBER | optional(NUMBER) + LOWER) + ")"
    return (indexed | called | bracketed + optional(one_of("²³") | "^" + DIGIT)).optimize()


def _variable_ahead(letters: pynini.Fst) -> pynini.Fst:
    """On the right, one of these letters, if it is neither a word nor the start of one."""
    words = one_of("aiuAI")
    ended = STOP | one_of("=+*/^²³_(<>") | " " + (SIGN | one_of(LINKS.split())) | DIGIT
    return (letters + ended | without(letters, words) + " ").optimize()


@cache
def _term_ahead() -> pynini.Fst:
    bracketed = "(" + (NUMBER | optional(NUMBER) + ALPHA) + (" " + SIGN | one_of("+*^"))
    multiple = NUMBER + (_variable_ahead(one_of("nyz")) | "x" + (STOP | GAP + SIGN))
    called = one_of([*FUNCTIONS, "len"]) + "("
    return (_variable_ahead(LOWER | GREEK) | multiple | bracketed | called | "√").optimize()


def _spaced(operator: pynini.Fst) -> list[Rule]:
    label = any_case(LABELS) + " " + ALPHA + " "
    name = (ALPHA + (ALNUM | "_").star | NUMBER).optimize()
    operand = optional("(") + name + optional(")")
    assigned = (" = " | one_of(" \n(") + "`") + (operand + " " + SIGN + " ").star + operand + " "
    wildcard = any_case("select import from the a an use with or and is by of for") + " "
    return [
        Rule(
            "operator",
            operator,
            Rank.LIKELY,
            after=_term_behind() + " ",
            not_after=label | DIGIT + " " + LOWER + " ",
            before=" " + (_term_ahead() | DIGIT.plus),
            not_before=" " + NUMBER + "x " + (LOWER.plus + "er" | "more"),
        ),
        Rule(
            "operator_after_number",
            operator,
            Rank.LIKELY,
            after=OPENING + NUMBER + " ",
            not_after=any_case(LABELS) + " " + NUMBER + " ",
            before=" " + _term_ahead(),
        ),
        Rule(
            "operator_of_capitals",
            operator,
            Rank.FALLBACK,
            after=OPENING + without(UPPER, "M", "S") + " ",  # not days or sizes: "M - F"
            not_after=label,
            before=" "
            + (_variable_ahead(without(UPPER, "I")) | one_of("12") + (STOP | " " + one_of(LINKS.split()))),
        ),
        Rule("operator_after_n", operator, after=OPENING + "N ", before=" " + (DIGIT | _term_ahead())),
        Rule(
            "operator_of_names",
            operator,
            Rank.LIKELY,
            after=assigned,
            before=" " + optional("(") + name + (STOP | " " + SIGN),
        ),
        Rule(
            "star_of_names",
            read_as("*", "times"),
            after=(ALNUM.plus | ")") + " ",
            not_after=wildcard,
            before=" " + (LOWER.plus | DIGIT.plus | "("),
        ),
        Rule("wildcard", read_as("*", "star"), after=wildcard, before=" " | STOP),
    ]


def _tight(operator: pynini.Fst) -> list[Rule]:
    short = (NUMBER | optional(NUMBER) + (ALPHA | GREEK) + optional("^" + DIGIT | one_of("²³"))).optimize()
    operand = optional("(") + (short | ALPHA**2) + optional(")")
    chain = optional("-") + (operand + GAP + SIGN + GAP).star
    equated = one_of("=≈≤≥") + " " + chain | OPENING + ALPHA + "=" + optional("-")
    rest = (GAP + SIGN + GAP + operand).star + GAP + "="
    quotient = letter() + read_as("/", "over") + letter()
    usual = without(LOWER + "/" + LOWER, one_of(NO_QUOTIENTS.split()), "w/" + LOWER, LOWER + "/s")
    derivative = "d" + LOWER + "/d" + one_of("txyzr")
    anded = any_case("test tests testing split axis axes coordinates position")
    return [
        Rule("in_equation", operator, Rank.FALLBACK, after=equated + operand, before=operand),
        Rule("before_equals", operator, Rank.FALLBACK, after=OPENING + short | ")", before=operand + rest),
        # These outdo "b/c" and "w/", which are abbreviations elsewhere.
        Rule(
            "quotient",
            quotient,
            Rank.CERTAIN,
            after=equated,
            shape=without(ALPHA + "/" + ALPHA, any_case("n/a y/n i/o")),
        ),
        Rule(
            "usual_quotient",
            letter().plus + read_as("/", "over") + letter().plus,
            not_after=one_of("/.") | DIGIT.plus + GAP,
            not_before="/" | " " + anded,
            shape=usual | derivative,
        ),
        Rule(
            "difference",
            letter() + read_as("-", "minus") + letter(),
            not_after="-" | any_case(LABELS) + optional("s") + " ",
            before=STOP | GAP + without(SIGN, "-") | " " + one_of(LINKS.split()),
            shape=one_of(DIFFERENCES.split()),
        ),
        Rule(
            "minus_number",
            read_as("-", "minus"),
            after=one_of(" \n([{=+*/^`") + (optional(DIGIT.plus) + one_of("ijkmntxyN"))
            | one_of("²³")
            | "^" + DIGIT,
            before=DIGIT + (STOP | " " | SIGN | "th"),
        ),
        Rule(
            "over_number",
            read_as("/", "over"),
            after=OPENING + optional(DIGIT.plus) + (one_of("abdhklmnxyzN") | GREEK) | ")" | one_of("²³"),
            not_after="/" + ALPHA,
            before=DIGIT.plus,
        ),
        Rule(
            "over_variable",
            read_as("/", "over"),
            after=OPENING + NUMBER | ALNUM + ")",
            not_after="$" + NUMBER,
            before=_variable_ahead(one_of("bfknprxzN") | GREEK) | "(" + ALNUM.plus + GAP + SIGN | "√",
        ),
        Rule(
            "tight_operator",
            mapping(
                {"*": "times", "·": "times", "**": "to the power of", "<": "less than", ">": "greater than"}
            ),
            Rank.FALLBACK,
            after=without(OPENING, "*", "<", "/") + short + ("*" + short).star | ALNUM + ")",
            not_after=OPENING + one_of("fFsS"),
            before=short + (STOP | " " | SIGN) | "(" + ALNUM.plus,
        ),
    ]


def rules() -> list[Rule]:
    operator = mapping({"-": "minus", "–": "minus", "/": "over", "*": "times"})
    spaced = operator | mapping(
        {"%": "mod", "**": "to the power of", "//": "divided by", "<<": "shifted left by"}
    )
    factor = DIGIT.plus | ")" | OPENING + one_of("abcknxy")
    sum_ahead = (NUMBER | optional(NUMBER) + LOWER) + (" " + SIGN + " " | "+")
    return [
        *_spaced(spaced),
        *_tight(operator),
        Rule(
            "negated",
            read_as("-", "minus"),
            Rank.LIKELY,
            after=one_of("=+*^<>≤≥") + GAP + optional("(") | "^{",
            not_after=one_of(["-> ", "->", "++", "**", "** ", "\n* ", "\n> ", "\n+ ", "\n*", " *"]),
            before=ALPHA | GREEK | "(" | "√",
        ),
        Rule("negated_first", read_as("-", "minus"), Rank.LIKELY, after=one_of(" ("), before=sum_ahead),
        Rule("function", mapping(FUNCTIONS), before=optional("^" + DIGIT | one_of("²³")) + "("),
        Rule(
            "function_of",
            read_as("(", "of"),
            after=(OPENING | DIGIT) + one_of("fghFOP") + optional("'") | one_of(FUNCTIONS),
            before=ALNUM.plus | GREEK | one_of("-\\"),
        ),
        Rule("prime_mark", read_as("'", "prime"), after=OPENING + one_of("fghy"), before=one_of(["(", " ="])),
        Rule("implied_times", read_as("(", "times"), after=factor, before=sum_ahead),
        Rule(
            "assignment",
            mapping({"-=": "minus equals", "*=": "times equals", "/=": "divide equals"}),
            after=" ",
            before=" ",
        ),
        Rule(
            "caret",
            read_as("^", "to the power of"),
            after=_term_behind() + " " | DIGIT.plus + " ",
            before=" " + _term_ahead(),
        ),
        Rule("factorial", read_as("!", "factorial"), after=OPENING + (LOWER | DIGIT.plus), before=" ="),
        Rule(
            "variable_a",
            read_as("a", "A"),
            Rank.FALLBACK,
            before=" " + one_of("-*/<>×≤≥") + " " | one_of("*<>_") + ALNUM | "-" + LOWER + (STOP | " "),
        ),
        Rule(
            "last_variable_a",
            read_as("a", "A"),
            Rank.FALLBACK,
            after=SIGN + GAP | DIGIT.plus,
            before=STOP | " " + one_of(LINKS.split()),
        ),
    ]
