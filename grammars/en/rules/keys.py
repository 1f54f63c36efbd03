"""The keys of a keyboard: "Ctrl+Alt+Del", "PgDn"."""

from wfst_tts.text.rules import Rank, Rule, mapping, one_of, optional, read_as

from .alphabet import ALNUM, GAP, any_case, columns

MODIFIERS = "ctrl control alt shift cmd command option opt fn meta super win"


def rules() -> list[Rule]:
    rows = columns("keys.tsv", "forms", "spoken", "doubtful", optional=1)
    sure = mapping((form, name) for forms, name, doubtful in rows if not doubtful for form in forms.split())
    doubtful = mapping((form, name) for forms, name, doubtful in rows if doubtful for form in forms.split())
    combined = any_case(MODIFIERS) + (GAP + "+" + GAP | "-")
    pressed = (
        any_case("press presses pressing hit tap hold")
        + optional(" the")
        + " "
        + optional(one_of("`<*").plus)
    )
    return [
        Rule("key", sure),
        Rule("pressed_key", doubtful, Rank.LIKELY, after=combined | pressed),
        Rule("named_key", doubtful, before=" key" | "+" + ALNUM.plus),
        Rule("key_a", read_as(one_of("aA"), "A"), Rank.FALLBACK, after=combined),
    ]
