"""Speaking many texts, or a long one, in several processes. The samples are those that one would make."""

from collections import deque
from collections.abc import Iterable, Iterator
from functools import partial

from wfst_tts.errors import Error
from wfst_tts.lattice import Sentence
from wfst_tts.options import Options
from wfst_tts.parallel.pool import Pool
from wfst_tts.speaker import Speaker
from wfst_tts.speech import Speech
from wfst_tts.timeline import Passage

_BATCH = 8  # sentences

_Turn = tuple[Sentence, bool]  # and whether it opens its text
# A text ends with None, or with the reason that the rest of it cannot be read.
_Task = _Turn | Error | None
_Result = list[Passage] | Error | None


def speak_texts(
    speaker: Speaker, texts: Iterable[Iterable[_Turn]], options: Options, pool: Pool
) -> Iterator[Iterator[Speech]]:
    """The chunks of each text in turn. Text is analysed here, so the workers need only the voice."""
    results = pool.map(partial(_spoken, speaker, options), _tasks(texts), batch=_BATCH)
    for first in results:
        passages = _passages(first, results)
        yield speaker.timeline(passages, options)
        deque(passages, 0)


def _tasks(texts: Iterable[Iterable[_Turn]]) -> Iterator[_Task]:
    for sentences in texts:
        try:
            yield from sentences
        except Error as error:
            yield error
        else:
            yield None


def _spoken(speaker: Speaker, options: Options, task: _Task) -> _Result:
    return list(speaker.passages(*task, options)) if isinstance(task, tuple) else task


def _passages(result: _Result, later: Iterator[_Result]) -> Iterator[Passage]:
    while isinstance(result, list):
        yield from result
        result = next(later, None)
    if result is not None:
        raise result
