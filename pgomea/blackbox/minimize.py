"""Minimise any function of a permutation."""

import math
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Concatenate, Literal, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgomea.blackbox import objectives
from pgomea.blackbox._distinct import Distinct
from pgomea.blackbox.adaptive import Adaptive
from pgomea.blackbox.compiled import LowLevelCallable
from pgomea.blackbox.finalists import Finalists
from pgomea.blackbox.race import MAX_FINALISTS, SEARCH_SHARE, Race
from pgomea.blackbox.space import Items, Pairs, Space, checked_space
from pgomea.engine import checks
from pgomea.engine._base import now
from pgomea.engine._budget import Budget
from pgomea.engine._functions import UserObjective
from pgomea.engine._objective import Objective
from pgomea.engine.execute import Options, Seed, checked_seed, execute
from pgomea.engine.result import Result
from pgomea.engine.run import Run
from pgomea.engine.settings import Method
from pgomea.gomea.method import Gomea
from pgomea.gomea.substructural import Substructural
from pgomea.gomea.wide import WideGomea

if TYPE_CHECKING:
    from concurrent.futures import Executor

SECONDS_PER_ITEM = 0.06  # for a run without a limit; more items need more evaluations
MAX_KEPT = 10_000
GENERAL_METHODS = {"auto": Adaptive(), "gomea": Gomea(), "substructural": Substructural()}

GeneralMethodName = Literal["auto", "gomea", "substructural"]
Values = SupportsFloat | Iterable[SupportsFloat] | NDArray[Any]
# A type checker can infer a lambda only with the first.
ObjectiveFunction = (
    Callable[[NDArray[Any]], Values] | Callable[Concatenate[NDArray[Any], ...], Values]
)


def minimize(
    objective: ObjectiveFunction | LowLevelCallable,
    n: Items,
    *,
    before: Pairs | None = None,
    choose: int | None = None,
    ordered: bool = True,
    args: tuple[Any, ...] = (),
    keep: int | None = None,
    noisy: bool = False,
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
        The number of items to order, or a sequence of them. The objective and the result then have
        the items themselves, and equal items make equal orders.
    before
        Pairs of items. The objective sees only orders in which the first of each pair precedes the
        second. With `choose`, that holds where both are chosen.
    choose
        The objective gets only this many of the items, and the search also chooses which.
    ordered
        False says that only the choice matters. The objective then gets the chosen items in the
        order that they have in `n`.
    args
        Further arguments for the objective, after the order.
    keep
        Report this many of the best distinct orders, as `best_orders` and `best_values`.
    noisy
        Whether one order can get different values. A quarter of the budget then values the best
        orders again, and the result's `value` is a mean of calls that played no part in the choice.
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
    space, run_seed = checked_space(n, before, choose, ordered), checked_seed(seed)
    chosen, vectorized = general_method(method), checks.flag("vectorized", vectorized)
    noisy, function = checks.flag("noisy", noisy), objectives.with_arguments(objective, args)
    kept = None if keep is None else checks.whole("keep", keep, 1, MAX_KEPT)
    if initial is not None:
        options.initial = space.permutations_of("initial", initial)
    width = None
    if executor is not None:
        if options.workers > 1:
            raise ValueError("an executor brings its own workers; drop workers, or the executor")
        make, width = objectives.pooled_maker(function, space, vectorized, executor, batch_size)
    elif batch_size is not None:
        raise ValueError("batch_size is the number of orders that an executor gets; give one")
    else:
        make = objectives.local_maker(function, space, vectorized)
    memory = 0 if noisy else _memory(space, chosen, options, is_pooled=width is not None)
    count = max(kept or 0, MAX_FINALISTS if noisy else 0)
    finalists = Finalists(space, count) if count else None

    def make_shown() -> UserObjective:
        inner = make()
        inner.shown = space.shown
        return inner

    def make_objective() -> Objective:
        inner = make_shown()
        inner.keeper = None if finalists is None else finalists.offer
        return inner if memory is None else Distinct(space, inner, memory)

    def fork(share: Budget, worker: int) -> Run:
        return Run(make_objective(), share, run_seed, worker)

    def make_result(**fields: Any) -> Result:
        if finalists is not None and kept is not None:
            orders, scores = finalists.best_first(budget.order, budget.score)
            values = np.array([first.value(x) for x in scores[:kept]])
            count = max(np.count_nonzero(values != math.inf), 1)
            fields["best_orders"] = space.shown(orders[:count])
            fields["best_values"] = values[:count]
        fields["order"] = space.shown(fields["order"])
        return Result(**fields)

    first, default_seconds = make_objective(), SECONDS_PER_ITEM * space.n
    whole_budget = options.budget(first, started, default_seconds)
    budget = _for_search(options, whole_budget, first) if noisy else whole_budget
    method = _fitted(chosen, space, width, noisy)
    result = execute(method, options, Run(first, budget, run_seed), fork, make_result)
    if result.value == math.inf:
        warnings.warn(
            f"no feasible order was found: all {result.evaluations} orders had the value inf. To "
            "keep to precedences or a choice of items, give before= or choose=",
            stacklevel=2,
        )
    elif noisy and finalists is not None and result.stop_reason != "callback":
        race = Race(result, Distinct(space, make_shown(), 0), whole_budget, callback, width or 1)
        return race.result(finalists.best_first(budget.order, budget.score)[0], kept, space)
    return result


def _memory(space: Space, method: Method, options: Options, is_pooled: bool) -> int | None:
    """How many solutions to remember. None leaves the thesis's methods exactly as they are."""
    if is_pooled:
        return objectives.EVERY_ORDER
    affordable = min(options.max_evaluations or math.inf, objectives.SMALL_SPACE)
    is_small = (space.size or math.inf) <= affordable
    if is_small or isinstance(method, Adaptive) or not space.is_free:
        return objectives.memory_for(space)
    return None


def _fitted(method: Method, space: Space, width: int | None, noisy: bool) -> Method:
    if isinstance(method, Adaptive):
        return replace(method, space=space, width=width or method.width, noisy=noisy)
    return WideGomea(method, width) if width and isinstance(method, Gomea) else method


def _for_search(options: Options, whole: Budget, objective: Objective) -> Budget:
    """The part of a noisy run's budget that comes before the finalists are valued again."""
    evaluations = max(int(SEARCH_SHARE * whole.max_evaluations), 1) if whole.counted else None
    seconds = SEARCH_SHARE * whole.time_limit
    shorter = replace(options, time_limit=seconds, max_evaluations=evaluations)
    return shorter.budget(objective, now() - whole.elapsed, 0)


def general_method(method: object) -> Method:
    if isinstance(method, str) and method.lower() in GENERAL_METHODS:
        return GENERAL_METHODS[method.lower()]
    if isinstance(method, Method) and method.general:
        return method
    raise (ValueError if isinstance(method, str | Method) else TypeError)(
        f"method {checks.shown(method)} cannot minimise a general objective; "
        "use 'auto', 'gomea', Gomea(...), 'substructural' or Substructural(...)"
    )
