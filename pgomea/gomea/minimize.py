"""pGOMEA for any problem whose solutions are permutations."""

import sys
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from pgomea.engine import checks
from pgomea.engine._base import now
from pgomea.engine._budget import Budget
from pgomea.engine._functions import BatchFunction, CompiledFunction, PythonFunction
from pgomea.engine._objective import Objective
from pgomea.engine.execute import Options, checked_seed, execute
from pgomea.engine.result import Result
from pgomea.engine.run import Run
from pgomea.engine.settings import Method
from pgomea.engine.signatures import item_bytes
from pgomea.gomea.method import Gomea
from pgomea.gomea.substructural import Substructural

if TYPE_CHECKING:
    from scipy import LowLevelCallable

SECONDS_PER_ITEM = 0.06
GENERAL_METHODS = {"auto": Gomea(), "gomea": Gomea(), "substructural": Substructural()}


def minimize(
    objective: "Callable[[Any], Any] | LowLevelCallable[Any, Any]",
    n: int,
    *,
    vectorized: bool = False,
    method: str | Method = "gomea",
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    max_stall: int | None = None,
    target: float | None = None,
    seed: int | None = None,
    initial: ArrayLike | None = None,
    workers: int = 1,
    callback: Callable[[Result], object] | None = None,
    progress: bool = False,
) -> Result:
    """Find a permutation of `range(n)` for which `objective` is low.

    The keywords from `time_limit` on are those of `solve`. Without a limit, the run gets 60 ms
    per item, but from 1 to 30 seconds.

    Parameters
    ----------
    objective
        A function of one order that returns a number, with `inf` for an infeasible order. Or a
        `scipy.LowLevelCallable` of signature `double (int *order, int n, void *user_data)`, which
        runs without the GIL; its integers may have 32 or 64 bits, and `user_data` may be absent.
        With several `workers`, it is called from several threads at once. ctypes, cffi, Numba and
        `noexcept` Cython cannot pass an exception on: return NaN to end the run with an error.
    vectorized
        Whether the function takes a 2-D array of up to 32 orders, and returns a value for each.
    method
        A `Gomea(...)` or a `Substructural(...)`, or its name. "auto" is "gomea".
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
    make_objective = _objective_maker(objective, n, checks.flag("vectorized", vectorized))
    first = make_objective()
    budget = options.budget(first, started, SECONDS_PER_ITEM * n)

    def fork(share: Budget, worker: int) -> Run:
        return Run(make_objective(), share, run_seed, worker)

    return execute(general_method(method), options, Run(first, budget, run_seed), fork, Result)


def general_method(method: object) -> Method:
    if isinstance(method, str) and method.lower() in GENERAL_METHODS:
        return GENERAL_METHODS[method.lower()]
    if isinstance(method, Method) and method.general:
        return method
    raise (ValueError if isinstance(method, str | Method) else TypeError)(
        f"method {checks.shown(method)} cannot minimise a general objective; "
        "use 'gomea', Gomea(...), 'substructural' or Substructural(...)"
    )


def _objective_maker(objective: Any, n: int, vectorized: bool) -> Callable[[], Objective]:
    # Whoever has a LowLevelCallable has imported SciPy, so we need not.
    scipy = sys.modules.get("scipy")
    if scipy is None or not isinstance(objective, scipy.LowLevelCallable):
        checks.function("objective", objective)
        return partial(BatchFunction if vectorized else PythonFunction, objective, n)
    if vectorized:
        raise ValueError("a LowLevelCallable takes one order at a time; drop vectorized=True")
    return partial(CompiledFunction, objective, n, item_bytes(objective.signature) == 8)
