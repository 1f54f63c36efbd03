"""Matrix products that come out the same however many cores there are."""

import os
from functools import cache
from typing import TYPE_CHECKING

from wfst_tts.runtime.arrays import Floats

if TYPE_CHECKING:
    from threadpoolctl import ThreadpoolController

# As in the command line and in workers, which so need not spend the time to find the libraries.
_STARTED_WITH_ONE = os.environ.get("OPENBLAS_NUM_THREADS") == os.environ.get("MKL_NUM_THREADS") == "1"


def product(left: Floats, right: Floats) -> Floats:
    """`left @ right` on one thread. More would change the order of sums, and at these sizes are slower."""
    if _STARTED_WITH_ONE or all(library.num_threads == 1 for library in _libraries().lib_controllers):
        return left @ right
    with _libraries().limit(limits=1):
        return left @ right


@cache
def _libraries() -> "ThreadpoolController":
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
