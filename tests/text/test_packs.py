"""Finding packs, reading their tables, and the cache of what is compiled from them."""

import csv
import random

import pynini
import pytest

from wfst_tts.errors import GrammarError
from wfst_tts.fst.escaping import escape, from_labels, text_acceptor, to_labels
from wfst_tts.text.compiled import Compiled
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.tables import read_table

COLUMNS = ("written", "spoken")


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("WFST_TTS_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def pack_with(tmp_path, *rules):
    folder = tmp_path / "pack"
    folder.mkdir(exist_ok=True)
    (folder / "pack.toml").write_text('[normalization]\nrules = "rules.py"\n')
    lines = [
        "from wfst_tts.text.rules import *",
        "def rules(): return [",
        *(f"{rule}," for rule in rules),
        "]",
    ]
    (folder / "rules.py").write_text("\n".join(lines))
    return folder


def test_a_bundled_name_never_runs_a_folder_of_that_name(tmp_path, monkeypatch):
    pack_with(tmp_path).rename(tmp_path / "en")
    monkeypatch.chdir(tmp_path)
    assert Pack.load("en").folder != Pack.load("./en").folder == tmp_path / "en"


@pytest.mark.parametrize(
    ("manifest", "message"),
    [
        ("name = \n", "line 1"),
        ("format = 2\n", "format 2"),
        ('[normalization]\nrules = "gone"\n', "gone, which is missing"),
        ("normalization = 3\n", "must be a section"),
    ],
)
def test_wrong_manifests(tmp_path, manifest, message):
    (tmp_path / "pack.toml").write_text(manifest)
    with pytest.raises(GrammarError, match=rf"pack\.toml: .*{message}"):
        Normalizer(tmp_path)


def test_the_longest_match_wins_then_the_best_rank_whose_contexts_hold(tmp_path):
    folder = pack_with(
        tmp_path,
        "Rule('short', read_as('1', 'one'))",
        "Rule('long', read_as('1 2', 'both'), Rank.FALLBACK, not_before='!')",
        "Rule('placed', read_as('1', 'first'), Rank.CERTAIN, after='thé ')",
        "Rule('swap', reorder([read_as('$', 'cash'), read_as('1', 'one')], [2, 1]))",
    )
    assert (
        Normalizer(folder).normalize("1 2, 1 2! thé 1, bathé 1 $1 11")
        == "both one 2 thé first bathé one one cash 11"
    )


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("Rule('a', one_of('a') @ one_of('b'))", r"rules\.py:3: rule 'a' accepts nothing"),
        ("Rule('a b', one_of('a'))", r"rules\.py:3: .*needs a name"),
        ("Rule('a', one_of('a'), after=3)", r"rules\.py:3: .*context after must be"),
        ("Rule('a', nothing)", r"rules\.py:3: NameError"),
        ("one_of('a')", r"rules\.py: .*wrap each FST"),
    ],
)
def test_wrong_rules(tmp_path, rule, message):
    with pytest.raises(GrammarError, match=message):
        Normalizer(pack_with(tmp_path, rule))


def test_an_edit_is_seen_at_once(tmp_path):
    for word in "one", "uno":
        assert Normalizer(pack_with(tmp_path, f"Rule('a', read_as('1', {word!r}))")).normalize("1") == word


@pytest.mark.parametrize("delimiter", "\t;,")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_tables_as_spreadsheets_save_them(tmp_path, delimiter, encoding):
    rng = random.Random(7)
    rows = [tuple("a" + "".join(rng.choices('bé "\\[', k=5)) + "z" for _ in COLUMNS) for _ in range(30)]
    rows[0] = (f"a{delimiter.strip()}b", "c")
    with (tmp_path / "t.tsv").open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows([("Written", "Spoken"), ("", ""), *rows, ()])
    found = read_table(tmp_path / "t.tsv", COLUMNS)
    assert [(row.line, row.cells) for row in found] == list(enumerate(rows, 3))


def test_a_hash_can_begin_a_row(tmp_path):
    (tmp_path / "t.tsv").write_text("# a\tcomment\n#another\n#\thash\n")
    assert [row.cells for row in read_table(tmp_path / "t.tsv", COLUMNS)] == [("#", "hash")]


def test_text_stays_text():
    rng = random.Random(8)
    for _ in range(100):
        text = "".join(rng.choices("a[]\\é😀\0", k=6))
        assert pynini.equal(pynini.accep(escape(text)), pynini.Fst.from_pywrapfst(text_acceptor(text)))
        assert from_labels(to_labels(text, "utf8"), "utf8") == text.replace("\0", " ")


class Builder:
    calls = 0

    def __call__(self):
        self.calls += 1
        return {"a": b"first member", "b": b"second member"}


def test_the_cache_is_keyed_on_content(tmp_path):
    build, source = Builder(), tmp_path / "source"
    for content, calls in ("x", 1), ("x", 1), ("y", 2), ("x", 2):
        source.write_text(content)
        assert (Compiled([], [source], build).data("b"), build.calls) == (b"second member", calls)


def test_any_damage_to_the_cache_is_mended(cache):
    build = Builder()
    Compiled([], [], build).data("a")
    (entry,) = cache.glob("rules-*/machines")
    whole = entry.read_bytes()
    for at in range(len(whole)):
        for damaged in whole[:at], whole[:at] + b"9" + whole[at + 1 :]:
            entry.write_bytes(damaged)
            assert list(map(Compiled([], [], build).data, "ab")) == [b"first member", b"second member"]
    assert entry.read_bytes() == whole


def test_a_cache_that_cannot_be_written_does_no_harm(cache):
    cache.write_text("a file, not a folder")
    assert Compiled([], [], Builder()).data("a") == b"first member"


def test_a_header_may_reorder_the_columns_under_a_title(tmp_path):
    (tmp_path / "t.tsv").write_text("My terms\nSpoken\tNotes\tWritten\ndog\ta pet\tcat\n")
    assert [row.cells for row in read_table(tmp_path / "t.tsv", (*COLUMNS, "weight"), 1)] == [
        ("cat", "dog", "")
    ]
