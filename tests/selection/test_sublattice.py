from hypothesis import given, settings
from hypothesis import strategies as st

from wfst_tts.linguistic.lattice import Arc, Pause, Sentence, Word
from wfst_tts.selection.sublattice import open_parts
from wfst_tts.text.lattices.slots import Choice, Slot, word_graph

TOKENS = st.sampled_from([Word("a", ("A",)), Word("bc", ("B", "C")), Pause(0.1)])
WORDINGS = st.lists(st.lists(TOKENS, max_size=2).map(tuple).map(Choice), min_size=2, max_size=3)
SLOTS = st.lists(TOKENS.map(Slot.of) | TOKENS.map(Slot.of) | WORDINGS.map(tuple).map(Slot), max_size=9)


def paths(sentence, state=0):
    if state == sentence.final:
        return [frozenset()]
    leaving = [(number, arc) for number, arc in enumerate(sentence.arcs) if arc.source == state]
    return [rest | {number} for number, arc in leaving for rest in paths(sentence, arc.target)]


@settings(max_examples=200, derandomize=True, deadline=None)
@given(SLOTS)
def test_its_paths_with_what_was_left_out_are_the_lattices(slots):
    sentence = Sentence(tuple(Arc(*edge) for edge in word_graph(slots)))
    narrowed, numbers = open_parts(sentence)
    left_out = frozenset(range(len(sentence.arcs))) - set(numbers)
    assert {left_out | {numbers[arc] for arc in path} for path in paths(narrowed)} == set(paths(sentence))


def test_only_the_words_beside_a_choice_stay():
    one, two, three, four, five, six = (Word(str(at), ("A", "B")) for at in range(1, 7))
    slots = [
        Slot.of(one),
        Slot.of(two),
        Slot((Choice((three,)), Choice((four,)))),
        Slot.of(five),
        Slot.of(six),
    ]
    narrowed, _ = open_parts(Sentence(tuple(Arc(*edge) for edge in word_graph(slots))))
    assert [arc.token for arc in narrowed.arcs] == [two, three, four, five]
