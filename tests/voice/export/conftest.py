from functools import reduce
from pathlib import Path

import pynini
import pytest

from wfst_tts.cli import main
from wfst_tts.fst.layout import from_fst, paths

USERS_WORDS = """\
New York\tN UW1 Y AO1 R K
new_york\tN UW1
<eps>\tEH1 P S
<pause>\tP AO1 Z
a\\b\tB IY1
tomato\tT AH0 M AA1 T OW2
tomato\tT AH0 M EY1 T OW2\t2
Ada\tAA1 D AA0
record\tR EH1 K
"""


class Exported:
    """A folder that `voice export` wrote."""

    def __init__(self, folder):
        self.folder = folder
        self.words, self.phones = (
            pynini.SymbolTable.read_text(folder / f"{n}.syms") for n in ("words", "phones")
        )
        self.machines = [
            pynini.Fst.read(folder / f"{name}.fst") for name in ("lexicon", "context", "clusters", "units")
        ]

    def compose(self, symbols, machines):
        """A string of words through the first few machines."""
        acceptor = pynini.Fst()
        acceptor.add_states(len(symbols) + 1)
        for state, symbol in enumerate(symbols):
            assert self.words.member(symbol), symbol
            acceptor.add_arc(
                state, pynini.Arc(self.words.find(symbol), self.words.find(symbol), 0, state + 1)
            )
        return reduce(pynini.compose, self.machines[:machines], acceptor.set_start(0).set_final(len(symbols)))

    def outputs(self, symbols, machines):
        """(weight, output labels) of every path, lightest first."""
        machine = from_fst(self.compose(symbols, machines))
        return [(cost, tuple(filter(None, machine.olabel[arcs].tolist()))) for cost, arcs in paths(machine)]

    def pronunciations(self, *symbols):
        """The weight of each string of phones."""
        return {
            " ".join(self.phones.find(label).split("_")[0] for label in labels): weight
            for weight, labels in self.outputs(symbols, 1)
        }


@pytest.fixture(scope="session")
def read_export():
    return Exported


@pytest.fixture(scope="session")
def indonesian():
    return Path(__file__).parents[3] / "examples" / "indonesian"


@pytest.fixture(scope="session")
def users_lexicon(tmp_path_factory):
    path = tmp_path_factory.mktemp("lexicon") / "words.tsv"
    path.write_text(USERS_WORDS)
    return path


@pytest.fixture(scope="session")
def english(tmp_path_factory, users_lexicon):
    """The bundled voice's machines, with the user's words."""
    folder = tmp_path_factory.mktemp("cascade")
    assert main(["voice", "export", "--lexicon", str(users_lexicon), "-o", str(folder)]) == 0
    return Exported(folder)
