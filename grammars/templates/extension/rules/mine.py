"""A class of rules, which run with the inherited ones. A file named as an inherited class replaces it."""

from wfst_tts.text.rules import Rule, SayAs


def rules() -> list[Rule | SayAs]:
    # To read "Q3" as "quarter three", import `parent` and `read_as` too, and return:
    #   [Rule("quarter", read_as("Q", "quarter") + parent.cardinal())]
    return []
