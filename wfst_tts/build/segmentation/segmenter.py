"""Long recordings as sentences, with an account of the speech and the text that are left over."""

import tempfile
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from threadpoolctl import threadpool_limits

from wfst_tts.audio.filterbank import HOPS_A_SECOND
from wfst_tts.build.corpus.excerpts import audio_digest
from wfst_tts.build.corpus.recordings import Corpus, Notes, Problem, Recording, clock
from wfst_tts.build.segmentation.bootstrap import Chapter, bootstrap
from wfst_tts.build.segmentation.chain import Chain, read_chain
from wfst_tts.build.segmentation.pieces import Cut, cut_pieces, stray_speech, unread_words
from wfst_tts.build.segmentation.runs import follow
from wfst_tts.build.segmentation.spectrogram import Spectrogram
from wfst_tts.build.workspace import Checkpoints, WorkFolder
from wfst_tts.errors import CorpusError
from wfst_tts.linguistic.contexts import Inventory
from wfst_tts.runtime.pool import Pool
from wfst_tts.text.frontend import FrontEnd

_QUOTED_CHARACTERS = 120
_NO_MATCH = (
    "its speech was not found in its text; check that the text is this recording's, "
    "that the pack is for its language, and that there is no music or loud noise under it"
)


@dataclass(frozen=True)
class _Cuts:
    """What became of one recording. It has pieces or a fault."""

    pieces: list[Cut] = field(default_factory=list)
    stray: list[list[int]] = field(default_factory=list)  # pairs of frames
    fault: str = _NO_MATCH


def segment(recordings: Sequence[Recording], front_end: FrontEnd, work: WorkFolder, pool: Pool) -> Corpus:
    """Each sentence is a span of its recording. A recording in which none is found is a problem."""
    inventory = Inventory(front_end.phones)
    chains = [read_chain(recording.text, front_end, inventory) for recording in recordings]
    sources = [ascii(inventory.names).encode()]
    for recording, chain in zip(recordings, chains, strict=True):
        sources += [audio_digest(recording.audio).encode(), *map(bytes, vars(chain).values())]
    entry = work.entry("sentences", [__name__], *sources)
    cutting = partial(_cut, recordings, chains, inventory, entry.folder, pool)
    found = Checkpoints(entry).stage("sentences", list[_Cuts], cutting)
    sentences, problems, notes = [], [], Notes()
    for recording, chain, cuts in zip(recordings, chains, found, strict=True):
        if cuts.pieces:
            sentences += [_sentence(recording, chain, piece) for piece in cuts.pieces]
            notes += _left_over(recording, chain, cuts)
        else:
            problems.append(Problem(recording.name, cuts.fault))
    return Corpus(sentences, problems, notes)


def _cut(
    recordings: Sequence[Recording], chains: Sequence[Chain], inventory: Inventory, work: Path, pool: Pool
) -> list[_Cuts]:
    cuts, chapters = [_Cuts()] * len(recordings), {}
    # More threads would change the order of sums, and with it some of the cuts.
    with tempfile.TemporaryDirectory(dir=work) as folder, threadpool_limits(1):
        for at, recording in pool.watch(enumerate(recordings), "Listening", len(recordings)):
            try:
                if not chains[at].words:
                    raise CorpusError("its text has no words that the pack can read")
                chapters[at] = Chapter(Spectrogram.write(recording.audio, Path(folder, str(at))), chains[at])
            except CorpusError as error:
                cuts[at] = _Cuts(fault=str(error))
        if chapters and (models := bootstrap(list(chapters.values()), inventory, pool)):
            for at, chapter in pool.watch(iter(chapters.items()), "Finding the sentences", len(chapters)):
                runs, speech = follow(chapter, models)
                pieces = list(cut_pieces(chapter.chain, runs, speech))
                cuts[at] = _Cuts(pieces, [list(stretch) for stretch in stray_speech(pieces, speech)])
    return cuts


def _sentence(recording: Recording, chain: Chain, piece: Cut) -> Recording:
    return replace(
        recording,
        name=f"{recording.name}@{_time(recording, piece.start)}",
        text=_text(recording, chain, piece.first, piece.end),
        labels=None,
        span=(piece.start / HOPS_A_SECOND, piece.stop / HOPS_A_SECOND),
    )


def _left_over(recording: Recording, chain: Chain, cuts: _Cuts) -> Notes:
    stretches = (f"{_time(recording, start)} to {_time(recording, stop)}" for start, stop in cuts.stray)
    unread = []
    for first, end, due in unread_words(cuts.pieces, chain.words):
        text = _text(recording, chain, first, end)
        quoted = textwrap.shorten(text, _QUOTED_CHARACTERS, placeholder="") or text[:_QUOTED_CHARACTERS]
        rest = f"... ({end - first:,} words)" * (quoted != text)
        unread.append(Problem(recording.name, f'near {_time(recording, due)}, "{quoted}"{rest}'))
    return Notes(stretches=tuple(Problem(recording.name, each) for each in stretches), unread=tuple(unread))


def _text(recording: Recording, chain: Chain, first: int, end: int) -> str:
    return " ".join(recording.text[chain.offset[first] : chain.offset[end]].split())


def _time(recording: Recording, frame: int) -> str:
    return clock(recording.origin + frame / HOPS_A_SECOND)
