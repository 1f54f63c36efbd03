import errno
import os
import stat
import subprocess
import sys

import pytest

from wfst_tts.errors import OutputError
from wfst_tts.runtime import atomic
from wfst_tts.runtime.atomic import replacing


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "file"
    path.write_bytes(b"old")
    return path


def contents(folder):
    return [path.read_bytes() for path in folder.iterdir()]


def write_new(path):
    with replacing(path) as file:
        file.write(b"new")


def test_the_old_file_stays_until_the_new_one_is_whole(old):
    with replacing(old) as file:
        file.write(b"new")
        file.flush()
        assert old.read_bytes() == b"old"
    assert contents(old.parent) == [b"new"]


def test_an_interrupt_leaves_only_the_old_file(old):
    with pytest.raises(KeyboardInterrupt), replacing(old) as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert contents(old.parent) == [b"old"]


def test_a_full_disk_leaves_only_the_old_file(old, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OutputError, match="file: No space left"):
        write_new(old)
    assert contents(old.parent) == [b"old"]


def test_a_kill_leaves_only_the_old_file(old):
    before = old.read_bytes()
    script = (
        "import os, sys; from wfst_tts.runtime.atomic import replacing\n"
        "with replacing(sys.argv[1]) as file: file.write(bytes(10**6)); os.kill(os.getpid(), 9)"
    )
    assert subprocess.run([sys.executable, "-c", script, old]).returncode == -9
    assert old.read_bytes() == before and list(old.parent.iterdir()) == [old]


def test_a_file_system_without_nameless_files_works_too(old, monkeypatch):
    monkeypatch.setattr(atomic, "_nameless", lambda folder: None)
    with replacing(old) as file:
        file.write(b"newer")
    assert old.read_bytes() == b"newer" and list(old.parent.iterdir()) == [old]


def test_permissions_are_kept_or_those_of_any_new_file(old):
    new = old.with_name("n" * 250)
    write_new(new)
    assert new.stat().st_mode == old.stat().st_mode
    old.chmod(0o640)
    write_new(old)
    assert stat.S_IMODE(old.stat().st_mode) == 0o640


def test_a_link_is_followed(old):
    link = old.with_name("link")
    link.symlink_to(old.name)
    write_new(link)
    assert link.is_symlink()
    assert old.read_bytes() == b"new"


def test_a_named_pipe_is_written_through(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with os.fdopen(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_new(tmp_path / "pipe")
        assert reader.read() == b"new"


def test_an_open_descriptor_is_written_where_it_stands(old):
    with old.open("ab") as redirected:
        write_new(f"/dev/fd/{redirected.fileno()}")
    assert old.read_bytes() == b"oldnew"


@pytest.mark.parametrize(
    ("name", "cause"),
    [("no/file", "folder .*no does not exist"), ("", "Is a directory"), ("file/x", "Not a dir")],
)
def test_an_impossible_path_is_refused_with_the_cause(old, name, cause):
    with pytest.raises(OutputError, match=cause):
        write_new(old.parent / name)
