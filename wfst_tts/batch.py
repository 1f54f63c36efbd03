"""Speaking many texts, or a long one, in several processes. The samples are those that one would make."""

from collections import deque
from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from itertools import chain, groupby, islice
from pathlib import Path
from typing import Any, cast

from wfst_tts.errors import Error, VoiceError
from wfst_tts.linguistic.lattice import Sentence
from wfst_tts.options import Options
from wfst_tts.runtime.pool import Pool
from wfst_tts.speech import Speech
from wfst_tts.streaming import chunks, passages
from wfst_tts.voice.loading import open_voice
from wfst_tts.voice.storage import VoiceData
from wfst_tts.waveform.timings import Passage

_BATCH = 8  # sentences

# A text ends with None, or with the reason that the rest of it cannot be read.
_Task = Sentence | Error | None
_Result = list[Passage] | Error | None


class _SharedVoice:
    """An open voice, which another process opens for itself."""

    def __init__(self, data: VoiceData) -> None:
        self.data = data

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopened, (self.data.path, self.data.digest)


@lru_cache(1)
def _reopened(path: Path | None, digest: str) -> _SharedVoice:
    try:
        data = open_voice(path)
    except VoiceError as error:
        raise VoiceError(f"every worker needs the voice at the same path, and one says: {error}") from None
    if data.digest != digest:
        raise VoiceError(f"a worker has another voice at {path}; give every worker a copy of this one")
    return _SharedVoice(data)


def speak_texts(
    voice: VoiceData, texts: Iterable[Iterable[Sentence]], options: Options, pool: Pool
) -> Iterator[Iterator[Speech]]:
    """The chunks of each text in turn. Text is analysed here, so the workers need only the voice."""
    tasks = _tasks(texts)
    batches = iter(lambda: list(islice(tasks, _BATCH)), [])
    results = chain.from_iterable(pool.map(partial(_spoken, _SharedVoice(voice), options), batches))
    for first in results:
        spoken = _passages(first, results)
        yield chunks(voice, spoken, options)
        deque(spoken, 0)


def _tasks(texts: Iterable[Iterable[Sentence]]) -> Iterator[_Task]:
    for sentences in texts:
        try:
            yield from sentences
        except Error as error:
            yield error
        else:
            yield None


def _spoken(voice: _SharedVoice, options: Options, tasks: list[_Task]) -> list[_Result]:
    results: list[_Result] = []
    for is_sentence, run in groupby(tasks, lambda task: isinstance(task, Sentence)):
        if is_sentence:
            results.append(list(passages(voice.data, cast(list[Sentence], list(run)), options)))
        else:
            results += cast(Iterator[_Result], run)
    return results


def _passages(result: _Result, later: Iterator[_Result]) -> Iterator[Passage]:
    while isinstance(result, list):
        yield from result
        result = next(later, None)
    if result is not None:
        raise result
