"""Web and e-mail addresses, files and paths, handles and hashtags."""

import pynini

from wfst_tts.text.rules import Rule, mapping, one_of, optional, read_as, skip

from . import numerals
from .alphabet import (
    ALNUM,
    ALPHA,
    ANY,
    DIGIT,
    LOWER,
    UPPER,
    any_case,
    as_word,
    letter,
    without,
    word_list,
)
from .capitals import CONSONANT

SPELT = "io ai uk ca de fr au es eu ie se fi za us edu api url ui id py ini usr etc exe iso apk avi faq ibm"
WORDY_ENDINGS = "at be in is it me no to us"  # which need two dots to make an address
SAID = {
    "gmail": "G mail",
    "jpg": "jay peg",
    "jpeg": "jay peg",
    "json": "jason",
    "docx": "doc X",
    "xyz": "X Y Z",
}
MARKS = {
    ".": "dot", "/": "slash", "-": "dash", "_": "underscore", "+": "plus", ":": "colon", "?": "question mark",
    "=": "equals", "&": "and", "#": "hash", "%": "percent", "~": "tilde", "@": "at", "\\": "backslash",
}  # fmt: skip


def _marks(marks: str) -> pynini.Fst:
    return mapping({mark: MARKS[mark] for mark in marks})


def _segment() -> pynini.Fst:
    """Letters and digits between two marks. Letters are a word if they can be one."""
    spelt = (CONSONANT.plus | ALPHA | one_of(SPELT.split())).optimize()
    letters = spelt @ letter().plus | mapping(SAID) | as_word(without(ALPHA.plus, spelt, one_of(SAID)))
    short = without(DIGIT ** (1, 2), "0" + DIGIT)
    figures = short @ numerals.cardinal(1) | without(DIGIT.plus, short) @ numerals.digits()
    return (
        letters + (figures + letters).star + optional(figures)
        | figures + (letters + figures).star + optional(letters)
    ).optimize()


def rules() -> list[Rule]:
    segment = _segment()
    # One machine reads them all; what differs is the shape that each must have.
    reader = (optional(segment) + (_marks("".join(MARKS)) + optional(segment)).star).optimize()
    label = ALNUM.plus + (one_of("-_") + ALNUM.plus).star
    host = label + ("." + label).star
    ending = one_of(word_list("domains.tsv")) | one_of(
        ["mp3", "mp4", "COM", "ORG", "NET", "GOV", "EDU", "PDF", "TXT"]
    )
    path = optional(":" + DIGIT.plus) + optional(
        "/" + (ALNUM | one_of("./-_+:?=&#%~@")).star + ALNUM | "?" + (ALNUM | one_of("=&")).star + ALNUM
    )
    scheme = any_case("http https ftp sftp ssh file git ws wss") + "://"
    url = (scheme + optional("/") | any_case("www") + ".") + host + path | host + "." + ending + path
    url |= label + ("." + label).plus + "." + one_of(WORDY_ENDINGS.split()) + path
    url |= host + "." + LOWER**2 + "/" + label | "localhost:" + DIGIT.plus + path
    email = ALNUM.plus + (one_of(".-_+") + ALNUM.plus).star + "@" + host + "." + ALPHA.plus
    name = optional(".") + host
    file_path = optional(one_of(["~", ".", ".."])) + ("/" + name) ** (2, ...) | one_of(["~/", "./"]) + name
    file_path |= UPPER + ":" + (one_of("\\") + name).plus
    shapes = (url | email | file_path).optimize()
    address = ((ANY.star + ALNUM) @ reader + optional(skip("/"))).optimize()
    return [
        Rule("web", address, shape=shapes + optional("/"), not_after=ALNUM.plus + optional("/")),
        Rule("extension", ("." + ending).optimize() @ reader, after=one_of(" (*")),
        Rule("hashtag", read_as("#", "hashtag"), before=ALPHA.plus, not_after=ALNUM.plus | "#"),
    ]
