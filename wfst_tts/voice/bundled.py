"""The bundled voice: a compact voice whose audio is the corpus that it was built from."""

from collections.abc import Callable
from pathlib import Path

from wfst_tts.errors import VoiceError
from wfst_tts.runtime.arrays import Samples
from wfst_tts.voice.tables import Recordings

FOLDER = Path(__file__).parents[1] / "bundled"
CORPUS = FOLDER / "corpus"
TABLES = FOLDER / "tables.zip"


def source(recordings: Recordings) -> tuple[list[int], Callable[[int], Samples]]:
    edges = recordings.first.tolist()

    def decode(number: int) -> Samples:
        from wfst_tts.audio.conditioning import condition
        from wfst_tts.audio.files import read_audio

        path = CORPUS / "wavs" / f"{recordings.names[number]}.opus"
        samples = condition(*read_audio(path, recordings.rate))
        if len(samples) != edges[number + 1] - edges[number]:
            raise VoiceError(f"{path} does not match the bundled voice's tables; install wfst-tts again")
        return samples

    return edges, decode
