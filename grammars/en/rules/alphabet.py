"""Characters, and the small pieces of context that every class uses."""

from collections.abc import Iterable
from pathlib import Path

import pynini
from pynini.lib import byte

from wfst_tts.text.rules import mapping, one_of, optional, skip
from wfst_tts.text.tables import read_table

HERE = Path(__file__).parent

DIGIT, UPPER, LOWER, ALPHA, ANY = byte.DIGIT, byte.UPPER, byte.LOWER, byte.ALPHA, byte.BYTE
SPACE = skip(" ")
SPACE_OR_WRAP = skip(pynini.union(" ", "\n", " \n"))
MAYBE_SPACE = optional(SPACE)
DOT = optional(skip("."))
DASH = one_of(["-", "–", "‒"])
ALNUM = byte.ALNUM
LETTER = (ALPHA | one_of("áàâäåçéèêëíïñóôöøúü")).optimize()
NON_ASCII = pynini.difference(ANY, byte.GRAPH | byte.SPACE).optimize()
GREEK = one_of("αβγδεζηθικλμνξπρστυφχψωΔΣΩ")
CAPITALISED = (UPPER + LOWER + LETTER.star).optimize()
CURRENCY_SIGN = one_of("$£€¥₹₩")
GAP = optional(" ")
LINE_START = "\n" + pynini.closure(" ")

# Weights of wordings that a listener accepts as readily as the first choice, and of rarer ones.
ALSO_SAID = 0.7
SELDOM_SAID = 1.5

CONVENTIONS = {"and": ("sometimes", "always"), "dates": ("month first", "day first")}


def columns(name: str, *names: str, optional: int = 0) -> list[tuple[str, ...]]:
    """The rows of a table in this folder."""
    return [row.cells for row in read_table(HERE / name, names, optional)]


def chosen(convention: str) -> str:
    """The choice that conventions.tsv makes. Without a row it is the first."""
    choices = {}
    for row in read_table(HERE / "conventions.tsv", ("convention", "choice")):
        name, choices[name] = row.cells
        if choices[name] not in CONVENTIONS.get(name, ()):
            known = "; ".join(f"{key}: {' or '.join(values)}" for key, values in CONVENTIONS.items())
            raise row.error(f"the conventions and their choices are {known}")
    return choices.get(convention, CONVENTIONS[convention][0])


def symbol_names() -> pynini.Fst:
    """Reads a punctuation mark or a sign as its name."""
    rows = columns("names.tsv", "written", "name")
    return mapping((sign, name) for sign, name in rows if len(sign) == 1 and not sign.isalnum())


def word_list(name: str) -> list[str]:
    """The words of a list in this folder, which may have several on a line."""
    return [word for (line,) in columns(name, "word") for word in line.split()]


def cases(written: str) -> list[str]:
    """As written, capitalised, and in capitals."""
    return list(dict.fromkeys((written, written[0].upper() + written[1:], written.upper())))


def any_case(words: str | Iterable[str]) -> pynini.Fst:
    """Any of the words, which one string may hold with spaces between, in any of its `cases`."""
    return one_of(
        form for word in (words.split() if isinstance(words, str) else words) for form in cases(word)
    )


def any_case_mapping(rows: Iterable[tuple[str, ...]]) -> pynini.Fst:
    """Reads each row's first cell, in any of its `cases`, as its second."""
    return mapping((form, row[1]) for row in rows for form in cases(row[0]))


def letter() -> pynini.Fst:
    """One letter of either case, by its name."""
    return mapping((form, name) for name in "ABCDEFGHIJKLMNOPQRSTUVWXYZ" for form in (name, name.lower()))


def capital() -> pynini.Fst:
    """One capital, by its name."""
    return UPPER @ letter()


def as_word(acceptor: pynini.Fst) -> pynini.Fst:
    """Passes what `acceptor` accepts on to the lexicon, as a word of its own."""
    return pynini.cross("", " ") + acceptor + pynini.cross("", " ")


def without(acceptor: pynini.Fst, *exceptions: pynini.Fst | str) -> pynini.Fst:
    """What `acceptor` accepts and none of the exceptions does."""
    return pynini.difference(acceptor, pynini.union(*exceptions).optimize()).optimize()


def written_side(fst: pynini.Fst) -> pynini.Fst:
    """The acceptor of what `fst` reads."""
    return pynini.arcmap(fst, map_type="rmweight").project("input").optimize()


def plural_noun() -> pynini.Fst:
    """A guess at a noun that a number counts: it ends in "s" and is no function word, or is irregular."""
    others = "as is was has his its this thus plus less unless does yes us across perhaps always means says"
    verbs = "starts ends opens closes leaves arrives departs expires remains seems appears shows works"
    irregular = one_of(["people", "men", "women", "children", "feet", "staff", "percent", "square"])
    return without(LOWER.plus + "s" | irregular, one_of(f"{others} {verbs}".split()))


def name_word() -> pynini.Fst:
    """A capitalised word that is unlikely to be the first of a sentence."""
    openers = [word.capitalize() for word in word_list("sentence_openers.tsv")]
    return without(UPPER + LETTER.star, one_of(openers))


def article() -> pynini.Fst:
    """On the left of an amount that describes a noun, and so is singular: "a five dollar bill"."""
    return any_case("a an the this that his her its my our their your each every") + " "


def noun_ahead() -> pynini.Fst:
    """On the right of such an amount."""
    return one_of(" -") + without(
        ALPHA.plus,
        one_of([*word_list("sentence_openers.tsv"), "I", "per", "of", "will", "went", "spent", "left"]),
        LOWER.plus + "ed",
    )


def first_of(preferred: pynini.Fst, otherwise: pynini.Fst) -> pynini.Fst:
    """Reads with `otherwise` only what `preferred` cannot read."""
    return preferred | without(ANY.star, written_side(preferred)) @ otherwise
