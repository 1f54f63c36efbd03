"""G2P models as Phonetisaurus writes them: transducers from clusters of letters to clusters of phones."""

from collections.abc import Callable

import pywrapfst

from wfst_tts.fst.escaping import text_acceptor
from wfst_tts.text.pronunciation.graphones import one_stress, rewriter, symbol_labels

_JOIN, _SKIP = "|", "_"  # as in c|h and K|S; and what a silent letter writes
_EDGES = {"<s>", "</s>", "<phi>"}  # on the arcs of its early versions' models


def is_phonetisaurus(fst: pywrapfst.Fst) -> bool:
    inputs, outputs = fst.input_symbols(), fst.output_symbols()
    if inputs is None or outputs is None or fst.arc_type() != "standard":
        return False
    return outputs.member(_SKIP) and (inputs.member(_JOIN) or inputs.member(_SKIP))


class PhonetisaurusModel:
    """It is composed between a speller of its clusters and a reader of them, and is not changed."""

    def __init__(self, fst: pywrapfst.Fst, is_primary: Callable[[str], bool]) -> None:
        spelt, said = (
            {label: _parts(name) for label, name in table or () if label}
            for table in (fst.input_symbols(), fst.output_symbols())
        )
        # Its decoder inserts no phones, so a cluster without letters is never read.
        spellings = {label: "".join(letters) for label, letters in spelt.items() if letters}
        spellings |= {label: "" for label, name in fst.input_symbols() or () if name in _EDGES}
        self._fst = fst
        self.labels = symbol_labels(("", symbols) for symbols in said.values())
        self._capitals = "".join(spellings.values()).isupper()  # as a model of the CMU dictionary may read
        self.alphabet = set("".join(spellings.values()).lower())
        self._from_letters = rewriter((n, [*map(ord, letters)]) for n, letters in spellings.items()).invert()
        self._to_symbols = rewriter((n, [self.labels[s] for s in symbols]) for n, symbols in said.items())
        self._one_stress = one_stress({label: is_primary(symbol) for symbol, label in self.labels.items()})

    def readings(self, letters: str, stressed: bool, narrow: bool) -> pywrapfst.MutableFst:
        """A lattice that writes symbols. If `stressed`, each reading has one primary stress."""
        word = text_acceptor(letters.upper() if self._capitals else letters, "utf8")
        lattice = pywrapfst.compose(pywrapfst.compose(word, self._from_letters).arcsort("olabel"), self._fst)
        lattice = pywrapfst.compose(lattice.set_output_symbols(None), self._to_symbols)
        return pywrapfst.compose(lattice, self._one_stress) if stressed and self._one_stress else lattice


def _parts(cluster: str) -> tuple[str, ...]:
    return tuple(part for part in cluster.split(_JOIN) if part not in {"", _SKIP, *_EDGES})
