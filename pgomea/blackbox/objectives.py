"""From a user's function to the objective that a search is given."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgomea.blackbox.compiled import as_low_level
from pgomea.blackbox.space import Space
from pgomea.engine import checks
from pgomea.engine._functions import BatchFunction, CompiledFunction, PythonFunction, UserObjective
from pgomea.engine.signatures import item_bytes

MAX_BATCH_SIZE = 4096  # more than a pool has workers, and it bounds the memory for orders
DEFAULT_POOL_SIZE = 32  # a guess at the workers of an executor that does not tell
RECENT_ORDERS = 2**14  # that a run remembers at least; their table still fits in the cache
SMALL_SPACE = 400_000  # solutions, as nine items have. A run remembers all of them
EVERY_ORDER = 2**40  # that an executor gets, since its calls are slow

Maker = Callable[[], UserObjective]


class WithArguments:
    def __init__(self, function: Callable[..., Any], args: tuple[Any, ...]) -> None:
        self.function, self.args = function, args

    def __call__(self, order: NDArray[Any]) -> Any:
        return self.function(order, *self.args)


def with_arguments(objective: Any, args: object) -> Any:
    if not isinstance(args, tuple):
        raise TypeError(f"args must be a tuple, as in args=(distances,), not {checks.shown(args)}")
    if not args:
        return objective
    if as_low_level(objective) is not None:
        raise ValueError("a LowLevelCallable takes no args; give it user_data")
    checks.function("objective", objective)
    return WithArguments(objective, args)


def checked_batch_size(size: object) -> int:
    return checks.whole("batch_size", size, 1, MAX_BATCH_SIZE)


def memory_for(space: Space) -> int:
    """How many solutions to remember."""
    size = space.size
    return RECENT_ORDERS if size is None or size > SMALL_SPACE else max(size, RECENT_ORDERS)


def local_maker(objective: Any, space: Space, vectorized: bool) -> Maker:
    if (compiled := as_low_level(objective)) is None:
        checks.function("objective", objective)
        if space.items is not None or space.length < space.n:
            objective = partial(_of_shown, objective, space)
        return partial(BatchFunction if vectorized else PythonFunction, objective, space.n)
    if vectorized:
        raise ValueError("a LowLevelCallable takes one order at a time; drop vectorized=True")
    items = space.items
    if items is not None and (
        items.dtype.kind not in "iu" or (items != items.astype(np.int32)).any()
    ):
        raise TypeError("the items of a LowLevelCallable must be integers of 32 bits")
    is_wide = item_bytes(compiled.signature) == 8
    return partial(CompiledFunction, compiled, space.n, is_wide, space.length, items)


def _of_shown(objective: Callable[[Any], Any], space: Space, orders: NDArray[Any]) -> Any:
    return objective(space.shown(orders))


def pooled_maker(
    objective: Any, space: Space, vectorized: bool, executor: Any, batch_size: int | None
) -> tuple[Maker, int]:
    """The maker of an objective that uses the executor, and the size of a batch."""
    # Importing threads takes a while.
    from pgomea.blackbox.pool import PooledFunction, checked_executor, pool_size

    if as_low_level(objective) is not None:
        raise ValueError("a LowLevelCallable cannot go to an executor; use workers instead")
    checks.function("objective", objective)
    tasks = pool_size(checked_executor(executor))
    width = min(tasks or DEFAULT_POOL_SIZE, MAX_BATCH_SIZE)
    width = width if batch_size is None else checked_batch_size(batch_size)
    return partial(PooledFunction, objective, space, vectorized, executor, tasks or width), width
