"""What the experiments share: their arguments, speaking a list of sentences, the judge, and tables."""

import argparse
import json
import math
import shlex
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from wfst_tts.linguistic.lattice import Sentence
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.options import Options
from wfst_tts.runtime.textfiles import read_text
from wfst_tts.selection.weights import Weights
from wfst_tts.selection.wording import choose_wording
from wfst_tts.speech import Speech, concatenate
from wfst_tts.streaming import chunks
from wfst_tts.synthesis import synthesise
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.storage import VoiceData, compile_units

SENTENCES = Path(__file__).with_name("sentences.txt")
DECIBELS = 10 * math.sqrt(2) / math.log(10)  # of mel-cepstral distortion, for a distance of 1
SCORES = ("WER %", "Predicted MOS", "Worst tenth")


def arguments(description: str | None, judged: bool = False) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--voice", type=Path, help="default: the bundled voice")
    parser.add_argument("--sentences", type=Path, default=SENTENCES, help="one a line")
    if judged:
        parser.add_argument(
            "--judge", required=True, help="the scoring command; docs/quality.md describes it"
        )
    return parser


def reweighted(data: VoiceData, weights: Weights) -> VoiceData:
    tables = replace(data.tables, weights=weights)
    return replace(data, tables=tables, transducer=compile_units(tables))


def analysed(path: Path) -> list[list[Sentence]]:
    """Each line's sentences."""
    front_end = FrontEnd()
    return [list(front_end.sentences(line)) for line in read_text(path).splitlines()]


def first_choices(lines: Iterable[list[Sentence]]) -> list[Utterance]:
    utterances = (
        Utterance.of(sentence.first_choice(), sentence.sentence_type) for line in lines for sentence in line
    )
    return [utterance for utterance in utterances if any(utterance.words)]


def worded(voice: VoiceData, sentence: Sentence) -> Sentence:
    """The sentence with only the wording that the voice chooses."""
    return Sentence.of(choose_wording(voice.database, sentence), sentence.sentence_type)


def speak(voice: VoiceData, line: Iterable[Sentence], options: Options) -> Speech:
    spoken = synthesise(voice, list(line), options)
    return concatenate(chunks(voice, spoken, options), voice.rate)


def judge(spoken: Iterable[Speech], args: argparse.Namespace) -> tuple[str, str, str]:
    """Have the speech of each of the sentences scored."""
    with tempfile.TemporaryDirectory() as folder:
        for number, speech in enumerate(spoken, 1):
            speech.save(f"{folder}/{number:04}.wav")
        output = subprocess.check_output([*shlex.split(args.judge), args.sentences, folder], text=True)
    scores = json.loads(output.splitlines()[-1])
    return f"{scores['wer_percent']:.1f}", f"{scores['mos']:.2f}", f"{scores['mos_worst_tenth']:.2f}"


def print_table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """A Markdown table, each row printed as soon as it is known."""
    print("\n|", " | ".join(map(str, header)), "|\n|", " | ".join(["---"] * len(header)), "|")
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
