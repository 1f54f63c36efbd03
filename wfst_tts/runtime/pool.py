"""One function over many tasks, with results in order, wherever the workers are."""

import operator
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from wfst_tts.errors import OptionError
from wfst_tts.runtime import local

Task = TypeVar("Task")
Result = TypeVar("Result")

_BAR = "{desc:<22}{percentage:3.0f}%|{bar:30}| {n_fmt}/{total_fmt} [{elapsed}<{remaining}]"
_COUNT = "{desc:<22}{n_fmt} [{elapsed}]"
_QUEUED_A_WORKER = 3


@dataclass(frozen=True)
class Pool:
    """Processes on this machine, one a core unless `jobs` says otherwise, or those of a Dask `scheduler`.

    A task carries its data and returns its result, so workers need not see the caller's files. With `fork`,
    local workers start at once, with all that the caller has loaded, wherever that is safe.
    """

    jobs: int | None = None
    progress: bool = False
    scheduler: str | None = None
    fork: bool = False

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise OptionError(f"jobs must be 1 or more, not {self.jobs}")
        if self.scheduler is not None and self.jobs is not None:
            raise OptionError("give either a number of jobs or a scheduler, which has its own workers")

    def map(
        self,
        function: Callable[[Task], Result],
        tasks: Iterable[Task],
        title: str | None = None,
        *,
        total: int | None = None,
        batch: int = 1,
    ) -> Iterator[Result]:
        """Apply a picklable function to each task, `batch` at a time, under a bar if there is a `title`.

        Tasks are drawn only a little ahead of the results, so that a long run needs no more memory.
        """
        results = self.map_batches(partial(_each, function), iter(tasks), batch)
        if title is None:
            return results
        return self.watch(results, title, len(tasks) if isinstance(tasks, Sized) else total)

    def together(self, title: str, *calls: Callable[[], Any]) -> list[Any]:
        """The results of unrelated calls. Put the longest first."""
        return list(self.map(operator.call, calls, title))

    def watch(self, steps: Iterator[Result], title: str, total: int | None) -> Iterator[Result]:
        """The steps, under a progress bar. A log gets one line, the title, in place of the bar."""
        if not self.progress or sys.stderr is None:
            return steps
        if not sys.stderr.isatty():
            print(title, file=sys.stderr, flush=True)
            return steps
        from tqdm import tqdm

        return iter(tqdm(steps, title, total, mininterval=1, bar_format=_BAR if total else _COUNT))

    def check(self) -> None:
        """Raise an Error now if the workers cannot be used."""
        if self.scheduler is not None:
            list(self.map(int, [0]))

    def map_batches(
        self, function: Callable[[list[Task]], list[Result]], tasks: Iterator[Task], batch: int
    ) -> Iterator[Result]:
        """As `map`, for a function that takes a whole batch."""
        with self._workers(function) as (count, submit):
            waiting: deque[Callable[[], list[Result]]] = deque()
            while group := list(islice(tasks, batch)):
                waiting.append(submit(group))
                if len(waiting) > _QUEUED_A_WORKER * count:
                    yield from waiting.popleft()()
            while waiting:
                yield from waiting.popleft()()

    def _workers(self, function: Callable[[Any], Any]) -> AbstractContextManager[local.Workers]:
        if self.scheduler is not None:
            from wfst_tts.runtime import cluster

            return cluster.workers(function, self.scheduler)
        return local.workers(function, self.jobs, self.fork)


def _each(function: Callable[[Task], Result], tasks: list[Task]) -> list[Result]:
    return [function(task) for task in tasks]
