"""A request's work as a generator that is advanced a step at a time, so that requests can take turns.

A job can be pickled, and it always takes the same steps for the same text. So any process can run it, and
another can run it again up to where the first one died.
"""

import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from enum import Enum, auto
from queue import SimpleQueue
from typing import NamedTuple

from wfst_tts.server.requests import Refusal, as_refusal
from wfst_tts.server.voices import Voices


class Status(Enum):
    WANTS_TEXT = auto()  # the next step must bring some, or END_OF_TEXT
    FINISHED = auto()


END_OF_TEXT = ""

Steps = Generator[bytes | Status, str | None, None]
Job = Callable[[Voices], Steps]
Outcome = bytes | Status | Refusal


class Step(NamedTuple):
    """An order to advance the job of this number. The first one brings the job."""

    number: int
    job: Job | None
    text: str | None


class Runner:
    """The jobs in progress in one process."""

    def __init__(self, voices: Voices) -> None:
        self._voices = voices
        self._running: dict[int, Steps] = {}

    def advance(self, step: Step) -> Outcome:
        try:
            if step.job:
                self._running[step.number] = step.job(self._voices)
            return self._running[step.number].send(step.text)
        except Exception as error:
            self.drop(step.number)
            return Status.FINISHED if isinstance(error, StopIteration) else as_refusal(error)

    def drop(self, number: int) -> None:
        if steps := self._running.pop(number, None):
            steps.close()


def asking_for_text(speak: Callable[[Iterable[str]], Iterator[bytes]]) -> Steps:
    """The pieces that `speak` makes of arriving text, with WANTS_TEXT wherever it would wait for more.

    It waits deep in its own calls, so it needs a thread. That thread runs only while this one waits for it.
    """
    given: SimpleQueue[str | GeneratorExit | None] = SimpleQueue()
    made: SimpleQueue[bytes | Status | BaseException] = SimpleQueue()

    def hand_over(item: bytes | Status) -> str:
        made.put(item)
        if isinstance(reply := given.get(), GeneratorExit):
            raise reply
        return reply or END_OF_TEXT

    def run() -> None:
        try:
            for piece in speak(iter(lambda: hand_over(Status.WANTS_TEXT), END_OF_TEXT)):
                hand_over(piece)
        except BaseException as error:
            made.put(error)
        else:
            made.put(Status.FINISHED)

    threading.Thread(target=run, daemon=True).start()
    try:
        while (item := made.get()) is not Status.FINISHED:
            if isinstance(item, BaseException):
                raise item
            given.put((yield item))
    finally:
        given.put(GeneratorExit())
