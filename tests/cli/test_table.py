import json
from pathlib import Path

import pyloudnorm
import pytest
import soundfile


@pytest.fixture
def say(command, voice, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(table, *options, encoding="utf-8"):
        Path("rows.csv").write_text(table, encoding)
        return command("say", "-f", "rows.csv", "--table", "-o", "out", *options)

    return run


def written():
    return sorted(path.as_posix() for path in Path().rglob("*") if path.is_file() and path.name != "rows.csv")


def test_each_row_is_spoken_into_the_file_that_it_names(say, voice):
    table = (
        'Menu;;\r\nText;Note;Name\r\n"Press 1; or\nhold.";x;main.v2\r\n;;\r\n7;;digits/7\r\nBye.;;bye.wav\r\n'
    )
    assert say(table, "--format", "sln", "--timings", "t.json", encoding="utf-8-sig") == (0, "", "")
    assert written() == ["out/bye.sln", "out/digits/7.sln", "out/main.v2.sln", "t.json"]
    assert (
        Path("out/main.v2.sln").read_bytes()
        == voice.say("Press 1; or\nhold.", sample_rate=8000).samples.tobytes()
    )
    assert [each["words"][0]["word"] for each in json.loads(Path("t.json").read_text())] == [
        "press",
        "seven",
        "bye",
    ]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("../up,No.", "a name must be"),
        ("a/../../up,No.", "a name must be"),
        ("{here}/up,No.", "a name must be"),
        ("..\\up,No.", "a name must be"),
        ("C:up,No.", "a name must be"),
        ("link/up,No.", "out of the folder"),
        ("n" * 300 + ",No.", "too long"),
        (",No.", "no name"),
        ("wide,one,two", "quot"),
        ("empty,", "no text"),
        ("first.wav,No.", "line 2 has the same name"),
        ("russian,Привет", "cannot read"),
    ],
)
def test_a_bad_row_is_reported_and_the_others_are_written(say, tmp_path, row, fault):
    Path("out").mkdir()
    Path("out/link").symlink_to(tmp_path)
    Path("out/last.wav").write_text("old")
    status, _, error = say(f"name,text\nfirst,One.\n{row.format(here=tmp_path)}\nlast,Two.\n")
    assert status == 1 and "rows.csv, line 3" in error and fault in error and "2 of 3" in error
    assert written() == ["out/first.wav", "out/last.wav"] and soundfile.info("out/last.wav").frames


def test_a_table_without_the_columns_writes_nothing(say):
    status, _, error = say("hello,Hello.\nbye,Goodbye.\n")
    assert status == 1 and "name, text" in error and not Path("out").exists()


def test_cells_may_be_ssml(say):
    assert say('name\ttext\nwait\t<speak>Wait.<break time="3s"/>Go.</speak>\n', "--ssml")[0] == 0
    assert soundfile.info("out/wait.wav").duration > 3


@pytest.mark.parametrize(
    ("flag", "bad", "good"), [("--ssml", "<speak>a</b>", "Go."), ("--phones", "Q Q", "G OW1")]
)
def test_bad_markup_costs_only_its_row(say, flag, bad, good):
    assert say(f"name,text\na,{good}\nb,{bad}\nc,{good}\n", flag)[0] == 1
    assert written() == ["out/a.wav", "out/c.wav"]


def test_prompts_for_a_telephone_have_one_loudness(say):
    assert (
        say("name,text\n2,Two\n11,Eleven\n", "--encoding", "alaw", "--loudness", "-20", "--rate", "0.6")[0]
        == 0
    )
    for name in written():
        samples, rate = soundfile.read(name)
        assert (rate, soundfile.info(name).subtype) == (8000, "ALAW")
        assert pyloudnorm.Meter(rate).integrated_loudness(samples) == pytest.approx(-20, abs=1)


def test_wideband_sln_is_named_as_asterisk_expects(say, command):
    assert say("name,text\nhi,Hello.\n", "--format", "sln", "--sample-rate", 16_000)[0] == 0
    assert command("say", "Hello.", "-o", "hi.sln16")[0] == 0
    assert Path("hi.sln16").read_bytes() == Path("out/hi.sln16").read_bytes()


@pytest.mark.parametrize(
    "options",
    ["--encoding ulaw --format mp3", "--loudness 16", "--loudness nan", "--input-format html", "-o a.wav"],
)
def test_options_that_make_no_sense_are_refused(say, options):
    assert say("name,text\nhi,Hello.\n", *options.split())[0] == 2 and not written()
