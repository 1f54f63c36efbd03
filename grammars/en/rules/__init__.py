"""English text normalisation: one class of token a file, each with its tables and its test cases beside it."""

from wfst_tts.text.rules import Rule, SayAs

from . import cardinal

CLASSES = (cardinal,)


def rules() -> list[Rule | SayAs]:
    return [rule for token_class in CLASSES for rule in token_class.rules()]
