"""Worker processes on this machine."""

import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from functools import partial
from typing import Any
from weakref import WeakSet

from wfst_tts.errors import Error

# How many workers there are, and a function that hands over a task and gives a way to wait for its result.
Workers = tuple[int, Callable[[Any], Callable[[], Any]]]

# More threads would only contend with the other workers, and would change the order of sums.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_IDLE_SECONDS = 300

_inherited: list[Callable[[Any], Any]] = []  # in a forked worker, its function


@contextmanager
def workers(function: Callable[[Any], Any], jobs: int | None, fork: bool) -> Iterator[Workers]:
    """`jobs` processes that apply `function`, or one a core. A single job runs in this process."""
    if fork and jobs == 1:
        yield 0, lambda task: partial(function, task)
        return
    forking = fork and sys.platform == "linux" and hasattr(os, "fork") and threading.active_count() == 1
    try:
        with (_forked if forking else _spawned)(function, jobs) as found:
            yield found
    except BrokenExecutor as error:
        raise Error("a worker process died, perhaps for want of memory; try again with fewer jobs") from error


@contextmanager
def _forked(function: Callable[[Any], Any], jobs: int | None) -> Iterator[Workers]:
    """The workers inherit the function and all that it holds, rather than unpickle it."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    jobs = jobs or len(os.sched_getaffinity(0))
    executor = ProcessPoolExecutor(jobs, get_context("fork"), _serve, (os.getpid(), function))
    try:
        with _interrupts_held():
            executor.submit(int)
        yield jobs, lambda task: executor.submit(_apply_inherited, task).result
    finally:
        executor.shutdown(cancel_futures=True)


@contextmanager
def _spawned(function: Callable[[Any], Any], jobs: int | None) -> Iterator[Workers]:
    """Loky's workers outlive the call, and do not run the caller's main module again as Python's own do."""
    import loky
    from threadpoolctl import threadpool_limits

    if (jobs := jobs or loky.cpu_count()) == 1:
        with threadpool_limits(1):
            yield 0, lambda task: partial(function, task)
        return
    # It replaces a worker that has idled or grown, which is no concern of the user's.
    warnings.filterwarnings("ignore", "A worker (was restarted|stopped while)")
    executor = loky.get_reusable_executor(
        jobs, timeout=_IDLE_SECONDS, initializer=_serve, initargs=(os.getpid(),), env=_ONE_THREAD
    )
    futures: WeakSet[Future[Any]] = WeakSet()

    def submit(task: Any) -> Callable[[], Any]:
        futures.add(future := executor.submit(function, task))
        return future.result

    try:
        with _interrupts_held():
            executor.submit(int)
        yield jobs, submit
    except KeyboardInterrupt:
        executor.shutdown(kill_workers=True)
        raise
    finally:
        for future in list(futures):  # the executor is shared, so it is left running for others
            future.cancel()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Workers inherit the mask, so a Ctrl-C while they start reaches only this process, a moment later."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _apply_inherited(task: Any) -> Any:
    return _inherited[0](task)


def _serve(parent: int, *inherited: Callable[[Any], Any]) -> None:
    """Leave Ctrl-C to the parent, and end when it does, however it ends."""

    def watch() -> None:
        if sys.platform == "win32":  # where a process keeps the number of a parent that has gone
            from multiprocessing import parent_process

            parent_process().join()
        else:
            while os.getppid() == parent:
                time.sleep(0.5)
        os._exit(1)

    _inherited[:] = inherited
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
