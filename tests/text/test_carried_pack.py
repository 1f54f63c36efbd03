"""A pack, compiled for a voice and opened again, and the packs that a voice may not carry."""

import gc
import lzma
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import pywrapfst

from wfst_tts.authoring.pack_compiler import compile_pack, pack_to_carry
from wfst_tts.errors import GrammarError, VoiceError
from wfst_tts.linguistic.phones import Language
from wfst_tts.text import carried_pack
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.normalization.archive import write_far
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.packs.parts import Part
from wfst_tts.text.reader import Reader

INDONESIAN = Path(__file__).parents[2] / "examples" / "indonesian"
TEXT = "Harganya Rp 12.500, 42%?"


@pytest.fixture(scope="module")
def carried():
    return compile_pack(Pack.load(INDONESIAN))


def front_end(carried):
    return Reader(Language(carried.name, {}, {}), carried=carried, voice="my.voice").front_end


def with_part(carried, key, kind, data, section="pronunciation", compress=lzma.compress):
    part = Part(section, key, kind, np.frombuffer(compress(data), np.uint8))
    return replace(carried, parts=[*(each for each in carried.parts if each.key != key), part])


def machine(*arcs):
    """Arcs are (source, input, output, weight, target). The last state is final."""
    fst, phones = pywrapfst.VectorFst(), pywrapfst.SymbolTable()
    fst.add_states(1 + max(arc[-1] for arc in arcs))
    for source, *arc in arcs:
        fst.add_arc(source, pywrapfst.Arc(*arc))
    for name in ("<eps>", "AA"):
        phones.add_symbol(name)
    return fst.set_start(0).set_final(fst.num_states() - 1).set_output_symbols(phones).write_to_string()


@pytest.mark.parametrize("new", [False, True])
def test_a_carried_pack_reads_as_its_folder_does(new, tmp_path, command):
    folder, text = (tmp_path / "mine", "Saluton, 42%?") if new else (INDONESIAN, TEXT)
    if new:
        command("grammar", "new", folder)
    reading = front_end(pack_to_carry(Pack.load(folder)))
    assert list(reading.sentences(text)) == list(FrontEnd(folder).sentences(text))
    assert reading.pack.locale == Pack.load(folder).locale
    assert {path.suffix for path in reading.pack.folder.iterdir()} == {".tsv", ".far", ""}


def test_a_bundled_pack_is_not_carried_even_by_its_path():
    assert pack_to_carry(Pack.load(Pack.load("en").folder)) is None


def test_letter_rules_in_python_are_carried_compiled(tmp_path):
    folder = shutil.copytree(INDONESIAN, tmp_path / "indonesian")
    (folder / "letters.py").write_text(
        "import pynini\n"
        "rules = pynini.string_map([('ж', 'B '), ('a', 'AA ')], input_token_type='utf8').closure()\n"
    )
    manifest = folder / "pack.toml"
    manifest.write_text(manifest.read_text().replace("letter_to_sound.tsv", "letters.py"))
    carried = pack_to_carry(Pack.load(folder))
    shutil.rmtree(folder)
    assert front_end(carried).pronouncer.variants("жaж")[0].phones == ("B", "AA", "B")


def test_a_pack_that_would_be_refused_is_left_out_with_a_warning(tmp_path, caplog):
    folder = shutil.copytree(INDONESIAN, tmp_path / "indonesian")
    (folder / "g2p.fst.xz").write_bytes(b"not compressed")
    assert pack_to_carry(Pack.load(folder)) is None
    assert "cannot carry its pack" in caplog.text and "g2p" in caplog.text


def test_an_unwritable_cache_gives_way_to_a_folder_that_is_removed(carried, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("WFST_TTS_CACHE", str(tmp_path / "file"))
    reading = front_end(carried)
    assert reading.pronouncer.variants("harganya") and len(list(reading.sentences(TEXT))) == 1
    folder = reading.pack.folder
    del reading
    gc.collect()
    assert not folder.parent.exists()


def test_damage_in_the_cache_is_mended(carried):
    phones = front_end(carried).pack.file("pronunciation", "phones")
    whole = phones.read_bytes()
    phones.write_bytes(whole[:-40])
    front_end(carried)
    assert phones.read_bytes() == whole


@pytest.mark.parametrize("key", ["rules", "punctuation"])
def test_a_setting_is_never_followed_as_a_path(carried, tmp_path, key):
    (tmp_path / "rules.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    parts = [part for part in carried.parts if part.key != key]
    settings = {"normalization": {key: str(tmp_path / "rules.py")}}
    with pytest.raises(VoiceError, match=f"my.voice: .*{key} names .* which is not carried"):
        front_end(replace(carried, parts=parts, settings=settings))
    assert not (tmp_path / "ran").exists()


WORD = machine((0, 97, 1, 0, 1))
DOUBLING = [(state, 97, phone, 0, state + 1) for state in range(40) for phone in (0, 1)]


@pytest.mark.parametrize(
    ("key", "kind", "data", "message"),
    [
        ("letter_to_sound", "py", b"rules = 1", "may not be of the kind 'py'"),
        ("lexicon", "tsv/../x", b"", "may not be of the kind"),
        ("../x", "tsv", b"", "stray part"),
        ("Phones", "tsv", b"", "stray part"),
        ("lexicon", "tsv", b"kata\tQQ\n", r"\(pronunciation-lexicon.tsv:1: "),
        ("letter_to_sound", "far", b"import os", "not a FAR"),
        ("letter_to_sound", "far", WORD, "does not list its stages"),
        ("g2p", "fst", WORD[:-3], "g2p.fst: it is cut short"),
        ("g2p", "fst", machine((0, 0, 0, -1, 0), (0, 97, 1, 0, 1)), "loop that reads nothing"),
        ("g2p", "fst", machine((0, 0, 1, 0, 1), (1, 0, 0, 0, 0)), "loop that reads nothing"),
        ("dictionary", "fst", machine((0, 1 << 30, 1, 0, 1)), "no characters"),
        ("dictionary", "fst", machine(*DOUBLING), "more than 20,000,000 entries"),
        ("word_classes", "tsv", b"SPELT\t/(a+)+b/", "too long to match"),
        ("word_classes", "tsv", rb"SPELT	/(a|a|\(a)+b/", "too long to match"),
        ("word_classes", "tsv", b"SPELT\t/.*.*.*.*.*b/", "too long to match"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_a_bad_part_is_refused(carried, key, kind, data, message):
    with pytest.raises(VoiceError, match=f"my.voice: its language pack cannot be used .*{message}"):
        front_end(with_part(carried, key, kind, data))


def test_a_g2p_model_may_insert_phones_at_a_cost(carried):
    model = machine((0, 0, 0, -1, 1), (0, 0x436, 1, 0, 2), (1, 0, 1, 3, 0))
    assert front_end(with_part(carried, "g2p", "fst", model)).pronouncer.variants("ж")[0].phones == ("AA",)


def test_rules_with_a_bad_index_are_refused(carried, tmp_path):
    fst = pywrapfst.Fst.read_from_string(WORD)
    index = {"rules": [["a", "first", [], False, ""]], "say_as": []}
    write_far(tmp_path / "far", {"a": fst, "a.domain": fst}, index)
    with pytest.raises(VoiceError, match="the archive is damaged"):
        front_end(with_part(carried, "rules", "far", (tmp_path / "far").read_bytes(), "normalization"))


def test_a_word_with_endless_pronunciations_is_an_error(carried):
    looped = with_part(carried, "dictionary", "fst", machine((0, 97, 0, 0, 0), (0, 97, 1, 0, 0)))
    with pytest.raises(GrammarError, match="too many pronunciations"):
        front_end(looped).pronouncer.variants("a" * 35)


def test_compression_is_bounded_and_checked(carried, monkeypatch):
    with pytest.raises(VoiceError, match="cut short"):
        front_end(with_part(carried, "lexicon", "tsv", b"a", compress=lambda data: lzma.compress(data)[:-9]))
    monkeypatch.setattr(carried_pack, "MOST_TABLE_BYTES", 10_000)
    with pytest.raises(VoiceError, match="expands to more than 10,000 bytes"):
        front_end(with_part(carried, "lexicon", "tsv", b"\n" * 10_001))
