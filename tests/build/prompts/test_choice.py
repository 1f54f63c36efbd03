import random
import textwrap
from pathlib import Path

import pytest

from wfst_tts.build.prompts.candidates import readable
from wfst_tts.build.prompts.choice import choose_prompts
from wfst_tts.build.prompts.needs import Level, count_needs
from wfst_tts.text.domains.lists import is_list
from wfst_tts.text.frontend import FrontEnd

SENTENCES = (Path(__file__).parents[3] / "benchmarks/sentences.txt").read_text().splitlines()
PROSE = textwrap.fill(" ".join(SENTENCES[:40]), 60)


@pytest.fixture(scope="module")
def english():
    return FrontEnd()


def held(texts, front_end, *levels):
    found = count_needs(readable(texts, front_end).values(), front_end.phones)
    return {need for need in found if need[0] in levels}


def test_the_first_prompts_hold_more_than_as_many_drawn_by_chance(english):
    chosen = choose_prompts("\n".join(SENTENCES[:80]), english, count=8).sentences
    drawn = [random.Random(seed).sample(SENTENCES[:80], 8) for seed in range(3)]
    assert all(
        len(held(chosen, english, Level.DIPHONE)) > len(held(d, english, Level.DIPHONE)) for d in drawn
    )


def test_one_lack_does_not_draw_all_the_best_prompts(english):
    alike = [f"The azure mirage enjoys {word} huge choices." for word in ("two", "ten", "its", "our", "his")]
    chosen = choose_prompts("\n".join([*alike, *SENTENCES[:20]]), english, count=4).sentences
    assert len(set(chosen) & set(alike)) == 1


def test_a_list_has_each_word_recorded_in_each_of_its_places(english):
    lines = ["Go to York.", "Go to Leeds.", "York, please.", "York, go to Leeds.", "Go to York?", "York."]
    chosen = choose_prompts("\n".join([*lines, "Go to York, please."]), english).sentences
    assert {"Go to York.", "Go to York?", "York."} <= set(chosen) and len(chosen) < 7
    assert held(chosen, english, Level.WORD) >= held(lines, english, Level.WORD)


def test_prompts_fill_what_a_corpus_lacks(command, copy_corpus, tmp_path):
    rows = copy_corpus(tmp_path / "corpus", 60)
    rare = '"Measure the beige garage," she said.'
    (tmp_path / "text").write_text("\n".join([*SENTENCES[:20], rare, "Привет мир.", *rows.values()]))
    status, output, error = command("voice", "prompts", tmp_path / "text", "--corpus", tmp_path / "corpus")
    assert status == 0 and rare in output and set(output.splitlines()) <= {rare, *SENTENCES}
    assert "phones still missing: none" in error


def test_a_voice_is_not_asked_for_what_it_has(command, small_path, small_voice, tmp_path):
    recorded = list(small_voice.recordings.values())
    near_copies = [f"And {text}" for text in recorded[:10]]
    (tmp_path / "text").write_text("\n".join([*recorded[:10], *near_copies, *SENTENCES[:10]]))
    status, output, _ = command("voice", "prompts", tmp_path / "text", "--voice", small_path, "-n", 5)
    assert status == 0 and len(chosen := set(output.splitlines())) == 5 and chosen <= set(SENTENCES)


def test_wrapped_prose_gives_its_whole_sentences(command, tmp_path):
    (tmp_path / "text").write_text(PROSE)
    assert command("voice", "prompts", tmp_path / "text", "-n", 15, "-o", tmp_path / "out")[0] == 0
    chosen = (tmp_path / "out").read_text().splitlines()
    assert len(set(chosen)) == 15 and set(chosen) <= set(SENTENCES)


def test_prose_is_covered_by_its_diphones(english):
    chosen = choose_prompts(PROSE, english).sentences
    assert held(chosen, english, Level.DIPHONE) == held(SENTENCES[:40], english, Level.DIPHONE)


def test_a_list_is_told_from_prose():
    assert is_list("\n".join(SENTENCES)) and is_list("\n".join(SENTENCES).lower())
    assert is_list("press one\npress two\nplease hold\n")
    assert not is_list(PROSE) and not is_list("\n\n".join([PROSE.replace("\n", " ")] * 3))


def test_a_text_without_sentences_is_an_error(command, tmp_path):
    (tmp_path / "text").write_text("...")
    status, _, error = command("voice", "prompts", tmp_path / "text")
    assert status == 1 and "no readable sentence" in error
