"""What programs written against release 0.1 rely on. It passes on that release, and must on every later one.

The pack and the rule files beside it are as that release's `grammar new` wrote them. Never change them, nor
a check here, to suit new code.
"""

import argparse
import json
import shlex
import subprocess
import sys
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np
import pynini
import pytest
import pywrapfst
import soundfile

import wfst_tts
from wfst_tts import Speech, Timing, Voice
from wfst_tts.text import rules
from wfst_tts.text.tables import read_table

HERE = Path(__file__).parent
PACK, TERMS, SCRIPT = HERE / "pack", HERE / "terms.tsv", HERE / "script.py"
VOICES, GRAMMARS = HERE.parent / "voice" / "formats", HERE.parent / "text" / "formats"
PLAIN = VOICES / "plain-1.voice"

pytestmark = pytest.mark.filterwarnings("ignore::wfst_tts.SpeechWarning")


def words(speech):
    return " ".join(word.text for word in speech.words)


@pytest.fixture
def lexicon(tmp_path):
    (tmp_path / "names.tsv").write_text("Siobhan\tSH IH0 V AO1 N\n")
    return tmp_path / "names.tsv"


def test_the_public_names():
    errors = "CorpusError", "GrammarError", "OptionError", "OutputError", "TextError", "VoiceError"
    others = "Error", "SpeechWarning", "Speech", "Timing", "Voice"
    assert {*errors, *others, "build_voice", "shrink_voice", "tune_voice"} <= set(wfst_tts.__all__)
    assert all(issubclass(getattr(wfst_tts, name), wfst_tts.Error) for name in errors)
    assert issubclass(wfst_tts.OptionError, ValueError) and issubclass(wfst_tts.SpeechWarning, UserWarning)


def test_each_mistake_raises_its_error(voice, tmp_path):
    with pytest.raises(wfst_tts.OptionError):
        voice.say("Go.", rate=100)
    with pytest.raises(wfst_tts.TextError):
        voice.say("<speak>Go", ssml=True)
    with pytest.raises(wfst_tts.VoiceError):
        Voice.load(tmp_path / "missing.voice")
    with pytest.raises(wfst_tts.GrammarError):
        Voice.load(PLAIN, grammars=[tmp_path / "missing.tsv"]).say("Go.")
    with pytest.raises(wfst_tts.CorpusError):
        wfst_tts.build_voice(tmp_path / "missing", tmp_path / "new.voice")
    with pytest.raises(wfst_tts.OutputError):
        voice.say("Go.").save(TERMS / "under-a-file.wav")
    with pytest.warns(wfst_tts.SpeechWarning):
        voice.say("<speak><unknown>Go.</unknown></speak>", ssml=True)


@pytest.mark.parametrize("extension", ["wav", "flac", "ogg", "raw"])
def test_speech_is_made_by_position_or_by_name(extension, tmp_path):
    word, phone, mark = Timing("go", 0.0, 0.5), Timing(text="G", start=0.0, end=0.1), Timing("m", 0.1, 0.1)
    samples = np.zeros(4000, np.int16)
    parts = {"words": (word,), "phones": (phone,), "marks": (mark,), "cost": 1.5}
    for speech in Speech(samples, 8000, *parts.values()), Speech(samples=samples, sample_rate=8000, **parts):
        assert {name: getattr(speech, name) for name in parts} == parts and speech.duration == 0.5
    assert tuple(word) == ("go", 0.0, 0.5)
    Speech(samples, 8000).save(path=tmp_path / f"out.{extension}")
    assert (tmp_path / f"out.{extension}").stat().st_size > 0


def test_speaking(voice):
    text = "Gate 12 is open. Mind the gap."
    speech = voice.say(text=text)
    assert words(speech) == "gate twelve is open mind the gap" and speech.phones[0].text == "pau"
    assert speech.samples.dtype == np.int16 and speech.sample_rate == voice.sample_rate and speech.cost > 0
    [each] = [list(chunks) for chunks in voice.stream_each(texts=[text], jobs=1, scheduler=None, rate=1.0)]
    for chunks in voice.stream(text=text), each:
        assert np.array_equal(np.concatenate([chunk.samples for chunk in chunks]), speech.samples)
    first, second = voice.alternatives(text=text, count=2, volume=1.0)
    assert first.cost <= second.cost and words(second) == words(speech)
    assert words(voice.say("It is " + pynini.union("noon", "midday"))) in ("it is noon", "it is midday")
    assert voice.info().keys() >= {
        *("language_pack", "sample_rate", "recordings", "minutes", "mean_f0", "units", "excluded_units"),
        *("clusters", "codes", "phones", "missing_phones"),
    }


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ('<speak><mark name="m"/>Go.</speak>', {"ssml": True}),
        ("G OW1", {"phones": True}),
        ("Go.", {"rate": 1.5, "pitch": 0.9, "volume": 0.5, "sample_rate": 8000}),
        ("Go.", {"method": "units", "target_costs": "clusters", "decoder": "openfst"}),
        ("Go.", {"method": "psola", "target_costs": "trajectory"}),
        ("Go.", {"method": "hmm"}),
        ("Go.", {"decoder": "beam", "beam_width": 10}),
    ],
)
def test_the_options(voice, text, options):
    speech = voice.say(text, **options)
    assert [phone.text for phone in speech.phones] == ["pau", "G", "OW1", "pau"]
    assert [mark.text for mark in speech.marks] == ["m"] * ("ssml" in options)
    assert speech.sample_rate == options.get("sample_rate", voice.sample_rate)


def test_a_target_is_composed_with_the_export_and_its_path_spoken(tmp_path):
    voice = Voice.load(PLAIN, pack=PACK)
    voice.export(folder=tmp_path)
    units = pywrapfst.Fst.read(str(tmp_path / "units.fst"))
    target = voice.target(text="Sit.", target_costs="trajectory")
    assert isinstance(target, pywrapfst.MutableFst)
    best = pywrapfst.shortestpath(pywrapfst.compose(target, units))
    assert len(voice.say_path(path=best, volume=0.5).phones) == len(voice.say("Sit.").phones)
    assert pywrapfst.Fst.read(str(tmp_path / "clusters.fst")).start() >= 0
    assert pywrapfst.SymbolTable.read_text(str(tmp_path / "clusters.syms")).num_symbols() > 1
    assert pywrapfst.SymbolTable.read_text(str(tmp_path / "units.syms")).member("<join>")


def test_building_tuning_and_shrinking(copy_corpus, lexicon, tmp_path):
    copy_corpus(tmp_path / "corpus", 3)
    built, tuned, small = (tmp_path / f"{name}.voice" for name in ("built", "tuned", "small"))
    shared = {"pack": "en", "jobs": 1, "scheduler": None, "progress": False}
    reading = {"lexicons": [lexicon], "grammars": [TERMS], "labels": True}
    report = wfst_tts.build_voice(
        corpus=tmp_path / "corpus", output=built, codes=16, work=tmp_path / "work", **reading, **shared
    )
    assert report.summary in str(report) and report.missing_phones
    assert all(each.name and each.reason for each in report.recordings_left_out + report.phones_left_out)
    assert wfst_tts.tune_voice(voice=PLAIN, output=tuned, text="Sit still.", **shared) is None
    size = wfst_tts.shrink_voice(voice=tuned, output=small, size=10**6, text="Sit.", direct=True, **shared)
    assert size == small.stat().st_size <= 10**6
    assert {words(Voice.load(path).say("Sit still.")) for path in (built, tuned, small)} == {"sit still"}


@pytest.mark.parametrize("name", ["plain-1.voice", "compact-1.voice"])
def test_stored_voices(name):
    voice = Voice.load(path=VOICES / name)
    assert (voice.info()["units"], voice.info()["codes"]) == (130, 16)
    assert words(voice.say("Sit still.")) == "sit still"


def test_stored_grammars(command):
    far, pack = GRAMMARS / "rules-1.far", GRAMMARS / "pack-1"
    assert command("normalize", "--grammar", far, "ETA Pl. 2")[1] == "estimated arrival platform two\n"
    assert command("normalize", "--pack", pack, "42%")[1] == "kvardek du procento\n"


@pytest.mark.parametrize("grammar", [PACK, TERMS, SCRIPT], ids=lambda path: path.name)
def test_what_grammar_new_wrote_passes_its_cases(command, grammar):
    assert command("grammar", "test", grammar)[0] == 0


def test_the_pack_speaks_and_its_mood_column_is_read(command):
    assert words(Voice.load(pack=PACK).say("Saluton, 42%.")) == "saluton kvardek du procento"
    assert "(question)" in command("grammar", "apply", PACK, "Saluton?")[1]


def test_rule_files_and_lexicons(lexicon):
    voice = Voice.load(None, lexicons=[lexicon], grammars=[TERMS, SCRIPT, pynini.cross("cat", "dog")])
    speech = voice.say("Siobhan, SQL cat Pl. 2")
    assert words(speech) == "siobhan sequel dog platform two" and speech.phones[1].text == "SH"


def test_the_names_for_writing_rules():
    def read(text, fst: rules.FstLike):
        return pynini.shortestpath(pynini.escape(text) @ fst).string().split()

    assert read("a", rules.skip(written="a") + rules.say(words="b c")) == ["b", "c"]
    assert read("", rules.optional(fst=rules.read_as(written="a", words="b"))) == []
    assert read("[", rules.one_of(strings=["[", "a"])) == ["["]
    assert read("1", rules.mapping(pairs={"1": "one"})) == read("1", rules.mapping([("1", "one")])) == ["one"]
    assert read("a", rules.weighted(fst=rules.read_as("a", "b"), weight=1) | rules.read_as("a", "c")) == ["c"]
    assert read("SQL", rules.table(path=TERMS)) == ["sequel"]
    assert ("ETA", "expected arrival", 0.5) in rules.rewrites(path=TERMS)
    assert sorted(rules.Rank) == [rules.Rank[name] for name in ("CERTAIN", "LIKELY", "USUAL", "FALLBACK")]
    fields = {"name": "a", "fst": rules.say("a"), "rank": rules.Rank.LIKELY, "after": "b", "before": "c"}
    fields |= {"not_after": "d", "not_before": "e", "continues": True, "source": "here"}
    assert rules.Rule(*fields.values()) == rules.Rule(**fields)
    assert rules.SayAs("date", fields["fst"]) == rules.SayAs(kind="date", fst=fields["fst"])


def test_a_pack_that_reorders_fields(command, tmp_path):
    (tmp_path / "pack.toml").write_text('format = 1\n[normalization]\nrules = "money.py"\n')
    (tmp_path / "money.py").write_text(
        "from wfst_tts.text.rules import Rule, read_as, reorder\n"
        "def rules():\n"
        "    fields = [read_as('$', 'dollars'), read_as('2', 'two')]\n"
        "    return [Rule('money', reorder(fields=fields, places=[2, 1]))]\n"
    )
    assert command("normalize", "--pack", tmp_path, "$2")[1] == "two dollars\n"


def test_read_table():
    row = read_table(path=TERMS, columns=("written", "spoken", "weight"), optional=1)[0]
    assert tuple(row) == (row.cells, row.path, row.line) == (("SQL", "sequel", ""), TERMS, 4)
    assert isinstance(row.error("a mistake"), wfst_tts.GrammarError)


def test_the_entry_point(tmp_path):
    [script] = entry_points(group="console_scripts", name="wfst-tts")
    # An installed script keeps the import that it was written with.
    assert script.value == "wfst_tts.__main__:run"
    program = [sys.executable, "-c", "from wfst_tts.__main__ import run; run()"]
    out, times = tmp_path / "out.wav", tmp_path / "times.json"
    subprocess.run([*program, "say", "--voice", PLAIN, "Sit.", "-o", out, "--timings", times], check=True)
    timings = json.loads(times.read_text())
    assert timings["file"] == str(out) and timings["duration"] == pytest.approx(soundfile.info(out).duration)
    assert timings["words"][0].keys() >= {"word", "start", "end"} and timings["marks"] == []
    assert timings["phones"][0].keys() >= {"phone", "start", "end"}


LANGUAGE = "--pack p --lexicon a --lexicon b --grammar c --grammar d"
COMMAND_LINES = f"""
say text --voice v {LANGUAGE} --ssml --target-costs trajectory --jobs 2 -o out --format wav --nbest 2
say -f in --lines --phones --target-costs clusters --scheduler s --output out --format flac --timings t
say --file in --sample-rate 8000 --rate 2 --pitch 2 --volume 2 --method units --decoder openfst --format ogg
say --target t --method psola --decoder beam --beam-width 5 --format raw
say --path p
say - --method hmm
serve --voice a --voice b --alias c=a --host h --port 0 --queue 1 --max-characters 9 {LANGUAGE}
explain text -o out --ssml --target-costs clusters --voice v {LANGUAGE}
explain -f in --output out --phones
explain --file in -o out
target text -o out --ssml --target-costs clusters --voice v {LANGUAGE}
target -f in --output out --phones
target --file in -o out
normalize text {LANGUAGE}
normalize -f in
normalize --file in
phonemize text --json --ssml {LANGUAGE}
phonemize -f in
phonemize --file in
voice build c -o v --ignore-labels --work w --jobs 2 -q --report r --codes 64 {LANGUAGE}
voice build c --output v --scheduler s --quiet
voice check c --ignore-labels --work w --jobs 2 -q --quick {LANGUAGE}
voice check c --scheduler s --quiet
voice prompts in --corpus c -n 5 -o out {LANGUAGE}
voice prompts in --count 5 --output out
voice tune v --text t -o out --pack p --jobs 2 -q
voice tune --text t --output out --scheduler s --quiet
voice shrink v --size 10MB -o out --direct --text t --pack p --jobs 2 -q
voice shrink --size 8MiB --output out --scheduler s --quiet
voice exclude v --unit 1 --unit 2 --recording r -o out
voice exclude --recording r --output out
voice info v
voice info
voice export v -o out
voice export --output out
grammar new path --from en
grammar compile g -o out
grammar compile g --output out
grammar test g a b --pack p
grammar apply g text --pack p --nbest 2
grammar apply g -f in
grammar apply g --file in
grammar draw g --pack p --rule r -o out
grammar draw g --text t --output out
""".strip().splitlines()


@pytest.mark.parametrize("line", COMMAND_LINES)
def test_every_flag_is_accepted(command, monkeypatch, line):
    parse = argparse.ArgumentParser.parse_args

    def parse_and_stop(parser, arguments):
        parse(parser, arguments)
        sys.exit("accepted")

    monkeypatch.setattr(argparse.ArgumentParser, "parse_args", parse_and_stop)
    assert command(*shlex.split(line)) == ("accepted", "", "")


def test_the_version(command):
    status, output, _ = command("--version")
    assert not status and output.startswith("wfst-tts ")


def test_the_routes(serve):
    server = serve("--voice", PLAIN, "--alias", "alloy=plain-1")

    def content(path, body=None):
        status, _, found = server.ask(path, body)
        assert status == 200, found
        return found

    assert b"<html" in content("/")
    assert b"plain-1 en_US" in content("/voices") and b"en_US" in content("/locales")
    form = "INPUT_TEXT=Sit&INPUT_TYPE=TEXT&OUTPUT_TYPE=AUDIO&AUDIO=WAVE_FILE&VOICE=alloy&LOCALE=en_US"
    assert content(f"/process?{form}")[:4] == content("/process", form)[:4] == b"RIFF"
    request = {"model": "tts-1", "input": "Sit.", "voice": "alloy", "response_format": "wav", "speed": 1.2}
    assert content("/v1/audio/speech", request)[:4] == b"RIFF"
    assert b"speech.audio.done" in content("/v1/audio/speech", request | {"stream_format": "sse"})
    request = {"text": "Sit.", "voice": "alloy", "kind": "text", "units": [], "recordings": []}
    explanation = json.loads(content("/explain", request))
    assert explanation.keys() >= {"text", "command", "wav", "readings", "sentences"}
    [sentence] = explanation["sentences"]
    assert sentence.keys() >= {"start", "end", "cost", "words", "phones", "f0", "units"}
    assert sentence["units"][0].keys() >= {"number", "name", "target", "join", "recording", "start", "end"}
