"""From a folder to one speaker's sentences, each in a file of its own, ready to be analysed."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from wfst_tts.build.corpus.excerpts import with_excerpts
from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.build.corpus.recordings import Corpus
from wfst_tts.build.corpus.transcription import LONGEST_SECONDS, TranscribedCorpus, read_scripts
from wfst_tts.build.segmentation.segmenter import segment
from wfst_tts.build.workspace import WorkFolder
from wfst_tts.runtime.pool import Pool
from wfst_tts.text.frontend import FrontEnd


def prepare(
    folder: Path,
    front_end: FrontEnd,
    labels: bool,
    speakers: Sequence[str],
    work: WorkFolder,
    pool: Pool,
    text_column: str | None = None,
) -> TranscribedCorpus:
    scripts = read_scripts(
        with_excerpts(read_corpus(folder, speakers, text_column), work, pool), front_end, labels
    )
    if not scripts.long:
        return scripts
    cut = with_excerpts(segment(scripts.long, front_end, work, pool), work, pool)
    # A recording that could not be cut may yet be short enough to align whole.
    failed = {problem.name for problem in cut.problems}
    uncut = [replace(each, labels=None) for each in scripts.long if each.name in failed]
    more = read_scripts(Corpus(cut.recordings + uncut, []), front_end, longest=LONGEST_SECONDS)
    retried = {each.name for each in uncut} - {each.name for each in more.long}
    problems = [problem for problem in cut.problems if problem.name not in retried]
    return replace(
        scripts,
        scripts=scripts.scripts + more.scripts,
        problems=scripts.problems + problems + more.problems,
        notes=scripts.notes + cut.notes,
        long=[],
    )
