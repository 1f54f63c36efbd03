"""From written text to spoken words. Whatever no rule matches is a plain word.

The words are in the tables beside this file, and each table's first lines explain it.
"""

from wfst_tts.text.rules import Rule, SayAs

from . import cardinal, measure, patterns, symbols

CLASSES = (cardinal, patterns, measure, symbols)


def rules() -> list[Rule | SayAs]:
    made = (rule for module in CLASSES for rule in module.rules())
    return [rule for rule in made if rule.fst.copy().connect().num_states()]  # a table may be empty
