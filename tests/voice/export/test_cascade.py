"""The whole cascade, as `voice export` writes it."""

import lzma
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pynini
import pytest

from wfst_tts.fst.layout import from_fst, paths
from wfst_tts.voice.loading import open_voice
from wfst_tts.voice.rewriting import rewrite

LATTICE = "0 1 mind\n0 1 watch 50\n1 2 the\n2 3 gap\n2 3 edge 50\n3 4 ,\n4 5 please\n5\n"


@pytest.mark.skipif(not shutil.which("fstcompose"), reason="needs OpenFst's command-line tools")
@pytest.mark.parametrize("flags", ["", "--keep_isymbols"])
def test_openfsts_tools_take_a_lattice_of_words_to_speech(english, voice, command, tmp_path, flags):
    best = tmp_path / "best.fst"
    stages = [f"fstcompose - {name}.fst" for name in ("lexicon", "context", "clusters", "units")]
    pipeline = " | ".join(
        [f"fstcompile --acceptor --isymbols=words.syms {flags}", *stages, "fstshortestpath"]
    )
    best.write_bytes(
        subprocess.check_output(pipeline, shell=True, cwd=english.folder, input=LATTICE.encode())
    )
    assert command("say", "--path", best, "-o", tmp_path / "a.wav")[0] == 0
    phones = " ".join(phone.text for phone in voice.say_path(pynini.Fst.read(best)).phones)
    assert phones.removeprefix("pau ") == "M AY N D DH AH G AE P pau P L IY Z pau"


def test_a_wording_gains_little_by_its_length(english):
    def cost_of_a_unit(text):
        best = from_fst(pynini.shortestpath(english.compose(text.split(), 4)))
        return paths(best)[0][0] / (best.olabel > 0).sum()

    texts = (
        "the purple tractor was parked behind a row of sheds",
        "nobody expected the letters to arrive before lunch",
        "she folded her maps and climbed towards the summit",
    )
    assert abs(sum(map(cost_of_a_unit, texts))) / len(texts) < 0.2 * open_voice(None).tables.mean_cost


def test_a_pack_with_no_dictionary_gives_its_listed_words(command, indonesian, read_export, tmp_path):
    (tmp_path / "more.tsv").write_text("Pagi\tP AA1 G IY0\n")
    status, _, notice = command(
        "voice", "export", "--pack", indonesian, "--lexicon", tmp_path / "more.tsv", "-o", tmp_path
    )
    assert status == 0 and "has no dictionary" in notice
    assert {word for _, word in read_export(tmp_path).words if word.isalpha()} == {
        "kereta", "pagi", "persen", "sore"
    }  # fmt: skip


def test_words_outside_the_voices_phone_set_are_left_out(command, indonesian, read_export, tmp_path):
    pack = Path(shutil.copytree(indonesian, tmp_path / "pack"))
    for name, row in ("phones.tsv", "KH\tfricative\n"), ("lexicon.tsv", "akhir\tAA1 KH IY0 R\n"):
        (pack / name).write_text((pack / name).read_text() + row)
    status, _, notice = command("voice", "export", "--pack", pack, "-o", tmp_path)
    assert status == 0 and "lacks KH, so 1 of 4 words are left out" in notice
    words = read_export(tmp_path).words
    assert words.member("sore") and not words.member("akhir")


def test_a_pack_that_lists_no_words_gives_no_lexicon(command, indonesian, tmp_path):
    pack = Path(shutil.copytree(indonesian, tmp_path / "pack"))
    (pack / "lexicon.tsv").write_text("")
    status, _, notice = command("voice", "export", "--pack", pack, "-o", tmp_path)
    assert status == 0 and "lists no word" in notice
    assert sorted(path.name for path in tmp_path.glob("*.fst")) == ["clusters.fst", "units.fst"]


@pytest.mark.parametrize("pack", [None, "indonesian"])
def test_a_voice_without_its_pack_exports_the_rest(command, small_path, tmp_path, pack):
    data = open_voice(small_path)
    with (tmp_path / "own.voice").open("wb") as file:
        rewrite(file, data, replace(data.tables, language=replace(data.tables.language, pack=pack)))
    status, _, notice = command("voice", "export", tmp_path / "own.voice", "-o", tmp_path)
    assert status == 0 and "context.fst are not written" in notice and "--pack" in notice
    assert sorted(path.name for path in tmp_path.glob("*.fst")) == ["clusters.fst", "units.fst"]


def test_a_dictionary_with_no_end_of_words_is_left_out(command, indonesian, read_export, tmp_path):
    pack, phones = Path(shutil.copytree(indonesian, tmp_path / "pack")), pynini.SymbolTable()
    phones.add_symbol("<eps>")
    phones.add_symbol("S")
    endless = pynini.cross("s", pynini.accep("S", token_type=phones)).plus.optimize()
    (pack / "lexicon.fst.xz").write_bytes(lzma.compress(endless.set_output_symbols(phones).write_to_string()))
    status, _, notice = command("voice", "export", "--pack", pack, "-o", tmp_path)
    assert status == 0 and "cannot be listed" in notice
    assert read_export(tmp_path).words.member("sore")
