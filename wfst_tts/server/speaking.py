"""The job of speaking a text in an audio format."""

import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wfst_tts.audio.encoding import Encoder, encoder
from wfst_tts.errors import TextError
from wfst_tts.options import Options
from wfst_tts.server.jobs import Steps, asking_for_text
from wfst_tts.server.voices import DEFAULT_VOICE, Voices

MOST_SECONDS = 3600  # of speech
_PIECE_BYTES = 1 << 18


@dataclass(frozen=True)
class Speaking:
    """The encoded speech, in a piece for each sentence. A `whole` file states its length, so it comes last.

    A `text` of None is still to arrive.
    """

    voice: str
    text: str | None
    options: Options
    format: str
    whole: bool = False

    def __call__(self, voices: Voices) -> Steps:
        rate = self.options.sample_rate or voices[self.voice].sample_rate
        coder = encoder(self.format, rate)
        pieces = partial(self._pieces, voices, coder, rate)
        if self.text is None:
            yield from asking_for_text(pieces)
        elif self.whole:
            yield from _with_length(pieces(self.text), coder)
        else:
            yield from pieces(self.text)

    def _pieces(self, voices: Voices, coder: Encoder, rate: int, text: Iterable[str]) -> Iterator[bytes]:
        seconds = 0.0
        options = replace(self.options, phones=voices.takes_phones(self.voice))
        named = {DEFAULT_VOICE: voices[voices.first], **voices}
        for chunk in voices[self.voice].stream(text, voices=named, **vars(options)):
            if (seconds := seconds + chunk.duration) > MOST_SECONDS:
                raise TextError(f"the speech would last over {MOST_SECONDS:,} s; send less at a time")
            yield coder.feed(chunk.samples)
        if not seconds:  # many clients cannot open audio of no length
            yield coder.feed(np.zeros(rate // 10, np.int16))
        if ending := coder.finish():
            yield ending


def _with_length(pieces: Iterable[bytes], coder: Encoder) -> Iterator[bytes]:
    with tempfile.SpooledTemporaryFile(_PIECE_BYTES) as file:
        for piece in pieces:
            file.write(piece)
            yield b""
        file.seek(0)
        file.write(coder.header())
        file.seek(0)
        yield from iter(partial(file.read, _PIECE_BYTES), b"")
