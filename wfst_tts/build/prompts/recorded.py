"""What is recorded already, in a corpus or in a voice."""

from pathlib import Path

import numpy as np

from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.build.corpus.transcription import read_scripts
from wfst_tts.build.prompts.candidates import candidates
from wfst_tts.errors import CorpusError
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.tables import Tables


def corpus_texts(corpus: Path, front_end: FrontEnd) -> list[str]:
    """The transcripts that a build could use. A long recording gives its sentences."""
    scripts = read_scripts(read_corpus(corpus), front_end)
    if scripts.own_phones:
        raise CorpusError(f"{corpus} is labelled in phones of its own; give a --pack that uses them")
    cut = [sentence for long in scripts.long for sentence in candidates(long.text, front_end)]
    return [script.recording.text for script in scripts.scripts] + cut


def voice_texts(tables: Tables) -> list[str]:
    """The transcripts of the recordings that are not excluded."""
    recordings, units = tables.recordings, tables.units
    return [recordings.texts[at] for at in np.unique(recordings.holding(units.start[units.usable])).tolist()]
