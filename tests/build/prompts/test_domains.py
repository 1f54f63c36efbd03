from collections import Counter
from itertools import product
from pathlib import Path

import pynini
import pytest

from wfst_tts import SpeechWarning, TextError
from wfst_tts.build.prompts.candidates import pack_script, readable
from wfst_tts.build.prompts.choice import choose_prompts
from wfst_tts.build.prompts.needs import Level, count_needs
from wfst_tts.text.domains.reading import read_domain
from wfst_tts.text.domains.sentences import DomainSentences
from wfst_tts.text.frontend import FrontEnd

TOWNS = ["Leeds", "Bath", "Hull", "Ely", "New York"]
DIGITS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]


@pytest.fixture(scope="module")
def english():
    return FrontEnd()


@pytest.fixture
def grammar(tmp_path):
    def read(rules):
        (tmp_path / "g.jsgf").write_text(f"{rules} <town> = {'|'.join(TOWNS)}; <digit> = {'|'.join(DIGITS)};")
        return read_domain(tmp_path / "g.jsgf")

    return read


def held(texts, front_end):
    found = count_needs(readable(texts, front_end).values(), front_end.phones)
    return {need for need in found if need[0] in (Level.WORD, Level.DIPHONE)}


def test_a_few_prompts_hold_all_that_every_sentence_does(english, grammar):
    domain = grammar(
        'public <a> = [Go to] <town> ["," then <town>] "." | (Where is | Is it in) <town> "?"'
        '| (May | Gate) (1 | 2 | 22) ".";'
    )
    every = [
        *(
            f"{go}{a}{then}."
            for go, a, then in product(["", "Go to "], TOWNS, ["", *(f", then {b}" for b in TOWNS)])
        ),
        *(f"{opening} {town}?" for opening, town in product(["Where is", "Is it in"], TOWNS)),
        *(f"{word} {number}." for word, number in product(["May", "Gate"], [1, 2, 22])),
    ]
    prompts = choose_prompts(domain, english).sentences
    assert set(prompts) <= set(every) and len(prompts) < len(every) * 0.6
    assert held(prompts, english) == held(every, english)


def test_a_million_million_sentences_need_few_prompts(english, grammar):
    prompts = choose_prompts(grammar(f"public <a> = {'<digit> ' * 12};"), english).sentences
    words = [prompt.split() for prompt in prompts]
    assert len(prompts) <= 25 and {len(each) for each in words} == {12}
    for place in slice(1), slice(1, -1), slice(-1, None):
        assert {word for each in words for word in each[place]} == set(DIGITS)


def test_numbers_are_covered_by_their_words_and_not_one_by_one(english):
    digit = pynini.union(*"0123456789")
    domain = "Pay " + pynini.union(*"123456789") + digit**2 + "," + digit**3 + "."
    prompts = choose_prompts(domain.optimize(), english).sentences
    said = [[word.text for word in each.words if word] for each in readable(prompts, english).values()]
    assert {*DIGITS[1:], "thirteen", "ninety", "hundred", "thousand"} <= {words[-1] for words in said}
    assert len(prompts) < 80


def test_a_cyclic_acceptor_has_its_words_first_in_the_middle_and_last(english):
    prompts = choose_prompts(pynini.union("red ", "blue ").closure().optimize(), english).sentences
    for place in slice(1), slice(1, -1), slice(-1, None):
        assert {word for each in prompts for word in each.split()[place]} == {"red", "blue"}


def test_only_what_is_lacking_is_asked_for(english, grammar):
    first = choose_prompts(domain := grammar('public <a> = From <town> to <town> ".";'), english).sentences
    assert choose_prompts(domain, english, recorded=first).sentences == []
    wider = grammar('public <a> = From <town> to (<town> | Perth) ".";')
    [more] = choose_prompts(wider, english, recorded=first).sentences
    assert more.endswith("to Perth.")


def test_a_count_is_met_and_leaves_nothing_lacking_if_it_can(english, grammar):
    domain = grammar('public <a> = From <town> to <town> at <digit> ".";')
    fewest, more = (choose_prompts(domain, english, count=count).sentences for count in (None, 30))
    assert len(set(more)) == 30 > len(fewest) and held(more, english) == held(fewest, english)
    assert len(choose_prompts(domain, english, count=3).sentences) == 3


def test_sentences_that_cannot_be_read_are_told_of(english, grammar):
    with pytest.warns(SpeechWarning, match="left out 1 .*Go to 東京"):
        assert len(choose_prompts(grammar("public <a> = Go to (<town> | 東京);"), english).sentences) == 5


def test_a_sample_follows_the_weights(english, grammar):
    drawn = Counter(
        DomainSentences(grammar("public <a> = /9/ yes | /1/ <digit>;"), english.normalizer).sample(2000)
    )
    assert drawn["yes"] / 2000 == pytest.approx(0.9, abs=0.04) and set(drawn) == {"yes", *DIGITS}


def test_with_no_domain_the_prompts_are_the_packs_script(command, english):
    script = pack_script(english.pack)
    status, output, error = command("voice", "prompts", "-n", 20)
    assert status == 0 and output.splitlines() == script[:20] and "phones still missing: none" in error
    assert len(set(script)) == len(script) > 800


def test_a_pack_without_a_script_says_what_to_give():
    with pytest.raises(TextError, match="no script of its own; give a text"):
        choose_prompts(None, FrontEnd(Path(__file__).parents[3] / "examples/indonesian"))


def test_the_tutorial_shows_the_example_grammar():
    root = Path(__file__).parents[3]
    assert (root / "examples/clinic.jsgf").read_text() in (
        root / "docs/tutorials/announcements.md"
    ).read_text()
