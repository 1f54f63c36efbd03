"""Running one function over many tasks on every core, with a progress bar."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import joblib
from tqdm import tqdm

Task = TypeVar("Task")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Pool:
    """Worker processes, one a core unless `jobs` says otherwise. Results come back in order."""

    jobs: int | None = None
    progress: bool = False

    def map(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], title: str | None = None
    ) -> Iterator[Result]:
        """Apply a picklable function to each task, under a progress bar if there is a `title`."""
        listed = list(tasks)
        with joblib.parallel_config("loky", inner_max_num_threads=1):
            run = joblib.Parallel(self.jobs or -1, return_as="generator", max_nbytes=None)
        results = run(joblib.delayed(function)(task) for task in listed)
        return self.watch(results, title, len(listed)) if title else results

    def together(self, title: str, *calls: tuple[Any, ...]) -> list[Any]:
        """The results of unrelated calls, each a function and its arguments. Put the longest first."""
        return list(self.map(_call, calls, title))

    def watch(self, steps: Iterable[Result], title: str, total: int) -> Iterator[Result]:
        """The steps, under a progress bar."""
        bar = "{desc:<22}{percentage:3.0f}%|{bar:30}| {n_fmt}/{total_fmt} [{elapsed}<{remaining}]"
        yield from tqdm(steps, title, total, disable=not self.progress, mininterval=1, bar_format=bar)


def batches(tasks: Sequence[Task], size: int) -> list[Sequence[Task]]:
    return [tasks[at : at + size] for at in range(0, len(tasks), size)]


def _call(call: tuple[Any, ...]) -> Any:
    return call[0](*call[1:])
