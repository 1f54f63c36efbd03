"""What is recorded already, in a corpus or in a voice."""

from pathlib import Path

import numpy as np

from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.build.corpus.transcription import read_scripts
from wfst_tts.build.prompts.candidates import candidates, readable
from wfst_tts.errors import CorpusError
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.selection.units import HALVES
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.storage import VoiceData

_WHOLE = 0.75  # of the units that a transcript would have, since a speaker may use fewer phones


def corpus_texts(corpus: Path, front_end: FrontEnd) -> list[str]:
    """The transcripts that a build could use. A long recording gives its sentences."""
    scripts = read_scripts(read_corpus(corpus), front_end)
    if scripts.own_phones:
        raise CorpusError(f"{corpus} is labelled in phones of its own; give a --pack that uses them")
    cut = [sentence for long in scripts.long for sentence in candidates(long.text, front_end)]
    return [script.recording.text for script in scripts.scripts] + cut


def voice_utterances(voice: VoiceData, front_end: FrontEnd) -> dict[str, Utterance]:
    """The transcripts of the recordings that have been neither excluded nor cut up by shrinking.

    They are read as new text is, since a pause that the speaker added or skipped is no reason to ask again.
    """
    recordings, units = voice.tables.recordings, voice.tables.units
    kept = np.bincount(recordings.holding(units.start[units.usable]), minlength=len(recordings.texts))
    most = dict(sorted(zip(recordings.texts, kept.tolist(), strict=True)))
    found = readable(filter(most.get, most), front_end)
    return {
        text: each for text, each in found.items() if most[text] >= _WHOLE * HALVES * (len(each.phones) - 1)
    }
