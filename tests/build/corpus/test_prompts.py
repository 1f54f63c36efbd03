import random
import textwrap
from collections import Counter
from pathlib import Path

from wfst_tts.build.corpus.coverage import best_prompts

SENTENCES = (Path(__file__).parents[3] / "benchmarks/sentences.txt").read_text().splitlines()


def test_what_is_new_comes_first_and_more_of_it_than_by_chance():
    draw = random.Random(0)
    sentences = [
        Counter((draw.choice("abcdefgh"), draw.choice("abcdefgh")) for _ in range(8)) for _ in range(200)
    ]
    held = Counter(sentences[0])
    picks = list(best_prompts(sentences, held))
    assert sorted(number for number, _ in picks) == list(range(200))
    new = [number for number, times in picks if times == 0]
    assert 0 not in new and new == [number for number, _ in picks[: len(new)]]
    everything = set().union(*sentences)
    assert set(held).union(*(sentences[number] for number in new)) == everything
    assert len(set().union(*sentences[: len(new) + 1])) < 0.9 * len(everything)


def test_prompts_fill_what_a_corpus_lacks(command, copy_corpus, tmp_path):
    rows = copy_corpus(tmp_path / "corpus", 60)
    rare = '"Measure the beige garage," she said.'
    (tmp_path / "text").write_text(
        "\n".join([*SENTENCES[:20], rare, "Привет мир.", "No.", "Zhivago Joyce", *rows.values()])
    )
    status, output, error = command("voice", "prompts", tmp_path / "text", "--corpus", tmp_path / "corpus")
    chosen = output.splitlines()
    assert status == 0 and chosen[0] == rare and set(chosen[1:]) <= set(SENTENCES)
    assert "the text has 0 more; phones still missing: none" in error


def test_wrapped_prose_gives_its_whole_sentences(command, tmp_path):
    (tmp_path / "text").write_text(textwrap.fill(" ".join(SENTENCES[:40]), 60))
    assert command("voice", "prompts", tmp_path / "text", "-n", 15, "-o", tmp_path / "out")[0] == 0
    chosen = (tmp_path / "out").read_text().splitlines()
    assert len(set(chosen)) == 15 and set(chosen) <= set(SENTENCES)


def test_a_text_without_sentences_is_an_error(command, tmp_path):
    (tmp_path / "text").write_text("...")
    status, _, error = command("voice", "prompts", tmp_path / "text")
    assert status == 1 and "no readable sentence" in error
