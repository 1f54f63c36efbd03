"""`say` with no -o, with scripts in place of the players."""

import json
import shutil

import pytest

CAT = shutil.which("cat")


@pytest.fixture
def install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)

    def write(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)

    return write


@pytest.mark.parametrize(("name", "script"), [("aplay", f"{CAT} > heard"), ("afplay", f'{CAT} "$1" > heard')])
def test_the_first_player_that_works_gets_the_speech(command, voice, install, tmp_path, name, script):
    install("paplay", "echo Connection refused >&2; exit 1")
    install(name, script)
    assert command("say", "One. Two.", "--timings", "times") == (0, "", "")
    assert (tmp_path / "heard").read_bytes()[44:] == voice.say("One. Two.").samples.tobytes()
    assert [word["word"] for word in json.loads((tmp_path / "times").read_text())["words"]] == ["one", "two"]


def test_without_a_working_player_it_says_what_to_do(command, voice, install):
    status, _, error = command("say", "Hello.")
    assert status == 2 and "no audio player" in error and "-o out.wav" in error
    install("aplay", "echo no soundcards found >&2; exit 1")
    status, _, error = command("say", "Hello.")
    assert status == 1 and "aplay: no soundcards found" in error and "-o out.wav" in error
