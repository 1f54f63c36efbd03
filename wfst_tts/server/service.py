"""What every interface shares: the voices, the limits, and the workers on which requests take turns."""

import asyncio
import itertools
import logging
from collections import Counter
from collections.abc import AsyncGenerator, Awaitable, Callable
from typing import Any

from wfst_tts.server.jobs import Job, Outcome, Status, Step
from wfst_tts.server.requests import Refusal, field
from wfst_tts.server.voices import Voices
from wfst_tts.server.workers import Died, ProcessWorker, ThreadWorker, Worker

SPARE_CONNECTIONS = 512  # beyond the queue's, for those that are idle or being refused
CLOSING_SECONDS = 3  # for the requests in progress when the server is stopped
_MOST_DEATHS = 3  # of workers in one request's steps, before it is taken for the cause

logger = logging.getLogger("wfst_tts")


class Service:
    def __init__(self, voices: Voices, queue: int, most_characters: int, jobs: int = 1) -> None:
        self.voices, self._queue, self.most_characters = voices, queue, most_characters
        self.most_connections = queue + SPARE_CONNECTIONS
        kind = ThreadWorker if jobs == 1 else ProcessWorker
        self.workers: list[Worker] = [kind(voices) for _ in range(jobs)]
        self._places, self._numbers = asyncio.Semaphore(queue), itertools.count()
        self._speaking: Counter[Worker] = Counter()
        self._begun: Counter[Worker] = Counter()  # with those that wait for text

    def text(self, fields: dict[str, Any], name: str) -> str:
        text = field(fields, name, str)
        if not text.strip():
            raise Refusal(400, f"{name} is empty", name)
        if len(text) > self.most_characters:
            raise Refusal(
                400, f"{name} has {len(text):,} characters; the limit is {self.most_characters:,}", name
            )
        return text

    async def pieces(
        self, job: Job, more_text: Callable[[], Awaitable[str]] | None = None
    ) -> AsyncGenerator[bytes, None]:
        """What the job makes, a step for each piece that is taken. A piece may be empty.

        It is refused at once if the queue is full. It gives up its place while it waits for `more_text`.
        """
        if self._places.locked():
            raise Refusal(503, f"the server is busy with {self._queue} requests; try again shortly")
        worker = min(self.workers, key=lambda each: (self._speaking[each], self._begun[each]))
        progress, text = _Progress(worker, next(self._numbers), job), None
        outcome: Outcome | None = None
        self._begun[worker] += 1
        try:
            while True:
                async with self._places:
                    while isinstance(outcome := await self._step(progress, text), bytes):
                        text = None
                        yield outcome
                if isinstance(outcome, Refusal):
                    raise outcome
                if outcome is Status.FINISHED:
                    return
                assert more_text
                text = await more_text()
        finally:
            self._begun[worker] -= 1
            if outcome is not Status.FINISHED:
                worker.drop(progress.number)

    async def _step(self, progress: "_Progress", text: str | None) -> Outcome:
        self._speaking[progress.worker] += 1
        try:
            return await progress.step(text)
        finally:
            self._speaking[progress.worker] -= 1


class _Progress:
    """How far a job has come, so that a worker's replacement can take the same steps and then go on."""

    def __init__(self, worker: Worker, number: int, job: Job) -> None:
        self.worker, self.number, self._job = worker, number, job
        self._texts: list[str | None] = []  # what each step brought
        self._life = self._taken = self._deaths = 0

    async def step(self, text: str | None) -> Outcome:
        self._texts.append(text)
        while self._deaths < _MOST_DEATHS:
            if (life := await self.worker.life()) != self._life:
                self._life, self._taken = life, 0
            step = Step(self.number, None if self._taken else self._job, self._texts[self._taken])
            try:
                outcome = await self.worker.advance(step)
            except Died as death:
                self._deaths += death.during
                continue
            self._taken += 1
            if self._taken == len(self._texts) or isinstance(outcome, Refusal):
                return outcome
        logger.error("gave up a request, because %d workers died while speaking it", self._deaths)
        return Refusal(500, "the request ended every worker that tried it; the server's log says how")
