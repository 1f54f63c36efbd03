"""Any one set of a table of spelling rules, such as the feminine cardinals or the years."""

from pathlib import Path

import pynini

from wfst_tts.errors import GrammarError
from wfst_tts.text.numerals.notation import NEGATIVE, Substitution, read_spelling
from wfst_tts.text.numerals.whole import WholeNumbers, union, write


class NumberSets:
    """The sets of a table that `number_words` reads. `names` has them in order.

    `minus` is the words before a negative number. It is empty unless the table says them all there.
    """

    def __init__(self, path: Path) -> None:
        sets = read_spelling(path)
        self.names = list(sets)
        self._path, self._numbers = path, WholeNumbers(sets)
        negative = sets[self.names[0]].special.get(NEGATIVE)
        match negative and negative.body:
            case (str(words), Substitution()):
                self.minus = words.strip()
            case _:
                self.minus = ""

    def words(self, name: str, numbers: range) -> pynini.Fst:
        """Reads those of `numbers` that the set has words for, in plain digits without leading zeros."""
        if name not in self.names:
            raise GrammarError(f"{self._path}: it has no set {name!r}; the sets are: {', '.join(self.names)}")
        by_width = (
            (width, range(max(numbers.start, 10**width // 10 * (width > 1)), min(numbers.stop, 10**width)))
            for width in range(1, len(str(numbers.stop)) + 1)
        )
        spelled = union(self._numbers.spelled(name, width, some) for width, some in by_width if some)
        return write(" ") + spelled + write(" ")
