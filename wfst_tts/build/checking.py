"""`voice check`: all that can be said of a corpus before a voice is built from it."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np

from wfst_tts.audio.files import read_audio
from wfst_tts.audio.inspection import Inspection, inspect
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
_LEAST_HEADROOM_DECIBELS = 25  # of the speech over the quietest moments
_CLIPPED_SHARE = 0.001
_LONG_SILENCE_SECONDS = 2
_PACE_RATIO = 1.8  # to the median
_NAMED = 3
_WIDTH = 100


@dataclass(frozen=True)
class Findings:
    """`str(findings)` is the report."""

    usable: int
    minutes: float
    left_out: list[Problem]
    notes: Notes
    guessed: list[Problem]  # a word, and how it is said and where
    rewritten: list[Problem]
    phones: PhoneSet
    held: Counter[Diphone]

    def __str__(self) -> str:
        lines = [
            f"{self.usable:,} recordings ({self.minutes:.1f} min) can be used; {len(self.left_out):,} cannot"
        ]
        if not self.usable:
            return "\n".join([*lines, *listing("Left out", by_cause(self.left_out))])
        if self.minutes < AMPLE_MINUTES:
            lines.append(f"{AMPLE_MINUTES} minutes make a usable voice, and an hour a good one")
        for warning in self.notes.warnings:
            lines += "", warning
        lines += listing("Left out", self.left_out) + noted(self.notes)
        lines += listing(
            "Words in no lexicon, and their guessed phones; correct any with --lexicon", self.guessed
        )
        lines += listing("Digits and symbols, and how they are expected to be read", self.rewritten)
        absent = missing_diphones(self.held, self.phones)
        lines += "", f"Missing phones: {' '.join(missing_phones(self.held, self.phones)) or 'none'}"
        pairs_in_all = len(absent) + len(self.held)
        lines.append(
            f"Missing diphones: {len(absent):,} of {pairs_in_all:,} pairs; no language uses them all"
        )
        for _, pairs in groupby(absent, lambda pair: pair[0]):
            row = " ".join(map("-".join, pairs))
            lines += textwrap.wrap(
                row, _WIDTH, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False
            )
        return "\n".join(lines)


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
                left_out.append(Problem(script.recording.name, found))
            else:
                heard.append((script, found[0]))
                timbres.append((script.recording.name, found[1]))
        strings = [script.words for script, _ in heard]
        if aligning and heard:
            aligned = align_scripts(scripts, folder, front_end.pack.name, kept, pool)
            left_out, strings = aligned.problems, [list(alignment.words) for _, alignment in aligned.aligned]
            names = {take.name for take, _ in aligned.aligned}
            heard = [(script, found) for script, found in heard if script.recording.name in names]
            notes += aligned.notes
    held: Counter[Diphone] = Counter()
    for words in strings:
        held.update(diphones(words, scripts.phones))
    return Findings(
        usable=len(heard),
        minutes=sum(found.seconds for _, found in heard) / 60,
        left_out=left_out,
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
    paces = [sum(len(w.phones) for w in script.words if w) / found.sounding for script, found in heard]
    usual_pace = np.median(paces)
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
            (found.clipped > _CLIPPED_SHARE, f"{found.clipped:.1%} of its samples are clipped"),
            (
                abs(found.level - level) > _LEVEL_DECIBELS,
                f"its level is {found.level - level:+.0f} dB from the usual",
            ),
            (
                found.level - found.floor < _LEAST_HEADROOM_DECIBELS,
                f"its noise is only {found.level - found.floor:.0f} dB below its speech",
            ),
            (found.silence > _LONG_SILENCE_SECONDS, f"it has a silence of {found.silence:.1f} s"),
            (pace > _PACE_RATIO * usual_pace, "it is short for its transcript"),
            (pace < usual_pace / _PACE_RATIO, "it is long for its transcript"),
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
