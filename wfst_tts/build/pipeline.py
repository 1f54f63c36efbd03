"""`build_voice`: the stages of a build, in order."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np

from wfst_tts.audio.inspection import inspect
from wfst_tts.authoring.pack_compiler import pack_to_carry
from wfst_tts.build.alignment.aligner import Alignment, align, train_aligner
from wfst_tts.build.alignment.mixtures import Mixtures
from wfst_tts.build.alignment.observations import shared_band
from wfst_tts.build.alignment.phone_classes import learn_features
from wfst_tts.build.alignment.seed import SEED_FILE, Seed
from wfst_tts.build.checking.faults import MASKING, Fault
from wfst_tts.build.checking.reading import TakeReading, hear_each, usual_gain
from wfst_tts.build.checking.sound import sound_faults
from wfst_tts.build.checking.takes import take_faults
from wfst_tts.build.corpus.recordings import Notes, Problem
from wfst_tts.build.corpus.takes import AnalysedRecording, make_takes, takes_digest, usual_rate
from wfst_tts.build.corpus.timbre import speakers_warning, timbre
from wfst_tts.build.corpus.transcription import TranscribedCorpus
from wfst_tts.build.preparation import prepare
from wfst_tts.build.report import Report, rejected_phones
from wfst_tts.build.training.assembly import assemble
from wfst_tts.build.training.cutting import cut
from wfst_tts.build.training.prominence import label_prominence
from wfst_tts.build.training.screening import mismatched, screen_phones
from wfst_tts.build.workspace import Checkpoints, WorkFolder, work_folder
from wfst_tts.errors import CorpusError, OptionError
from wfst_tts.linguistic.contexts import Inventory
from wfst_tts.linguistic.phones import Language
from wfst_tts.runtime.atomic import replacing
from wfst_tts.runtime.pool import Pool
from wfst_tts.selection.codebooks import DEFAULT_CODES, MOST_CODES
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.storage import write_voice

AMPLE_MINUTES = 10
_WIDE_BAND_RATE = 16_000  # the aligner gives up no band below this one's for the sake of a few recordings

logger = logging.getLogger("wfst_tts")


@dataclass(frozen=True)
class AlignedCorpus:
    aligned: list[tuple[AnalysedRecording, Alignment]]
    language: Language
    rate: int
    problems: list[Problem]
    checkpoints: Checkpoints
    misread: dict[str, TakeReading]  # of the aligned recordings, by name

    @property
    def notes(self) -> Notes:
        """Why each of those fits its words badly."""
        doubts = (
            Problem(take.name, fault.reason, retake=True)
            for take, _ in self.aligned
            if take.name in self.misread
            for fault in take_faults(_masking(take, self.rate), self.misread[take.name])
        )
        return Notes(doubts=tuple(doubts))


def build_voice(
    corpus: str | PathLike[str],
    output: str | PathLike[str],
    *,
    pack: str | PathLike[str] | None = None,
    lexicons: Sequence[str | PathLike[str]] = (),
    grammars: Sequence[str | PathLike[str]] = (),
    codes: int = DEFAULT_CODES,
    labels: bool = True,
    speaker: str | Sequence[str] = (),
    text_column: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    work: str | PathLike[str] | None = None,
    progress: bool = False,
) -> Report:
    """Build a voice from a folder of recordings. Any old `output` stays until the new one is whole.

    `pack`, `lexicons` and `grammars` read the transcripts. The voice carries the pack, unless it is a
    bundled one, but not the lexicons or the grammars. `codes` is the size of the VQ codebook for
    joins between phones. With `labels` false, the corpus's phone labels are ignored. `speaker` chooses
    recordings by their speaker's label or their folder, and may hold wildcards. The work is kept in the
    folder `work`, or in the cache, so that the same call resumes it and a larger corpus reuses it.
    `text_column` is the heading or the number of a list's column of texts, where that is in doubt.
    """
    if not 1 <= codes <= MOST_CODES:
        raise OptionError(f"codes must be from 1 to {MOST_CODES}, not {codes}")
    pool = Pool(jobs, progress, scheduler)
    pool.check()
    front_end = FrontEnd(pack, [Path(path) for path in lexicons], [Path(path) for path in grammars])
    # The output is opened first, so that an unwritable one is found before the work rather than after.
    with replacing(Path(output)) as file, work_folder(None if work is None else Path(work)) as kept:
        speakers = [speaker] if isinstance(speaker, str) else speaker
        scripts = prepare(Path(corpus), front_end, labels, speakers, kept, pool, text_column)
        for warning in scripts.notes.warnings:
            logger.warning("%s", warning)
        carried = None if scripts.own_phones else pack_to_carry(front_end.pack)
        found = align_scripts(scripts, Path(corpus), front_end.pack.name, kept, pool)
        heard = speakers_warning(
            (take.name, timbre(take.samples() / 32768, found.rate)) for take, _ in found.aligned
        )
        for warning in heard:
            logger.warning("%s", warning)
        minutes = sum(take.seconds for take, _ in found.aligned) / 60
        if minutes < AMPLE_MINUTES:
            logger.warning(
                "only %.1f minutes of speech: the models will be simple and the joins audible; "
                "%d minutes make a usable voice, and an hour a good one",
                minutes,
                AMPLE_MINUTES,
            )
        inventory = Inventory(found.language.phones())
        segments = label_prominence(cut(found.aligned, inventory, found.rate, pool))
        screening = screen_phones(segments)
        checkpoints = replace(found.checkpoints, variant=f"-{codes}")
        tables = assemble(
            found.aligned, segments, screening, found.language, found.rate, codes, pool, checkpoints
        )
        tables = replace(tables, carried_pack=carried)
        write_voice(file, tables, (take.samples() for take, _ in found.aligned))
    found.checkpoints.discard()
    return Report(
        recordings=len(found.aligned),
        minutes=minutes,
        units=len(tables.units),
        recordings_left_out=tuple(found.problems),
        phones_left_out=rejected_phones(found.aligned, segments, screening, inventory, found.rate),
        missing_phones=tuple(UnitDatabase(tables).missing_phones),
        notes=scripts.notes + found.notes + Notes(warnings=heard),
    )


def align_scripts(
    scripts: TranscribedCorpus, folder: Path, pack: str, work: WorkFolder, pool: Pool
) -> AlignedCorpus:
    """Analyse and align. A recording that fails at any stage is named and left out."""
    problems = list(scripts.problems)
    _require(scripts.scripts, folder, problems)
    rate = usual_rate(scripts.scripts)
    analysed = make_takes(scripts.scripts, rate, work, pool)
    takes = [take for take in analysed if isinstance(take, AnalysedRecording)]
    problems += [problem for problem in analysed if isinstance(problem, Problem)]
    _require(takes, folder, problems)

    inventory = Inventory(scripts.phones)
    rates = {script.recording.name: script.rate for script in scripts.scripts}
    band = shared_band(
        rate, min(each for each in (*rates.values(), rate) if each >= min(rate, _WIDE_BAND_RATE))
    )
    inputs = takes_digest(takes), Language.of(pack, scripts.phones)
    checkpoints = Checkpoints(
        work.entry("stages", [__name__], ascii(inputs).encode(), SEED_FILE.read_bytes())
    )
    training = partial(train_aligner, takes, band, inventory, Seed.of(inventory), pool)
    aligner = checkpoints.stage("aligner", Mixtures, training)
    alignments = checkpoints.stage(
        "alignment", list[Alignment | None], partial(align, takes, band, aligner, inventory, pool)
    )
    pairs = list(zip(takes, alignments, strict=True))
    problems += [
        Problem(take.name, "its audio is too short for its transcript", retake=True)
        for take, found in pairs
        if not found
    ]
    aligned = [(take, alignment) for take, alignment in pairs if alignment]
    _require(aligned, folder, problems)
    wrong = mismatched([alignment for _, alignment in aligned])
    for take in (aligned[at][0] for at in np.flatnonzero(wrong)):
        dull = f", or at {rates[take.name]} Hz is too dull beside the others" * (rates[take.name] < rate)
        cause = " ".join(fault.reason for fault in _masking(take, rate))
        problems.append(
            Problem(take.name, cause or f"its audio does not match its transcript{dull}", retake=True)
        )
    aligned = [aligned[at] for at in np.flatnonzero(~wrong)]
    heard = checkpoints.stage(
        "readings", list[TakeReading | None], partial(hear_each, aligned, band, inventory, pool)
    )
    readings = {take.name: reading for (take, _), reading in zip(aligned, heard, strict=True) if reading}
    usual = usual_gain([reading.gain for reading in readings.values()] or [0])
    misread = {name: reading for name, reading in readings.items() if reading.is_faulty(usual)}

    language = Language.of(pack, scripts.phones)
    if scripts.own_phones:
        logger.info("the labels have a phone set of their own, so the voice will speak --phones")
        language = Language.of(None, learn_features(aligned, inventory))
    return AlignedCorpus(aligned, language, rate, problems, checkpoints, misread)


def _masking(take: AnalysedRecording, rate: int) -> list[Fault]:
    """Faults of sound that would make any transcript fit badly."""
    faults = sound_faults(inspect(take.samples() / np.float32(32768), rate), {})
    return [fault for fault in faults if fault.kind in MASKING]


def _require(remaining: Sequence[object], folder: Path, problems: Sequence[Problem]) -> None:
    if not remaining:
        first = f"; {problems[0].name}: {problems[0].reason}" if problems else ""
        raise CorpusError(f"{folder}: none of its {len(problems)} recordings can be used{first}")
