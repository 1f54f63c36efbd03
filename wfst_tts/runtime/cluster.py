"""The workers of a Dask cluster."""

import logging
import pickle
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from wfst_tts.errors import Error
from wfst_tts.runtime.cache import code_key
from wfst_tts.runtime.local import Workers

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
        apply = partial(submit, _apply, code_key("wfst_tts", __name__), submit(bytes, pickle.dumps(function)))
        yield sum(client.nthreads().values()), lambda task: apply(pickle.dumps(task)).result
    except ModuleNotFoundError as error:
        raise Error(f"a Dask worker has no module {error.name}; install wfst-tts on every worker") from None
    except distributed.KilledWorker as error:
        raise Error("one task has killed several Dask workers, perhaps for want of memory") from error
    except (distributed.CancelledError, distributed.comm.CommClosedError) as error:
        raise Error(f"the Dask scheduler at {address} was lost") from error
    finally:
        client.close()


def _apply(code: str, function: bytes, task: bytes) -> Any:
    """Both come pickled, so that only a worker opens them and Dask does not search them for its own keys."""
    from threadpoolctl import threadpool_limits

    if code != code_key("wfst_tts", __name__):
        raise Error("a Dask worker has another version of wfst-tts; install the same one everywhere")
    call = partial(pickle.loads(function), pickle.loads(task))
    threadpool_limits(1)  # and left so, for the worker's other threads may be in the middle of a sum
    return call()
