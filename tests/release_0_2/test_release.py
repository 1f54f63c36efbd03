"""What programs written against release 0.2 rely on, beyond 0.1. It passes on 0.2 and must on all later ones.

The pack beside it is as that release's `grammar new --lexicon --locale id` wrote it. Never change it, nor a
check here, to suit new code.
"""

import argparse
import io
import json
import shlex
import sys
from pathlib import Path

import numpy as np
import pynini
import pytest
import soundfile

import wfst_tts
from wfst_tts import UnitTiming, Voice, Wording

HERE = Path(__file__).parent
PACK, VOICES = HERE / "pack", HERE.parent / "voice" / "formats"
PLAIN = VOICES / "plain-2.voice"

pytestmark = pytest.mark.filterwarnings("ignore::wfst_tts.SpeechWarning")


def words(speech):
    return " ".join(word.text for word in speech.words)


@pytest.fixture(scope="module")
def stored():
    return Voice.load(PLAIN)


@pytest.mark.parametrize("name", ["plain-2.voice", "compact-2.voice"])
def test_stored_voices(name):
    voice = Voice.load(VOICES / name)
    assert list(voice.recordings) == ["0001", "0002"] and voice.info()["units"] == 130
    assert words(voice.say("Sit still.")) == "sit still"


def test_words_and_units_say_where_they_came_from(stored):
    speech = stored.say("Sit, 2 sit.")
    word = speech.words[1]
    assert (word.char_start, word.char_end, word.written) == (5, 6, "2 ") and len(word) == 3
    number, start, end, name, recording = speech.units[1]
    assert UnitTiming(unit=number, start=start, end=end, name=name, recording=recording) == speech.units[1]
    assert UnitTiming._fields == ("unit", "start", "end", "name", "recording") and name == "S.1"


def test_text_in_pieces_and_several_texts(stored):
    whole = stored.say("Sit still. Sit.").samples
    pieces = stored.stream(iter(["Sit st", "ill. S", "it."]))
    assert np.array_equal(np.concatenate([chunk.samples for chunk in pieces]), whole)
    each = stored.stream_each(texts=["Sit.", "Still."], jobs=1, scheduler=None, rate=1.5)
    assert [[words(chunk) for chunk in chunks] for chunks in each] == [["sit"], ["still"]]


def test_other_voices_in_ssml(stored):
    speech = stored.say('Sit. <voice name="ann">Still.</voice>', ssml=True, voices={"ann": stored})
    assert words(speech) == "sit still"


def test_wordings(stored):
    found = stored.wordings(text=pynini.union("sit", "still"), count=5)
    assert {text for text, _ in found} == {"sit", "still"} and isinstance(found[0], Wording)
    assert found[0].cost <= found[1].cost


def test_constraints_and_paths(stored):
    units = [unit.unit for unit in stored.say("Sit still.").units]
    forced = stored.say("Sit still.", constraint=stored.these_units(units=units, cost=1.0))
    assert [unit.unit for unit in forced.units] == units
    barred = stored.say("Sit still.", constraint=stored.any_units(costs={units[1]: 1000.0, "0001": 0.0}))
    assert words(barred) == "sit still" and isinstance(stored.these_units("0001"), pynini.Fst)
    path = pynini.shortestpath(stored.target("Sit still.") @ stored.unit_transducer())
    assert [unit.unit for unit in stored.say_path(path=path, text="Sit still.").units] == units


@pytest.mark.parametrize("format", ["wav", "flac", "mp3", "opus", "ogg"])
def test_saving_to_a_file_object(stored, format):
    speech = stored.say("Sit still.")
    speech.save(file := io.BytesIO(), format=format)
    assert soundfile.info(io.BytesIO(file.getvalue())).duration == pytest.approx(speech.duration, abs=0.2)


def test_building_for_one_speaker(copy_corpus, tmp_path):
    (tmp_path / "corpus").mkdir()
    copy_corpus(tmp_path / "corpus" / "ann", 2)
    wfst_tts.build_voice(tmp_path / "corpus", tmp_path / "ann.voice", codes=16, speaker="ann", jobs=1)
    assert len(Voice.load(tmp_path / "ann.voice").recordings) == 2


def test_a_trained_pack(command):
    assert command("grammar", "test", PACK)[0] == 0
    assert command("normalize", "--pack", PACK, "21 buku")[1] == "dua puluh satu buku\n"
    assert command("phonemize", "--pack", PACK, "buku")[1].split() == ["b", "u", "k", "u"]
    assert command("phonemize", "--pack", PACK, "bulan")[1].split()[:3] == ["b", "u", "l"]


def test_documents_and_subtitles(command, tmp_path):
    (tmp_path / "in.md").write_text("# Sit\n\nSit *still*.\n\n# Still\n\nSit.\n")
    assert command("extract", "-f", tmp_path / "in.md")[1].split() == [
        "Sit",
        "Sit",
        "still.",
        "Still",
        "Sit.",
    ]
    say = "say", "--voice", PLAIN, "-f", tmp_path / "in.md"
    assert command(*say, "--chapters", "-o", f"{tmp_path}/out/")[0] == 0
    assert len(list(tmp_path.glob("out/*.wav"))) == 2
    assert command(*say, "-o", tmp_path / "a.wav", "--timings", tmp_path / "a.srt")[0] == 0
    assert " --> " in (tmp_path / "a.srt").read_text()
    assert command(*say, "-o", tmp_path / "a.wav", "--timings", tmp_path / "a.json")[0] == 0
    timings = json.loads((tmp_path / "a.json").read_text())
    assert timings["units"][0].keys() >= set(UnitTiming._fields) and "char_start" in timings["words"][0]


COMMAND_LINES = """
say -f in --input-format epub --read-code --chapters -o out --format mp3 -q
say -f in --input-format markdown --format opus --quiet
say text --path p
serve --wyoming 0 --allow-origin http://localhost:3000 --jobs 2
extract text --pack p --lexicon a --grammar b
extract -f in --input-format html --read-code
target -f in --input-format srt --read-code -o out
voice build c -o v --speaker a --speaker b
voice check c --speaker a
grammar new path --lexicon l --locale de --symbols s
completion bash
""".strip().splitlines()


@pytest.mark.parametrize("line", COMMAND_LINES)
def test_every_flag_is_accepted(command, monkeypatch, line):
    parse = argparse.ArgumentParser.parse_args

    def parse_and_stop(parser, arguments):
        parse(parser, arguments)
        sys.exit("accepted")

    monkeypatch.setattr(argparse.ArgumentParser, "parse_args", parse_and_stop)
    assert command(*shlex.split(line)) == ("accepted", "", "")


def test_the_routes(serve):
    server = serve("--voice", PLAIN, "--wyoming", 0)
    lists = "/v1/audio/voices /v1/audio/models /v1/models /version /audioformats /audioeffects /datatypes"
    assert {server.ask(path)[0] for path in lists.split()} == {200}
    status, headers, _ = server.ask(
        "/v1/audio/speech", {"model": "tts-1", "input": "Sit.", "voice": "plain-2"}
    )
    assert (status, headers["Content-Type"]) == (200, "audio/mpeg")
    from wyoming.tts import Synthesize

    with server.wyoming() as client:
        client.send(Synthesize("Sit."))
        assert "audio-chunk" in [event.type for event in client.until("audio-stop")]
