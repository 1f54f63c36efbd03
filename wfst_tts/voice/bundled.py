"""The bundled voice: a compact voice whose audio is the corpus that it was built from.

The corpus is in Kaldi's layout, with many recordings in each Ogg Vorbis file.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from wfst_tts.errors import CorpusError, VoiceError
from wfst_tts.runtime.arrays import Floats, Samples
from wfst_tts.voice.tables import Recordings

FOLDER = Path(__file__).parents[1] / "bundled"
CORPUS = FOLDER / "corpus"
TABLES = FOLDER / "tables.zip"
RATE = 24_000


def prompts() -> dict[str, str]:
    """Each recording's transcript, by its name."""
    return dict(line.split(" ", 1) for line in (CORPUS / "text").read_text("utf-8").splitlines())


def recording(name: str) -> Floats:
    """A recording of the corpus, before a build has conditioned it."""
    from wfst_tts.audio import ogg

    stream, start, end = _segments()[name].split()
    return ogg.excerpt(
        CORPUS / "wavs" / f"{stream}.ogg", round(float(start) * RATE), round(float(end) * RATE)
    )


@cache
def _segments() -> dict[str, str]:
    return dict(line.split(" ", 1) for line in (CORPUS / "segments").read_text("utf-8").splitlines())


def source(recordings: Recordings) -> tuple[list[int], Callable[[int], Samples]]:
    edges = recordings.first.tolist()

    def decode(number: int) -> Samples:
        from wfst_tts.audio.conditioning import condition

        name = recordings.names[number]
        try:
            samples = condition(recording(name), RATE)
            if len(samples) != edges[number + 1] - edges[number]:
                raise ValueError("it does not match the tables")
        except (OSError, LookupError, ValueError, CorpusError) as error:
            raise VoiceError(
                f"{CORPUS}: recording {name} is damaged ({error}); install wfst-tts again"
            ) from None
        return samples

    return edges, decode
