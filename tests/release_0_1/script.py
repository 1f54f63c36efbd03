"""Text-to-text rules, applied before the built-in ones. Use them with --grammar."""

import pynini
from pynini.lib import byte


def rules() -> list[pynini.Fst]:
    """The stages, in order."""
    # A bare mapping rewrites whole words and phrases wherever they occur.
    # A weight marks another wording, which the voice may prefer: the higher, the less likely.
    terms = pynini.string_map(
        [
            ("SQL", "sequel"),
            ("ETA", "estimated arrival"),
            ("ETA", "expected arrival", "0.5"),
        ]
    )
    # A context-dependent rule sees the whole line: here, "Pl." before a number.
    platform = pynini.cdrewrite(pynini.cross("Pl.", "platform"), "", " " + byte.DIGIT, byte.BYTE.star)
    return [terms, platform]
