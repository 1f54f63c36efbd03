"""The examples of grammars, run as their readers would run them."""

import runpy
from pathlib import Path

import pytest
import soundfile

from wfst_tts.cli import main
from wfst_tts.text.normalizer import Normalizer

EXAMPLES = Path(__file__).parents[2] / "examples"


def example(name):
    return runpy.run_path(str(EXAMPLES / name))


@pytest.mark.parametrize("grammar", ["chess_moves.py", "indonesian"])
def test_the_grammars_pass_their_cases(grammar):
    assert main(["grammar", "test", str(EXAMPLES / grammar)]) == 0


@pytest.mark.parametrize(
    ("time", "wording"),
    [
        ((16, 45), "It is a quarter to 5 in the afternoon."),
        ((0, 1), "It's 1 minute past 12."),
        ((23, 50), "The time is 10 minutes to 12 in the evening."),
        ((12, 0), "It is 12:00."),
    ],
)
def test_the_clock_offers_wordings(time, wording):
    assert wording in set(example("talking_clock.py")["wordings"](*time).paths().ostrings())


def test_the_clock_speaks_one_of_its_wordings(tmp_path, capsys):
    clock = example("talking_clock.py")
    clock["main"]("16:45", str(tmp_path / "clock.wav"))
    offered = {Normalizer().normalize(text) for text in clock["wordings"](16, 45).paths().ostrings()}
    assert capsys.readouterr().out.strip().lower() in offered
    assert soundfile.info(tmp_path / "clock.wav").duration > 1


def test_chess_moves_are_spoken(tmp_path, capsys):
    example("chess_moves.py")["main"]("Then Qh5#.", str(tmp_path / "moves.wav"))
    assert capsys.readouterr().out.lower().split() == ["then", "queen", "to", "h", "five", "checkmate"]
    assert soundfile.info(tmp_path / "moves.wav").duration > 1


def test_the_bundled_voice_speaks_the_new_language(tmp_path):
    output = tmp_path / "harga.wav"
    assert (
        main(["say", "--pack", str(EXAMPLES / "indonesian"), "Harganya Rp 12.500.", "-o", str(output)]) == 0
    )
    assert soundfile.info(output).duration > 1.5
