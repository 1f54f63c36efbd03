"""The workers of a Dask cluster."""

import logging
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from wfst_tts.cache import code_digest
from wfst_tts.errors import Error
from wfst_tts.parallel.local import Workers

CONNECT_SECONDS = 10

logger = logging.getLogger("wfst_tts")


@contextmanager
def workers(function: Callable[[Any], Any], address: str) -> Iterator[Workers]:
    """The scheduler keeps each task until its result is fetched, so a lost worker's are done again."""
    try:
        import distributed
    except ImportError:
        raise Error("a scheduler needs Dask: install wfst-tts with its dask extra, as '.[dask]'") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise Error(f"cannot reach a Dask scheduler at {address}: {error}") from None

    def submit(*call: Any) -> Any:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return client.submit(*call, pure=False)

    try:
        if not client.nthreads():
            logger.info("waiting for a worker to join %s", address)
            client.wait_for_workers(1)
        shared = submit(_Shared(function, code_digest()))
        yield sum(client.nthreads().values()), lambda task: submit(_apply, shared, _Sealed(task)).result
    except ModuleNotFoundError as error:
        raise Error(f"a Dask worker has no module {error.name}; install wfst-tts on every worker") from None
    except distributed.KilledWorker as error:
        raise Error("one task has killed several Dask workers, perhaps for want of memory") from error
    except (distributed.CancelledError, distributed.comm.CommClosedError) as error:
        raise Error(f"the Dask scheduler at {address} was lost") from error
    finally:
        client.close()


class _Shared:
    """A function and the data bound to it, which travel once rather than with every task."""

    def __init__(self, function: Callable[[Any], Any], code: str) -> None:
        self.function, self.code = function, code

    def __call__(self) -> "_Shared":
        return self


class _Sealed:
    """A task that Dask does not search for keys and calls of its own."""

    def __init__(self, task: Any) -> None:
        self.task = task


def _apply(shared: _Shared, sealed: _Sealed) -> Any:
    from threadpoolctl import threadpool_limits

    if shared.code != code_digest():
        raise Error("a Dask worker has another version of wfst-tts; install the same one everywhere")
    threadpool_limits(1)  # and left so, for the worker's other threads may be in the middle of a sum
    return shared.function(sealed.task)
