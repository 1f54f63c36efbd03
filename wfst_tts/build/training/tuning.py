"""`tune_voice`: preselection trees for the user's own kind of text."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from wfst_tts.build.training.preselection import (
    TreeSettings,
    default_sentences,
    find_examples,
    train_preselection,
)
from wfst_tts.build.training.text import training_utterances
from wfst_tts.errors import VoiceError
from wfst_tts.runtime.atomic import replacing
from wfst_tts.runtime.pool import Pool
from wfst_tts.text.reader import Text
from wfst_tts.voice.loading import open_voice
from wfst_tts.voice.rewriting import rewrite


def tune_voice(
    voice: str | PathLike[str] | None,
    output: str | PathLike[str],
    text: Text,
    *,
    pack: str | PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> None:
    """Train a voice's preselection trees on `text`, which may be an acceptor of text.

    None is the bundled voice, and `output` may be `voice`.
    """
    pool = Pool(jobs, progress, scheduler)
    pool.check()
    data = open_voice(None if voice is None else Path(voice))
    if data.shrunk:
        raise VoiceError(f"{voice} has been shrunk; tune the full voice, then shrink that")
    with replacing(Path(output)) as file:
        utterances = training_utterances(data.tables, text, pack, default_sentences(data.tables))
        examples = find_examples(data.tables, utterances, pool)
        trees = train_preselection(data.tables, examples, TreeSettings(), pool)
        rewrite(file, data, replace(data.tables, preselection=trees))
