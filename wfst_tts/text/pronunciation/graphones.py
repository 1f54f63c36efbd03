"""Joint n-gram models as acceptors of graphones, each of which is a letter with the symbols that it spells.

A label's name in the symbol table is its letter and then its symbols, with spaces between: "x K S".
"""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

import pywrapfst

from wfst_tts.fst.escaping import text_acceptor
from wfst_tts.fst.stored import StoredAcceptor
from wfst_tts.linguistic.phones import STRESS_DIGITS
from wfst_tts.text.pronunciation.marks import split_marks
from wfst_tts.text.pronunciation.phone_table import Phones

Graphone = tuple[str, Phones]
Acceptor: TypeAlias = pywrapfst.Fst | StoredAcceptor

FORWARD, BACKWARD = "graphones", "graphones-backward"  # the name of the symbol table says how a model reads
COMPACT = "compact_acceptor"  # the OpenFst layout of a model, in three fifths of the memory of "const"
BEAM = 5.0  # nats; the mirror chooses among the model's readings that are so near its best


def graphone_symbols(inventory: Iterable[tuple[int, Graphone]], backward: bool) -> pywrapfst.SymbolTable:
    table = pywrapfst.SymbolTable(BACKWARD if backward else FORWARD)
    table.add_symbol("<eps>", 0)
    for label, (letter, said) in inventory:
        table.add_symbol(" ".join((letter, *said)), label)
    return table


def graphones_of(fst: pywrapfst.Fst) -> dict[int, Graphone]:
    """The graphone for each label, its symbols in spoken order. None, if this is no acceptor of graphones."""
    table = fst.input_symbols()
    if table is None or table.name() not in (FORWARD, BACKWARD) or fst.arc_type() != "standard":
        return {}
    return {label: (name[0], tuple(name[1:].split())) for label, name in table if label and name}


def reads_backward(fst: pywrapfst.Fst) -> bool:
    table = fst.input_symbols()
    return table is not None and table.name().endswith("-backward")


def unstressed(graphone: Graphone) -> Graphone:
    """As a mirror sees it: without stress or tone."""
    letter, said = graphone
    return letter, tuple(filter(None, map(segment, said)))


def segment(symbol: str) -> str:
    """The symbol without its stress and tone, which leaves nothing of one that is only a mark."""
    bare = split_marks(symbol).segment
    return bare.rstrip(STRESS_DIGITS) or bare


def symbol_labels(graphones: Iterable[Graphone]) -> dict[str, int]:
    """The labels by which a model's readings, and so its tiers, know the symbols."""
    return {name: label for label, name in enumerate(sorted({s for _, said in graphones for s in said}), 1)}


def one_stress(primaries: Mapping[int, int]) -> pywrapfst.Fst | None:
    """Accepts strings with exactly one primary stress, given how many each label has. None, if none has."""
    fst = pywrapfst.VectorFst()
    fst.add_states(2)
    for label, count in sorted(primaries.items()):
        for state in range(2 - count):
            fst.add_arc(state, pywrapfst.Arc(label, label, 0, state + count))
    return fst.set_start(0).set_final(1) if any(primaries.values()) else None


class GraphoneModel:
    """A model, and perhaps its mirror: a model that reads the other way and is blind to stress."""

    def __init__(self, model: Acceptor, mirror: Acceptor | None, is_primary: Callable[[str], bool]) -> None:
        graphones = graphones_of(head(model))
        self.labels = symbol_labels(graphones.values())
        self.alphabet = {letter for letter, _ in graphones.values()}
        mirrored = {g: label for label, g in graphones_of(head(mirror)).items()} if mirror else {}
        self._model = _by_word(model)
        self._mirror = _by_word(mirror) if mirror and mirrored else None
        step = -1 if reads_backward(head(model)) else 1
        self._from_letters = rewriter((ord(letter), [label]) for label, (letter, _) in graphones.items())
        self._to_symbols = rewriter(
            (label, [self.labels[symbol] for symbol in said[::step]])
            for label, (_, said) in graphones.items()
        )
        self._one_stress = one_stress({n: sum(map(is_primary, said)) for n, (_, said) in graphones.items()})
        self._to_mirror = rewriter(
            (label, [mirrored[plain]])
            for label, g in graphones.items()
            if (plain := unstressed(g)) in mirrored
        )

    def readings(self, letters: str, stressed: bool, narrow: bool) -> pywrapfst.MutableFst:
        """A lattice that writes symbols. It and the letters run in the model's direction.

        If `stressed`, each reading has one primary stress. If `narrow`, the best are kept for the mirror.
        """
        lattice = pywrapfst.compose(text_acceptor(letters, "utf8"), self._from_letters)
        if stressed and self._one_stress is not None:
            lattice = pywrapfst.compose(lattice, self._one_stress)
        lattice = pywrapfst.compose(lattice.project("output").arcsort("olabel"), self._model(letters))
        lattice.set_output_symbols(None)
        if narrow and self._mirror is not None and lattice.num_states():
            best = pywrapfst.reverse(lattice.prune(weight=BEAM).rmepsilon())
            plain = pywrapfst.compose(best, self._to_mirror).arcsort("olabel")
            weighed = pywrapfst.reverse(
                pywrapfst.compose(plain, self._mirror(letters[::-1])).project("input")
            )
            lattice = weighed if weighed.num_states() > 1 else lattice
        return pywrapfst.compose(lattice, self._to_symbols)


def head(model: Acceptor) -> pywrapfst.Fst:
    """An FST with the model's symbol tables."""
    return model.head if isinstance(model, StoredAcceptor) else model


def _by_word(model: Acceptor) -> Callable[[str], pywrapfst.Fst]:
    """As much of the model as a word's letters can reach: some hundreds of states, if it is on disk."""
    labels: dict[str, list[int]] = {}
    for label, (letter, _) in graphones_of(head(model)).items():
        labels.setdefault(letter, []).append(label)
    if isinstance(model, StoredAcceptor):
        return lambda letters: model.paths([labels.get(letter, []) for letter in letters])
    return lambda _: model


def rewriter(rules: Iterable[tuple[int, list[int]]]) -> pywrapfst.MutableFst:
    """The transducer that rewrites each label of a string as the labels of any of its rules."""
    fst = pywrapfst.VectorFst()
    home, free = fst.add_state(), pywrapfst.Weight.one("tropical")
    for label, written in rules:
        states = [home, *(fst.add_state() for _ in written[1:]), home]
        for at, output in enumerate(written or [0]):
            fst.add_arc(states[at], pywrapfst.Arc(0 if at else label, output, free, states[at + 1]))
    return fst.set_start(home).set_final(home).arcsort()
