"""Speech as a page gets it: a WAV file inside JSON, with the warnings that making it gave."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from wfst_tts.errors import SpeechWarning, TextError
from wfst_tts.speech import Speech

MOST_CHARACTERS = 2000


def check_length(text: str) -> None:
    if len(text) > MOST_CHARACTERS:
        raise TextError(f"the text has {len(text):,} characters; give up to {MOST_CHARACTERS:,} at a time")


def embedded_wav(speech: Speech) -> str:
    speech.save(wav := io.BytesIO(), "wav")
    return base64.b64encode(wav.getvalue()).decode()


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """A list that holds each of the block's warnings once it has ended. One thread at a time may use it."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True, action="always", category=SpeechWarning) as caught:
        yield messages
    messages += dict.fromkeys(str(each.message) for each in caught if each.category is SpeechWarning)
