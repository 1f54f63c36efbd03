"""Speaking many texts, or a long one, in several processes. The samples are those that one would make."""

from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from itertools import groupby, repeat
from operator import itemgetter
from pathlib import Path
from typing import Any

from wfst_tts.errors import Error, VoiceError, reraising
from wfst_tts.linguistic.lattice import Sentence
from wfst_tts.options import Options
from wfst_tts.runtime.pool import Pool
from wfst_tts.speech import Speech
from wfst_tts.streaming import chunks
from wfst_tts.synthesis import synthesise
from wfst_tts.text.reader import Reader, TextOrPieces
from wfst_tts.voice.loading import open_voice
from wfst_tts.voice.storage import VoiceData
from wfst_tts.waveform.timings import Passage

_BATCH = 16  # sentences

# A text's number, with a sentence, or why the rest cannot be spoken, or None for an empty text.
_Task = tuple[int, Sentence | Error | None]
_Result = tuple[int, Passage | Error | None]


class _SharedVoice:
    """An open voice, which another process opens for itself."""

    def __init__(self, data: VoiceData) -> None:
        self.data = data

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopened, (self.data.path, self.data.digest)


@lru_cache(1)
def _reopened(path: Path | None, digest: str) -> _SharedVoice:
    with reraising(VoiceError, VoiceError, "every worker needs the voice at the same path, and one says"):
        data = open_voice(path)
    if data.digest != digest:
        raise VoiceError(f"a worker has another voice at {path}; give every worker a copy of this one")
    return _SharedVoice(data)


def speak_texts(
    voice: VoiceData, reader: Reader, texts: Iterable[TextOrPieces], options: Options, pool: Pool
) -> Iterator[Iterator[Speech]]:
    """The chunks of each text in turn. Text is analysed here, so the workers need only the voice."""
    tasks = _tasks(reader, texts, options)
    results = pool.map_batches(partial(_spoken, _SharedVoice(voice), options), tasks, _BATCH)
    for _, of_text in groupby(results, itemgetter(0)):
        yield chunks(voice, _passages(of_text), options)


def _tasks(reader: Reader, texts: Iterable[TextOrPieces], options: Options) -> Iterator[_Task]:
    for number, text in enumerate(texts):
        try:
            sentences = reader.sentences(text, options)
            yield number, next(sentences, None)
            yield from zip(repeat(number), sentences)
        except Error as error:
            yield number, error


def _spoken(voice: _SharedVoice, options: Options, tasks: list[_Task]) -> list[_Result]:
    """The sentences together, or each alone if one of them fails."""
    try:
        made = iter(
            synthesise(voice.data, [each for _, each in tasks if isinstance(each, Sentence)], options)
        )
    except Error as error:
        return [_spoken(voice, options, [task])[0] for task in tasks] if tasks[1:] else [(tasks[0][0], error)]
    return [(number, next(made) if isinstance(each, Sentence) else each) for number, each in tasks]


def _passages(results: Iterable[_Result]) -> Iterator[Passage]:
    for _, result in results:
        if isinstance(result, Error):
            raise result
        if result is not None:
            yield result
