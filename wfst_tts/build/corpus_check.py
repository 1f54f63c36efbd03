"""`voice check`: all that can be said of a corpus before a voice is built from it."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from wfst_tts.audio.files import read_audio
from wfst_tts.audio.inspection import Inspection, inspect
from wfst_tts.build.checking.faults import Fault
from wfst_tts.build.checking.reading import MISMATCH
from wfst_tts.build.checking.sound import sound_faults, usual_sound
from wfst_tts.build.checking.takes import take_faults
from wfst_tts.build.corpus.coverage import Diphone, diphones, missing_diphones, missing_phones
from wfst_tts.build.corpus.recordings import Notes, Problem
from wfst_tts.build.corpus.takes import TranscribedRecording, usual_rate
from wfst_tts.build.corpus.timbre import speakers_warning, timbre
from wfst_tts.build.corpus.transcription import TranscribedCorpus
from wfst_tts.build.pipeline import AMPLE_MINUTES, align_scripts
from wfst_tts.build.preparation import prepare
from wfst_tts.build.report import by_cause, listing, noted
from wfst_tts.build.workspace import work_folder
from wfst_tts.errors import CorpusError
from wfst_tts.linguistic.phones import PhoneSet
from wfst_tts.runtime.arrays import Floats
from wfst_tts.runtime.pool import Pool
from wfst_tts.text.frontend import FrontEnd

_LEVEL_DECIBELS = 10  # from the median
_LONG_SILENCE_SECONDS = 2
_PACE_RATIO = 1.8  # to the median
_PACED_PHONES = 10  # fewer are said at any pace
_NAMED = 3
_WIDTH = 100


@dataclass(frozen=True)
class Findings:
    usable: int
    minutes: float
    left_out: list[Problem]
    faults: dict[str, list[Fault]]  # of each recording that has any, whether it is used or left out
    notes: Notes
    guessed: list[Problem]  # a word, and how it is said and where
    rewritten: list[Problem]
    phones: PhoneSet
    held: Counter[Diphone]

    @property
    def retakes(self) -> list[Problem]:
        """Every recording that should be made again."""
        reasons = {each.name: _remedied(each.reason) for each in self.left_out if each.retake}
        reasons |= {name: " ".join(fault.reason for fault in faults) for name, faults in self.faults.items()}
        return [Problem(name, reasons[name]) for name in sorted(reasons)]

    @property
    def verdict(self) -> str:
        if not self.usable:
            return "No voice can be built: no recording can be used."
        used = f"{self.usable:,} of {self.usable + len(self.left_out):,} recordings ({self.minutes:.1f} min)"
        more = f" {AMPLE_MINUTES} minutes make a usable voice, and an hour a good one."
        count = len(self.retakes)
        again = f"{count:,} should be recorded again" if count else "None needs recording again"
        return f"A voice can be built from {used}.{more * (self.minutes < AMPLE_MINUTES)} {again}."

    def report(self, diphones: bool = False) -> str:
        """It ends with the verdict and the recordings to make again. `diphones` lists the missing ones."""
        if not self.usable:
            return "\n".join([self.verdict, *listing("Left out", by_cause(self.left_out))])
        lines = [line for warning in self.notes.warnings for line in ("", warning)]
        lines += listing("Left out", self.left_out) + noted(self.notes)
        lines += listing(
            "Words in no lexicon, and their guessed phones; correct any with --lexicon", self.guessed
        )
        lines += listing("Digits and symbols, and how they are expected to be read", self.rewritten)
        absent = missing_diphones(self.held, self.phones)
        lines += "", f"Missing phones: {' '.join(missing_phones(self.held, self.phones)) or 'none'}"
        pairs = f"{len(absent):,} of {len(absent) + len(self.held):,} pairs; no language uses them all"
        lines.append(f"Missing diphones: {pairs}" + " (--diphones lists them)" * (not diphones))
        for _, group in groupby(absent if diphones else [], lambda pair: pair[0]):
            row = " ".join(map("-".join, group))
            lines += textwrap.wrap(
                row, _WIDTH, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False
            )
        return "\n".join([*lines, "", self.verdict, *listing("Record again", self.retakes)]).lstrip("\n")

    def as_json(self) -> dict[str, Any]:
        def rows(
            problems: Sequence[Problem], keys: tuple[str, str] = ("name", "reason")
        ) -> list[dict[str, str]]:
            return [{keys[0]: problem.name, keys[1]: problem.reason} for problem in problems]

        return {
            "verdict": self.verdict,
            "usable": self.usable,
            "minutes": round(self.minutes, 2),
            "retake": rows(self.retakes),
            "left_out": rows(self.left_out),
            "warnings": self.notes.warnings,
            "doubts": rows(self.notes.doubts),
            "stretches_left_out": rows(self.notes.stretches),
            "text_left_out": rows(self.notes.unread),
            "guessed": rows(self.guessed, ("word", "phones")),
            "rewritten": rows(self.rewritten, ("name", "reading")),
            "missing_phones": missing_phones(self.held, self.phones),
            "missing_diphones": missing_diphones(self.held, self.phones),
        }


def _remedied(reason: str) -> str:
    """Why a recording is left out, and what to do."""
    return reason if reason.endswith(".") else f"{reason}. Record it again."


def check_corpus(
    folder: Path,
    front_end: FrontEnd,
    labels: bool,
    speakers: Sequence[str],
    aligning: bool,
    work: Path | None,
    pool: Pool,
    text_column: str | None = None,
) -> Findings:
    """With `aligning`, this is the first half of a build, which the next one resumes from."""
    with work_folder(work) as kept:
        scripts = prepare(folder, front_end, labels, speakers, kept, pool, text_column)
        tasks = (script.recording.source() for script in scripts.scripts)
        results = pool.map(_inspected, tasks, "Reading", total=len(scripts.scripts), batch=8)
        left_out, notes, heard, timbres = list(scripts.problems), scripts.notes, [], []
        for found, script in zip(results, scripts.scripts, strict=True):
            if isinstance(found, str):
                left_out.append(Problem(script.recording.name, found, retake=True))
            else:
                heard.append((script, found[0]))
                timbres.append((script.recording.name, found[1]))
        strings = [script.words for script, _ in heard]
        usual = usual_sound([found for _, found in heard])
        faults = {script.recording.name: sound_faults(found, usual) for script, found in heard}
        if aligning and heard:
            aligned = align_scripts(scripts, folder, front_end.pack.name, kept, pool)
            left_out, strings = aligned.problems, [list(alignment.words) for _, alignment in aligned.aligned]
            names = {take.name for take, _ in aligned.aligned}
            heard = [(script, found) for script, found in heard if script.recording.name in names]
            faults |= {name: take_faults(faults[name], each) for name, each in aligned.misread.items()}
            for problem in left_out:
                if faults.get(problem.name) == []:
                    faults[problem.name] = [MISMATCH]
    held: Counter[Diphone] = Counter()
    for words in strings:
        held.update(diphones(words, scripts.phones))
    return Findings(
        usable=len(heard),
        minutes=sum(found.seconds for _, found in heard) / 60,
        left_out=left_out,
        faults={name: found for name, found in faults.items() if found},
        notes=notes + Notes(speakers_warning(timbres), doubts=tuple(_doubts(heard)) if heard else ()),
        guessed=_guessed(scripts, front_end),
        rewritten=[] if scripts.own_phones else list(_rewritten(scripts, front_end)),
        phones=scripts.phones,
        held=held,
    )


def _inspected(source: tuple[Path, bytes]) -> tuple[Inspection, Floats | None] | str:
    try:
        samples, rate = read_audio(source[0], content=source[1])
        return inspect(samples, rate), timbre(samples, rate)
    except CorpusError as error:
        return str(error)


def _doubts(heard: Sequence[tuple[TranscribedRecording, Inspection]]) -> Iterator[Problem]:
    rate, level = usual_rate([script for script, _ in heard]), np.median([found.level for _, found in heard])
    sizes = np.array([sum(len(word.phones) for word in script.words if word) for script, _ in heard])
    paces, paced = sizes / [found.sounding for _, found in heard], sizes >= _PACED_PHONES
    paces = np.where(paced, paces / np.median(paces[paced] if paced.any() else paces), 1)
    sounds: dict[str, str] = {}
    texts: dict[str, str] = {}
    for (script, found), pace in zip(heard, paces, strict=True):
        name, text = script.recording.name, script.recording.text.lower()
        same_sound, same_text = sounds.setdefault(found.digest, name), texts.setdefault(text or name, name)
        doubts = (
            (
                script.rate < rate,
                f"its rate is {script.rate} Hz, so it will be duller than the others' {rate}",
            ),
            (
                abs(found.level - level) > _LEVEL_DECIBELS,
                f"its level is {found.level - level:+.0f} dB from the usual",
            ),
            (found.silence > _LONG_SILENCE_SECONDS, f"it has a silence of {found.silence:.1f} s"),
            (pace > _PACE_RATIO, "it is short for its transcript"),
            (pace < 1 / _PACE_RATIO, "it is long for its transcript"),
            (same_sound != name, f"it is a copy of {same_sound}"),
            (same_sound == name != same_text, f"it is another take of {same_text}"),
        )
        if reasons := [reason for applies, reason in doubts if applies]:
            yield Problem(name, "; ".join(reasons))


def _guessed(scripts: TranscribedCorpus, front_end: FrontEnd) -> list[Problem]:
    places: dict[str, list[str]] = defaultdict(list)
    for script in scripts.scripts:
        if script.labels is None:
            for sentence in front_end.normalizer.sentences(script.recording.text):
                for word in sentence.first_choice():
                    if not word.letter and front_end.pronouncer.guesses(word.text):
                        places[word.text].append(script.recording.name)
    return [
        Problem(
            word,
            f"{' '.join(front_end.pronouncer.variants(word, False)[0].phones)} ({', '.join(names[:_NAMED])})",
        )
        for word, names in sorted(places.items())
    ]


def _rewritten(scripts: TranscribedCorpus, front_end: FrontEnd) -> Iterator[Problem]:
    for recording in (script.recording for script in scripts.scripts):
        for span in front_end.normalizer.ruled_spans(recording.text):
            if not (written := recording.text[span.start : span.end]).replace(".", "").isalpha():
                yield Problem(recording.name, f'"{written}" as "{" | ".join(map(str, span.readings))}"')
