"""Minimise any function of a permutation."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, SupportsFloat

from numpy.typing import ArrayLike, NDArray

from pgomea.blackbox.adaptive import Adaptive
from pgomea.blackbox.compiled import LowLevelCallable, as_low_level
from pgomea.engine import checks
from pgomea.engine._base import now
from pgomea.engine._budget import Budget
from pgomea.engine._functions import BatchFunction, CompiledFunction, PythonFunction
from pgomea.engine._objective import Objective
from pgomea.engine.execute import Options, Seed, checked_seed, execute
from pgomea.engine.result import Result
from pgomea.engine.run import Run
from pgomea.engine.settings import Method
from pgomea.engine.signatures import item_bytes
from pgomea.gomea.method import Gomea
from pgomea.gomea.substructural import Substructural
from pgomea.gomea.wide import WideGomea

if TYPE_CHECKING:
    from concurrent.futures import Executor

SECONDS_PER_ITEM = 0.06  # for a run without a limit; more items need more evaluations
MAX_BATCH_SIZE = 4096  # more than a pool has workers, and it bounds the memory for orders
DEFAULT_POOL_SIZE = 32  # a guess at the workers of an executor that does not tell
GENERAL_METHODS = {"auto": Adaptive(), "gomea": Gomea(), "substructural": Substructural()}

GeneralMethodName = Literal["auto", "gomea", "substructural"]
ObjectiveFunction = Callable[[NDArray[Any]], SupportsFloat | Iterable[SupportsFloat] | NDArray[Any]]


def minimize(
    objective: ObjectiveFunction | LowLevelCallable,
    n: int,
    *,
    vectorized: bool = False,
    method: GeneralMethodName | Method = "auto",
    executor: "Executor | None" = None,
    batch_size: int | None = None,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    max_stall: int | None = None,
    target: float | None = None,
    seed: Seed = None,
    initial: ArrayLike | None = None,
    workers: int = 1,
    callback: Callable[[Result], object] | None = None,
    progress: bool = False,
) -> Result:
    """Find an order of `n` items for which your own function is low.

    Without a limit, the run gets 60 ms per item, but at least 1 and at most 30 seconds.

    Parameters
    ----------
    objective
        A function that takes an order, as an array of the numbers from 0 to n - 1, and returns a
        number, or `inf` if the order is infeasible. With several `workers`, it is called from
        several threads at once.

        It may also be a `scipy.LowLevelCallable` with the signature
        `double (int *order, int n, void *user_data)`, which runs without the GIL. Its integers may
        have 32 or 64 bits, and `user_data` may be absent. A bare Numba `cfunc`, or a function
        pointer of ctypes or cffi, is wrapped for you, and its `user_data` is null. Code in ctypes,
        cffi, Numba or `noexcept` Cython cannot pass an exception on, so return NaN to end the run
        with an error.
    n
        The number of items to order.
    vectorized
        Whether the function takes a 2-D array of up to 32 orders, and returns a value for each.
    method
        "auto" learns which moves suit the objective, runs simulated annealing with them, and
        combines the results by pGOMEA's mixing. The others are "gomea" and "substructural", or
        their settings objects `Gomea(...)` and `Substructural(...)`.
    executor
        A `concurrent.futures.Executor` that makes the calls, for a slow objective. No order is sent
        twice, and the result does not depend on which call ends first.
    batch_size
        The number of orders that the executor gets at once. By default it is the executor's number
        of workers, or 32 if that is unknown.
    time_limit, max_evaluations, max_stall, target, seed, initial, workers, callback, progress
        As for `solve`.

    Returns
    -------
    Result
        The best order found, and its value.
    """
    started = now()
    options = Options(
        time_limit=time_limit,
        max_evaluations=max_evaluations,
        max_stall=max_stall,
        target=target,
        initial=initial,
        workers=workers,
        callback=callback,
        progress=progress,
    )
    n, run_seed = checks.whole("n", n, 1, checks.MAX_ITEMS), checked_seed(seed)
    chosen, vectorized = general_method(method), checks.flag("vectorized", vectorized)
    if executor is not None:
        make_objective, width = _pooled(objective, n, vectorized, executor, batch_size, options)
        chosen = _widened(chosen, width)
    elif batch_size is not None:
        raise ValueError("batch_size is the number of orders that an executor gets; give one")
    else:
        make_objective = _objective_maker(objective, n, vectorized)
    first = make_objective()
    budget = options.budget(first, started, SECONDS_PER_ITEM * n)

    def fork(share: Budget, worker: int) -> Run:
        return Run(make_objective(), share, run_seed, worker)

    return execute(chosen, options, Run(first, budget, run_seed), fork, Result)


def general_method(method: object) -> Method:
    if isinstance(method, str) and method.lower() in GENERAL_METHODS:
        return GENERAL_METHODS[method.lower()]
    if isinstance(method, Method) and method.general:
        return method
    raise (ValueError if isinstance(method, str | Method) else TypeError)(
        f"method {checks.shown(method)} cannot minimise a general objective; "
        "use 'auto', 'gomea', Gomea(...), 'substructural' or Substructural(...)"
    )


def checked_batch_size(size: object) -> int:
    return checks.whole("batch_size", size, 1, MAX_BATCH_SIZE)


def _objective_maker(objective: Any, n: int, vectorized: bool) -> Callable[[], Objective]:
    if (compiled := as_low_level(objective)) is None:
        checks.function("objective", objective)
        return partial(BatchFunction if vectorized else PythonFunction, objective, n)
    if vectorized:
        raise ValueError("a LowLevelCallable takes one order at a time; drop vectorized=True")
    return partial(CompiledFunction, compiled, n, item_bytes(compiled.signature) == 8)


def _pooled(
    objective: Any, n: int, vectorized: bool, executor: Any, size: int | None, options: Options
) -> tuple[Callable[[], Objective], int]:
    """The maker of an objective that uses the executor, and the size of a batch."""
    # Importing threads takes a while.
    from pgomea.blackbox.pool import PooledFunction, checked_executor, pool_size

    if as_low_level(objective) is not None:
        raise ValueError("a LowLevelCallable cannot go to an executor; use workers instead")
    if options.workers > 1:
        raise ValueError("an executor brings its own workers; drop workers, or the executor")
    checks.function("objective", objective)
    tasks = pool_size(checked_executor(executor))
    width = min(tasks or DEFAULT_POOL_SIZE, MAX_BATCH_SIZE)
    width = width if size is None else checked_batch_size(size)
    return partial(PooledFunction, objective, n, vectorized, executor, tasks or width), width


def _widened(method: Method, width: int) -> Method:
    if isinstance(method, Gomea):
        return WideGomea(method, width)
    return replace(method, width=width) if isinstance(method, Adaptive) else method
