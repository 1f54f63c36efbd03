"""Installing for a user, and what a real Speech Dispatcher then does."""

import shlex
import tempfile
from pathlib import Path

import pytest

from benchmarks.dispatcher import BEGIN, END, STOCK, STOPPED, private_environment, private_server
from wfst_tts.speechd import installation

ESPEAK = 'AddModule "espeak-ng" "sd_espeak-ng" "espeak-ng.conf"\n'
GENERIC = 'AddModule "wfst-tts" "sd_generic" "wfst-tts.conf"\n'
SILENT = 'AudioOutputMethod "libao"\n'
LAUNCHER = ".local/libexec/speech-dispatcher-modules/sd_wfst-tts"
OWN = ".config/speech-dispatcher/speechd.conf"

needs_server = pytest.mark.skipif(
    not Path("/usr/lib/speech-dispatcher-modules/sd_espeak-ng").exists(),
    reason="needs speech-dispatcher and speech-dispatcher-espeak-ng",
)


@pytest.fixture
def home(monkeypatch):
    with tempfile.TemporaryDirectory(prefix="a user ") as folder:  # short, since it will hold a socket
        home = Path(folder)
        for name in "XDG_DATA_HOME", "XDG_CONFIG_HOME":
            monkeypatch.delenv(name, raising=False)
        for name, value in private_environment(home).items():
            monkeypatch.setenv(name, value)
        monkeypatch.setattr(installation, "SYSTEM_FOLDER", home / "etc")
        (home / "etc").mkdir()
        (home / OWN).parent.mkdir(parents=True)
        (home / ".libao").write_text("default_driver=null\n")
        yield home


def test_a_configuration_that_lists_no_modules_is_left_alone(home):
    (home / "etc/speechd.conf").write_text(f"#{ESPEAK}")
    assert list(installation.install([])) == [home / LAUNCHER]
    (home / OWN).write_text("DefaultRate 40")
    assert list(installation.install([])) == [home / LAUNCHER]
    assert list(installation.uninstall()) == [home / LAUNCHER]
    assert not (home / LAUNCHER).exists()


@pytest.mark.parametrize("lines", [ESPEAK, ESPEAK + GENERIC, 'Include "more/*.conf"\n'])
def test_a_list_of_modules_gains_one_and_is_restored(home, lines):
    (more := (home / OWN).with_name("more")).mkdir()
    (more / "modules.conf").write_text(ESPEAK)
    (home / OWN).write_bytes(before := b"# caf\xe9\r\n" + lines.encode())
    for _ in range(2):
        list(installation.install([]))
    active = [line for line in (home / OWN).read_text("latin-1").splitlines() if not line.startswith("#")]
    assert active == [lines.splitlines()[0], f'AddModule "wfst-tts" "{home / LAUNCHER}" ""']
    list(installation.uninstall())
    assert (home / OWN).read_bytes() == before


def test_the_systems_list_is_copied_for_the_user(home):
    (home / "etc/speechd.conf").write_text(system := f'{ESPEAK}Include "clients/*.conf"\n')
    list(installation.install([]))
    assert (home / OWN).read_text().startswith(f'{ESPEAK}Include "{home}/etc/clients/*.conf"\n')
    assert (home / "etc/speechd.conf").read_text() == system


def test_options_are_checked_and_kept_with_whole_paths(home, command, voice, monkeypatch):
    monkeypatch.chdir(home)
    assert command("speechd", "--install", "--voice", "nobody")[0] == 1
    assert not (home / LAUNCHER).exists()
    (lexicon := home / "it's $mine.txt").write_text("nginx\tEH1 N JH IH0 N EH1 K S\n")
    assert command("speechd", "--install", "--lexicon", lexicon.name)[0] == 0
    assert shlex.split((home / LAUNCHER).read_text())[-2:] == ["speechd", f"--lexicon={lexicon}"]


@needs_server
@pytest.mark.parametrize("lines", ["", ESPEAK + GENERIC], ids=["stock", "listed"])
def test_a_real_server_speaks_through_it_and_keeps_its_other_voices(home, voice, lines):
    (home / OWN).write_text(STOCK.read_text() + SILENT + lines)
    list(installation.install([]))
    with private_server(home) as client:
        assert {"espeak-ng", "wfst-tts"} <= set(client.ask("LIST OUTPUT_MODULES"))
        assert client.ask("GET OUTPUT_MODULE") == ["espeak-ng"]
        client.ask("SET self OUTPUT_MODULE wfst-tts")
        assert client.ask("LIST SYNTHESIS_VOICES") == ["bundled\ten-US\tnone"]

        client.ask("SET self SSML_MODE on")
        client.speak('<speak><mark name="one"/>Go. <mark name="two"/>On.</speak>')
        events = [lines[-1] if code == 700 else code for _, code, lines in client.until(END, STOPPED)]
        assert events == [BEGIN, "one", "two", END]
