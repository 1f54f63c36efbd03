"""A corpus with every fault that people's have, through `voice check` and then `voice build`."""

import json
import re

import numpy as np
import pytest
import soundfile
import soxr

import wfst_tts
from wfst_tts.audio.files import read_audio
from wfst_tts.build import pipeline
from wfst_tts.build.corpus import takes

RATE = 24_000
LEFT_OUT = {
    "0010.wav": "no audio file has this name",
    "0011": "is empty",
    "0012": "as audio",
    "0013": "silent",
    "0014": "does not match its transcript",
}


@pytest.fixture(scope="module")
def corpus(tmp_path_factory, copy_corpus, voice):
    folder, tidy = tmp_path_factory.mktemp("untidy"), tmp_path_factory.mktemp("tidy")
    texts = copy_corpus(tidy, 40)
    audio = {path.stem: read_audio(path, RATE)[0] for path in tidy.iterdir() if path.suffix != ".txt"}
    texts["digits"] = "Blorvish paid $21 for the café."
    audio["digits"] = np.pad(voice.say(texts["digits"]).samples / 32768, RATE // 4)
    texts["again"], audio["again"] = texts["0020"], audio["0020"]
    texts["0001"], texts["0014"] = f'"{texts["0001"]}', "Seven shy zebras chase fish with huge spoons."
    texts["0021"] = texts["0021"].replace(" ", " fishes ", 1)
    texts["0022"] = f"[laughs] {texts['0022']}"
    audio["0023"] += np.random.default_rng(0).normal(0, audio["0023"].std() / 2, len(audio["0023"]))
    hush = np.random.default_rng(0).normal(0, 1e-4, 15 * RATE)
    audio["0002"] = np.concatenate([hush, audio["0002"], hush])
    audio["0003"] *= 0.15
    audio["0004"] = np.clip(audio["0004"] * 6, -1, 1)
    audio["0013"] *= 0
    (folder / "wavs").mkdir()
    for name, samples in audio.items():
        rate, subtype = {"0005": (16_000, "PCM_24"), "0006": (44_100, "FLOAT")}.get(name, (RATE, "PCM_16"))
        samples = soxr.resample(samples, RATE, rate)
        channels = np.column_stack([samples, samples / 2]) if name == "0007" else samples
        soundfile.write(folder / "wavs" / f"{name}.wav", channels, rate, subtype)
    (folder / "wavs/0010.wav").unlink()
    (folder / "wavs/0011.wav").write_bytes(b"")
    (folder / "wavs/0012.wav").write_bytes(b"RIFF and no more")
    rows = [f"{name}{'.wav' * (at % 2)}|reader|{text}" for at, (name, text) in enumerate(texts.items())]
    (folder / "metadata.csv").write_bytes("\r\n".join(["ID|Speaker|Text", "", *rows]).encode("cp1252"))
    return folder


def section(report, title):
    body = next(part for part in report.split("\n\n") if part.startswith(title))
    return dict(line.strip().split(": ", 1) for line in body.splitlines()[1:])


def test_check_names_every_fault_and_the_build_goes_on_from_it(corpus, command, tmp_path, monkeypatch):
    status, report, _ = command("voice", "check", corpus, "-q", "--work", tmp_path)
    left_out, doubtful = section(report, "Left out"), section(report, "Used, but")
    assert status == 0 and all(reason in left_out[name] for name, reason in LEFT_OUT.items())
    assert left_out.keys() - LEFT_OUT.keys() <= {"0023"}
    assert "silence of 15" in doubtful["0002"] and "dB from the usual" in doubtful["0003"]
    assert "16000 Hz" in doubtful["0005"] and "[laughs]" in doubtful["0022"]
    assert doubtful["again"] == "it is a copy of 0020"
    *_, verdict, listed = report.split("\n\n")
    again = section(listed, "Record again")
    assert verdict.startswith("A voice can be built") and f"{len(again)} should be recorded" in verdict
    assert "clipped" in again["0004"] and "fishes" in again["0021"]
    assert "noise" in again["0023"] and "transcript" not in again["0023"] + left_out.get("0023", "")
    planted = {"0004", "0011", "0012", "0013", "0014", "0021", "0023"}
    assert planted <= again.keys() and len(again.keys() - planted) <= 4
    assert "stereo is mixed down to one channel, in 0007;" in report and "one speaker" not in report
    assert re.fullmatch(r"B L .* \(digits\)", section(report, "Words in no")["Blorvish"])
    assert section(report, "Digits")["digits"].startswith('"$21" as "twenty one dollars')
    assert re.search("Missing phones: .*ZH\n", report) and " AA-ZH" not in report

    monkeypatch.setattr(pipeline, "align", pytest.fail)
    monkeypatch.setattr(takes, "analyse", pytest.fail)
    built = wfst_tts.build_voice(corpus, tmp_path / "v", codes=32, jobs=1, work=tmp_path)
    assert {problem.name for problem in built.recordings_left_out} == left_out.keys()
    assert re.search('0021: .*fishes.*" seems to be', str(built))


def test_a_quick_check_finds_all_but_a_wrong_transcript(corpus, command):
    report = command("voice", "check", corpus, "--quick", "--diphones", "--jobs", 1, "-q")[1]
    assert " AA-ZH" in report and " DH-AH" not in report
    assert section(report, "Left out").keys() == LEFT_OUT.keys() - {"0014"}


def test_json_lists_what_to_record_again_whether_or_not_it_is_used(corpus, command):
    found = json.loads(command("voice", "check", corpus, "--quick", "--json", "--jobs", 1, "-q")[1])
    again = {row["name"]: row["reason"] for row in found["retake"]}
    assert all(row.keys() == {"name", "reason"} for row in found["retake"])
    assert "clipped" in again["0004"] and "silent" in again["0013"] and "0010.wav" not in again
    assert {row["name"] for row in found["left_out"]} == LEFT_OUT.keys() - {"0014"}


def test_a_corpus_of_no_use_fails_after_its_report(command, tmp_path):
    for name in "abc":
        soundfile.write(tmp_path / f"{name}.wav", np.zeros(8000), 8000)
        (tmp_path / f"bad {name}.wav").write_text("not audio")
        for stem in name, f"bad {name}":
            (tmp_path / f"{stem}.txt").write_text("Hello.")
    status, report, error = command("voice", "check", tmp_path, "--jobs", 1)
    assert status == 1 and "none of its recordings" in error and "\r" not in error and "%|" not in error
    assert "a and 2 more: the recording is silent" in report and len(report.splitlines()) == 5


def test_no_odd_recording_ends_a_check_or_a_build(command, copy_corpus, tmp_path):
    copy_corpus(tmp_path / "corpus", 6)
    noise = np.random.default_rng(0).normal(0, 0.1, 2 * RATE)
    odd = {
        "sample": (noise[:1], RATE),
        "blip": (noise[:200], RATE),
        "noise": (noise, RATE),
        "level": (np.ones(RATE) / 2, RATE),
        "click": (np.eye(1, RATE, 9000)[0], RATE),
        "tone": (np.sin(np.arange(RATE) / 20), RATE),
        "huge": (noise * 1e30, RATE),
        "nan": (noise * np.nan, RATE),
        "slow": (noise[:50], 10),
    }
    for name, (samples, rate) in odd.items():
        soundfile.write(tmp_path / "corpus" / f"{name}.wav", samples, rate, "FLOAT")
        (tmp_path / "corpus" / f"{name}.txt").write_text("Here are some words.")
    status, report, _ = command("voice", "check", tmp_path / "corpus", "--quick", "--jobs", 1, "-q")
    assert status == 0 and {"sample", "level", "huge", "nan", "slow"} <= section(report, "Left out").keys()
    built = wfst_tts.build_voice(tmp_path / "corpus", tmp_path / "v", jobs=1)
    assert {"sample", "blip", "level", "huge", "nan", "slow"} <= {p.name for p in built.recordings_left_out}
    assert wfst_tts.Voice.load(tmp_path / "v").say("Sit.").samples.any()
