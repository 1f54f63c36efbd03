from itertools import combinations, pairwise
from pathlib import Path

import pynini
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wfst_tts.authoring.templates import start
from wfst_tts.errors import GrammarError
from wfst_tts.linguistic.lattice import Pause, Strength, Word
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.prosody.breaks import LONGEST_UNBROKEN, decisions, length_cost

LONG = (
    "The old fisherman walked along the harbour every morning because he wanted to watch the boats come in."
)
INDONESIAN = Path(__file__).parents[3] / "examples" / "indonesian"


@pytest.fixture(scope="module")
def english():
    return FrontEnd()


def phrases(sentences):
    tokens = (token for sentence in sentences for token in sentence.first_choice())
    said = " ".join(token.text if isinstance(token, Word) else "|" for token in tokens)
    return [phrase.split() for phrase in said.split("|")[:-1]]


@given(st.lists(st.tuples(st.integers(5, 9), st.floats(-4, 2)), min_size=8, max_size=8))
def test_breaks_and_their_weights_agree_with_brute_force(words):
    sizes, log_odds = [size for size, _ in words], [odds for _, odds in words[:-1]]
    assert sum(sizes) > LONGEST_UNBROKEN

    def cost(gaps):
        lengths = (sum(sizes[start:end]) for start, end in pairwise((0, *sorted(gaps), len(sizes))))
        return sum(map(length_cost, lengths)) - sum(log_odds[gap - 1] for gap in gaps)

    def subsets(gaps):
        return (set(some) for count in range(len(gaps) + 1) for some in combinations(gaps, count))

    decided = decisions(sizes, log_odds)
    best = {gap for gap, decision in decided.items() if decision.pause}
    assert cost(best) == pytest.approx(min(map(cost, subsets(range(1, len(sizes))))))
    for changed in subsets([gap for gap, decision in decided.items() if decision.opposite is not None]):
        weight = sum(decided[gap].opposite for gap in changed)
        assert cost(best ^ changed) - cost(best) == pytest.approx(weight, abs=0.03)


def test_a_long_stretch_is_broken_at_its_clause_in_text_ssml_and_acceptors(english):
    for found in english.sentences(LONG), english.sentences(LONG, True), english.acceptor(pynini.accep(LONG)):
        assert [phrase[0] for phrase in phrases(found)] == ["the", "because"]


def test_a_short_sentence_is_offered_no_pause(english):
    (sentence,) = english.sentences("We walked along the shore and watched the small boats.")
    others = [arc.token for arc in sentence.arcs if not isinstance(arc.token, Word)]
    assert [pause.strength for pause in others] == [Strength.SENTENCE]


def test_every_pause_has_its_strength(english):
    sentences = english.sentences("One (two) three, four; five. Six.\n\nSeven")
    pauses = [t for sentence in sentences for t in sentence.first_choice() if isinstance(t, Pause)]
    assert [pause.strength for pause in pauses] == [1, 1, 2, 3, 4, 4, 5, 4]


def test_a_copied_pack_has_the_models_and_one_without_them_uses_its_word_classes(english, tmp_path):
    start(tmp_path / "en", "en")
    assert list(FrontEnd(tmp_path / "en").sentences(LONG)) == list(english.sentences(LONG))
    manifest = tmp_path / "en" / "pack.toml"
    manifest.write_text(manifest.read_text().partition("[prosody]")[0])
    (sentence,) = FrontEnd(tmp_path / "en").sentences(LONG)
    assert [phrase[0] for phrase in phrases([sentence])] == ["the", "because"]
    assert {arc.token.prominence for arc in sentence.arcs if isinstance(arc.token, Word)} == {None}


def test_a_pack_without_word_classes_breaks_after_long_words():
    text = "Kami berjalan di sepanjang pantai setiap pagi dan melihat perahu nelayan yang datang dari laut."
    found = phrases(FrontEnd(INDONESIAN).sentences(text))
    assert len(found) > 1
    assert all(len(phrase) > 2 and phrase[-1] not in ("di", "dan", "yang", "dari") for phrase in found)


def test_a_bad_weight_is_reported_with_its_line(tmp_path):
    start(tmp_path / "pack")
    (tmp_path / "pack" / "breaks.tsv").write_text("feature\tweight\nbias\t-2\nnext kaj\tnan\n")
    with pytest.raises(GrammarError, match=r"breaks\.tsv:3: the weight must be a number"):
        list(FrontEnd(tmp_path / "pack").sentences("saluton " * 12))
