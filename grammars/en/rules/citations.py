"""Citation marks and editors' notes in square brackets, which are not spoken. An index or a list is."""

from wfst_tts.text.rules import Rule, one_of, optional, skip

from .alphabet import ALNUM, ALPHA, ANY, DASH, DIGIT, GAP, LOWER, NON_ASCII, any_case, without

NOTES = (
    "citation needed", "clarification needed", "better source needed", "full citation needed", "page needed",
    "failed verification", "verification needed", "dead link", "permanent dead link", "needs update",
    "update", "edit", "edit source", "when?", "who?", "which?", "where?", "why?", "by whom?",
    "according to whom?", "original research?", "unreliable source?", "dubious – discuss",
)  # fmt: skip
# Names that are indexed in programs.
ARRAYS = "arr array args argv buf data items list lst matrix nums parts row shape str vec xs"
# After these, a number in brackets is a part of the sentence: "see [3]", "returns [1, 2]".
GOVERNING = """see in of by from to with and or is are be as like than the a an ref ref. reference references
array list vector tuple interval range set shape index input output return returns gives prints get becomes
press type enter option over on into"""


def rules() -> list[Rule]:
    left, right = one_of("["), one_of("]")
    number = without(DIGIT, "0") + DIGIT ** (0, 2)
    numbers = (number + (("," + GAP | DASH) + number).star).optimize()
    mark = left + (numbers | LOWER) + right
    note = left + (one_of(NOTES) | one_of(["note ", "nb ", "n "]) + number | "^" + ALNUM.plus) + right
    note |= "【" + DIGIT + without(ANY, "\n") ** (0, 3) + optional("†" + (ALNUM | one_of("-._ ")).plus) + "】"
    code = one_of(" \n(") + ALPHA | one_of(ARRAYS.split()) | one_of("_`") + (ALNUM | ".").plus
    indexed = code + (left + ALNUM.plus + right).star
    ended = (ALNUM | NON_ASCII).plus | one_of(".,;:!?)]\"'%*_")
    return [
        Rule("note", skip(note), not_before="("),
        Rule(
            "citation",
            skip(mark.plus),
            after=ended,
            not_after=indexed,
            not_before="(" | GAP + "=" | LOWER.plus,
        ),
        Rule(
            "spaced_citation",
            skip(left + numbers + right + (optional(", ") + left + numbers + right).star),
            after=(ALNUM.plus | one_of('.)"%')) + " ",
            not_after=(any_case(GOVERNING) | one_of(" \n") + ALPHA) + " ",
            not_before="(" | GAP + one_of("=+*"),
        ),
    ]
