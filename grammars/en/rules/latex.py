r"""LaTeX formulas, between $, $$, \( or \[ or bare.

Each sign is read where it stands, so a formula may have any length and depth, and run over several lines. A
command that is not in the table is read by its name, as \alpha is.
"""

import pynini
from pynini.lib import byte

from wfst_tts.text.rules import Rank, Rule, mapping, one_of, optional, read_as, reorder, say, skip

from . import fraction, numerals
from .alphabet import (
    ALNUM,
    ALPHA,
    ANY,
    DIGIT,
    GAP,
    MAYBE_SPACE,
    NON_ASCII,
    columns,
    letter,
    without,
    word_list,
)
from .measure import unit

BACKSLASH = one_of("\\")
COMMAND = (BACKSLASH + ALPHA ** (2, ...)).optimize()
TEXT = "text textbf textit textrm texttt mathrm mbox operatorname"
SILENT = f"""{TEXT} frac dfrac tfrac cfrac binom left right big Big bigg Bigg bigl bigr Bigl Bigr mathbf
mathit mathbb mathcal mathsf mathtt mathfrak mathscr boldsymbol bm emph boxed displaystyle textstyle limits
nolimits underline underbrace overbrace langle rangle rvert rVert rfloor rceil hline nonumber"""
WITH_ARGUMENT = "begin end label tag cite hspace vspace color textcolor phantom"  # which is not spoken either
ACCENTS = {"hat": "hat", "widehat": "hat", "bar": "bar", "overline": "bar", "tilde": "tilde", "dot": "dot"}
# Short words that show prose, and others that are no product of variables.
PROSE = "an and are as but for if in is it not of on or per so the to vs was we"
NAMES = "avg exp old out"


def _command(names: str) -> pynini.Fst:
    return BACKSLASH + one_of(names.split())


def _all_but(marks: str) -> pynini.Fst:
    return without(ANY, one_of(marks))


def _delimited() -> list[Rule]:
    """The dollar signs around a formula, and the signs that mean something else outside one."""
    run = optional(without(ALPHA ** (1, 3), one_of(PROSE.split())))
    mark = one_of(" \n+-=<>()[]{}^_/|,!'*&:;~%") | DIGIT | NON_ASCII
    mark |= BACKSLASH + (ALPHA.plus | one_of(",;:! \\{}|%$")) | "{" + (ALPHA | " ").plus + "}"
    mark |= "." + (DIGIT | "..")
    formula = ((run + mark).star + run + optional(".")).optimize()
    evidence = COMMAND | "^{" | "_{"
    # A dollar sign before a figure is money, and closes nothing.
    closed = one_of("\n,;:!?)]*\"'-/|—") | "." + _all_but("0123456789") | one_of(["th", "s", "m", "g"])
    closed |= " " + (ALPHA.plus | without(ANY, ALNUM))
    opening = one_of(" \n([*\"'-/:—")
    behind = (BACKSLASH + one_of("([") | "$$" | opening + "$" | evidence) + formula
    ahead = formula + (BACKSLASH + one_of(")]") | "$$" | "$" + closed | evidence | one_of("^}"))
    worded = ALPHA + optional(_all_but("$\n").star + _all_but("$\n "))

    # Figures next to a sign are read with it, or they would be a sum of money.
    small, minus = numerals.number(1), read_as("-", "minus")
    amount = numerals.number(2) + optional(minus + small) + optional(MAYBE_SPACE + letter())
    signs = {"-": "minus", "/": "over", "}{": "over", "*": "times", "<": "less than", ">": "greater than"}
    signs |= {"!": "factorial", "'": "prime", "''": "double prime", "&=": "equals", "a": "A", "A": "A"}
    words = set(word_list("sentence_openers.tsv")) - {"at", "by"}  # as in "u + at" and "ax + by"
    syllable = ALPHA + one_of("aeiou") + ALPHA
    product = (
        without(ALPHA ** (2, 3), syllable, one_of([*PROSE.split(), *NAMES.split(), *words])) @ letter().plus
    )
    return [
        Rule(
            "formula_start",
            skip("$") + optional(MAYBE_SPACE + optional(minus) + amount),
            Rank.CERTAIN,
            after=opening,
            before=formula + ("$" + closed | evidence) | worded + "$" + closed | ALPHA + GAP + one_of("=^_("),
        ),
        Rule(
            "formula_end",
            optional(amount + MAYBE_SPACE) + skip(one_of(["$", "$$"])),
            Rank.CERTAIN,
            after=behind | opening + "$" + ALPHA + _all_but("$\n").star,
            before=closed,
        ),
        Rule(
            "in_formula",
            mapping(signs) | product | small + letter() | pynini.cross("&" | BACKSLASH**2, ","),
            Rank.CERTAIN,
            after=behind,
            not_after=BACKSLASH | _command(f"{TEXT} binom") + "{" + _all_but("}").star,
            before=ahead,
        ),
    ]


def _limits() -> list[Rule]:
    """The limits of sums, integrals and the like."""
    operator = _command("sum prod int iint oint bigcup bigcap") + optional(_command("limits")) | one_of("∑∏∫")
    inside = (_all_but("{}") | "{" + _all_but("{}").star + "}").star
    group = "{" + inside + "}" | ALPHA | DIGIT.plus | COMMAND
    limit = _command("lim") + optional(_command("limits"))
    atom = numerals.number(1) | letter() | mapping({r"\infty": "infinity", r"\pi": "pi"})
    whole = (atom | skip("{") + atom + skip("}")) + say("of")
    lower = operator + "_" + group
    return [
        Rule("lower_limit", read_as("_", "from"), Rank.CERTAIN, after=operator, before=group + "^"),
        Rule(
            "range_of_sum",
            read_as("_", "over") + optional(whole),
            Rank.LIKELY,
            after=operator | _command("max min"),
            not_before="^",
        ),
        Rule(
            "no_limits", mapping({r"\int": "the integral of", r"\sum": "the sum of"}), Rank.LIKELY, before=" "
        ),
        Rule("upper_limit", read_as("^", "to") + optional(whole), Rank.CERTAIN, after=lower),
        Rule("limit_as", read_as("_", "as"), Rank.LIKELY, after=limit),
        Rule(
            "approaches",
            read_as(_command("to rightarrow"), "approaches"),
            Rank.LIKELY,
            after=limit + "_{" + inside,
        ),
        Rule(
            "end_of_limits",
            read_as("}", "of"),
            after=((operator | limit) + "_{" | lower + "^{") + inside,
            not_before="^",
        ),
        Rule("base", read_as("_", "base"), Rank.LIKELY, after=_command("log")),
    ]


def _commands() -> pynini.Fst:
    rows = columns("latex_commands.tsv", "forms", "spoken")
    named = mapping((f"\\{name}", spoken) for names, spoken in rows for name in names.split())
    argument = "{" + (ALNUM | one_of("*:_-,.| ")).plus + "}"
    silent = _command(SILENT) | _command(WITH_ARGUMENT) + argument | _command("left right") + "."
    silent |= _command("begin") + "{array}" + argument
    degree = mapping({"3": "cube", "n": "nth"}) | without(DIGIT, "0", "1", "3") @ numerals.ordinal(1)
    root = read_as(one_of([r"\sqrt["]), "the") + degree + read_as(one_of("]"), "root of")
    variable = letter() | skip(BACKSLASH) + _greek()
    marked = (
        skip("{") + variable + skip("}") | MAYBE_SPACE + skip(BACKSLASH) + _greek() | skip(" ") + letter()
    )
    accented = reorder([skip(BACKSLASH) + mapping(ACCENTS), marked], [2, 1])
    return (named | pynini.cross(silent, " ") | root | _common_fraction() | accented).optimize()


def _common_fraction() -> pynini.Fst:
    """One that has a name, such as three quarters."""
    proper = one_of(f"{top}/{bottom}" for bottom in range(2, 11) for top in range(1, bottom))
    parts = skip("{") + DIGIT + pynini.cross("}{", "/") + DIGIT.plus + skip("}")
    parts |= DIGIT + pynini.cross("", "/") + DIGIT
    return skip(_command("frac dfrac tfrac")) + parts @ proper @ fraction.simple()


def _greek() -> pynini.Fst:
    return mapping((name, name) for name in ("alpha", "beta", "theta", "lambda", "mu", "sigma"))


def rules() -> list[Rule]:
    spacing = BACKSLASH + one_of(",;:!()|")
    display = BACKSLASH + one_of("[]") | _command("quad qquad")
    base = ALNUM.plus | one_of(")}]|") | NON_ASCII.plus
    raised = {r"\circ": "degrees", "T": "transpose", r"\top": "transpose", "*": "star", r"\prime": "prime"}
    marks = mapping(raised)
    in_text = skip(_command("text mathrm") + "{" + GAP) + unit(True) + skip("}")
    bars = without(byte.GRAPH, "|") + optional(_all_but("|\n") ** (0, 10) + without(byte.GRAPH, "|"))
    event = "P" + optional(_command("left")) + "(" + _all_but("()").plus
    return [
        *_delimited(),
        *_limits(),
        Rule("command", _commands(), not_after=one_of(" \n") + ALPHA ** (4, ...)),
        Rule(
            "and_fraction",
            say("and") + _common_fraction(),
            Rank.LIKELY,
            after=one_of(" $({=") + DIGIT.plus + GAP,
        ),
        Rule("spacing", pynini.cross(spacing, " ") | pynini.cross(display, ",")),
        Rule("brace", skip("{"), after=one_of("_^]") | COMMAND),
        Rule("choose", read_as("}{", "choose"), after=_command("binom") + "{" + _all_but("}").star),
        Rule(
            "sub",
            read_as("_", "sub"),
            after=ALPHA | COMMAND | one_of("})"),
            not_after="_" + ALPHA,
            before=one_of("{") | DIGIT.plus | ALPHA | COMMAND,
        ),
        Rule("raised_mark", skip("^") + (marks | skip("{") + marks + skip("}")), Rank.LIKELY, after=base),
        Rule(
            "exponent",
            read_as("^", "to the power of"),
            Rank.FALLBACK,
            after=base,
            before=optional("-") + (ALNUM.plus | one_of("{(") | COMMAND),
        ),
        Rule(
            "unit_in_text",
            in_text,
            after=(DIGIT.plus | "}") + (one_of(" ~") | BACKSLASH + one_of(", ;")).star,
        ),
        Rule(
            "absolute_value",
            read_as("|", "the absolute value of"),
            after=one_of("$({=") + GAP | _command("left") | (ALPHA.plus | one_of("+-<>")) + " ",
            before=bars + optional(_command("right")) + "|",
        ),
        Rule("given", read_as("|" | _command("mid"), "given"), Rank.LIKELY, after=event),
    ]
