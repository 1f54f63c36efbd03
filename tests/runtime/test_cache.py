import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import wfst_tts
from wfst_tts.runtime import cache
from wfst_tts.runtime.cache import Entry, code_key, outlook

VOICE, RULES = "wfst_tts.voice.checked_copy", "wfst_tts.text.normalization.pack_rules"
ANALYSIS = "wfst_tts.audio.analysis"


@pytest.fixture(autouse=True)
def root(tmp_path, monkeypatch):
    monkeypatch.setenv("WFST_TTS_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("WFST_TTS_CACHE_MB", "1")
    return tmp_path / "cache"


def stored(source, size=400_000):
    return Entry("test", [], source).file("data", lambda file: file.write(bytes(size)))


def test_only_a_writable_cache_promises_quicker_runs(root):
    assert outlook() == f"Later runs will find the result in {root}."
    root.rmdir()
    root.touch()
    assert outlook().startswith("Every run will do this until WFST_TTS_CACHE")
    with pytest.raises(wfst_tts.OutputError, match="cannot write"):
        stored(b"a")


def test_a_file_is_made_once_and_again_after_any_write():
    path = stored(b"a", 3)
    assert Entry("test", [], b"a").file("data", pytest.fail) == path
    path.write_bytes(b"abc")
    assert Entry("test", [], b"a").read("data", 3, 0) == b""
    assert stored(b"a", 3).read_bytes() == bytes(3)


def test_a_file_that_fails_its_check_is_not_kept():
    entry = Entry("test", [])
    with pytest.raises(ValueError), entry.writing("data", lambda path: int(path.read_text())) as file:
        file.write(b"no number")
    assert [path.name for path in entry.folder.iterdir()] == ["lock"]


def test_the_entries_longest_unused_go_and_nothing_else_does(root):
    first, second = stored(b"1"), stored(b"2")
    for age, path in enumerate([first, second]):
        os.utime(path.parent, (age, age))
    (root / "my-notes").mkdir()
    (root / "my-notes" / "lock").write_bytes(bytes(2_000_000))
    stored(b"1")
    third = stored(b"3")
    assert [path.exists() for path in (first, second, third, root / "my-notes")] == [True, False, True, True]


def test_an_entry_that_another_process_holds_stays_until_it_ends():
    held = stored(b"held")
    program = "from wfst_tts.runtime.cache import Entry; e = Entry('test', [], b'held'); print(); input()"
    with subprocess.Popen(
        [sys.executable, "-uc", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as user:
        user.stdout.readline()
        stored(b"1", 900_000)
        assert held.exists()
        user.communicate(b"\n")
    stored(b"2", 900_000)
    assert not held.exists()


def test_the_cache_may_be_deleted_while_in_use(root):
    entry = Entry("test", [])
    shutil.rmtree(root)
    assert entry.file("data", lambda file: file.write(b"x")).read_bytes() == b"x"


@pytest.mark.parametrize(
    ("edited", "changed"),
    [
        ("selection/join_costs.py", {VOICE}),
        ("voice/format/migration.py", {VOICE}),
        ("text/numerals/whole.py", {RULES}),
        ("audio/pitch.py", {ANALYSIS}),
        ("server/app.py", set()),
        ("cli/say.py", set()),
        ("errors.py", set()),
    ],
)
def test_a_key_covers_the_code_that_is_imported_and_no_other(tmp_path, monkeypatch, edited, changed):
    before = {module: code_key(module) for module in (VOICE, RULES, ANALYSIS)}
    package = Path(wfst_tts.__file__).parent
    shutil.copytree(package, tmp_path / "wfst_tts", ignore=shutil.ignore_patterns("__pycache__", "bundled"))
    with (tmp_path / "wfst_tts" / edited).open("a") as file:
        file.write("STEP = 2\n")
    monkeypatch.setattr(cache, "_SOURCES", str(tmp_path))
    for remembering in "_module", "_source":
        monkeypatch.setattr(cache, remembering, getattr(cache, remembering).__wrapped__)
    assert {module for module, key in before.items() if code_key(module) != key} == changed


def test_imports_are_read_as_a_parser_reads_them():
    graph = pytest.importorskip("grimp").build_graph("wfst_tts", cache_dir=None)
    for module in graph.modules:
        if not module.startswith(("wfst_tts.server", "wfst_tts.cli")):  # which make nothing that is kept
            imported = graph.find_modules_directly_imported_by(module) - cache._PLUMBING
            assert imported <= cache._module(module)[1], module
