"""Matrix products that come out the same however many cores there are."""

from functools import cache

from threadpoolctl import ThreadpoolController

from wfst_tts.runtime.arrays import Floats


def product(left: Floats, right: Floats) -> Floats:
    """`left @ right` on one thread. More would change the order of sums, and at these sizes are slower."""
    if all(library.num_threads == 1 for library in _libraries().lib_controllers):
        return left @ right
    with _libraries().limit(limits=1):
        return left @ right


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")
