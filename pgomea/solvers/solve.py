"""The entry point."""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from pgomea.engine._base import now
from pgomea.engine._budget import Budget
from pgomea.engine.execute import Options, checked_seed, execute
from pgomea.engine.settings import Method
from pgomea.files.sources import InstanceLike, as_instance
from pgomea.flowshop.criteria import CriterionLike, as_criterion
from pgomea.flowshop.problem import ShopProblem
from pgomea.flowshop.run import ShopRun, clock_pace
from pgomea.solvers.methods import as_method
from pgomea.solvers.result import ShopResult

SECONDS_PER_OPERATION = 0.003


def solve(
    instance: InstanceLike,
    criterion: CriterionLike = "tft",
    *,
    method: str | Method = "auto",
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    max_stall: int | None = None,
    target: float | None = None,
    seed: int | None = None,
    initial: ArrayLike | None = None,
    workers: int = 1,
    callback: Callable[[ShopResult], object] | None = None,
    progress: bool = False,
) -> ShopResult:
    """Find a good order for the jobs of a permutation flowshop.

    The first limit that is reached ends the run. Without `time_limit`, `max_evaluations` or
    `max_stall`, it gets 3 ms per operation (jobs x machines), but from 1 to 30 seconds.

    Parameters
    ----------
    instance
        An `Instance`, a benchmark's name, a file's path, or a table `times[job][machine]`.
    criterion
        With C a job's end and T = max(C - due, 0): "tft" or "flowtime", the sum of C - release;
        "cmax" or "makespan", max C; "tardiness", the sum of T; "tardy-jobs", the number with
        T > 0; or "max-tardiness". "weighted-flowtime", "weighted-tardiness" and
        "weighted-tardy-jobs" use the jobs' weights. `{"tardiness": 10, "cmax": 1}`, or
        "10*tardiness+cmax", is a weighted sum.
    method
        A method's name, or a settings object such as `Gomea(...)`.
    time_limit
        Seconds, counted from the call.
    max_evaluations
        Orders to evaluate. With the same `seed` and `workers`, and no time limit, the result is
        the same on any CPU.
    max_stall
        Evaluations without an improvement.
    target
        Stop at this value or below.
    seed
        A whole number. By default one is drawn, and reported in the result.
    initial
        An order to start from, or several, which are evaluated first. The result is never worse
        than those that the limits left room for, and that includes the first.
    workers
        Threads to use, or -1 for one per core.
    callback
        Called with the result so far at each improvement, and at least ten times a second. If it
        returns True, the run stops.
    progress
        Whether to show a progress bar on standard error.

    Raises
    ------
    KeyboardInterrupt
        On Ctrl-C. Its `result` attribute is the best so far.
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
    goal, chosen, seed = as_criterion(criterion), as_method(method), checked_seed(seed)
    shop = as_instance(instance)
    problem = ShopProblem(shop, goal)
    evaluator, least = problem.evaluator(), problem.bound()
    default_seconds = SECONDS_PER_OPERATION * shop.times.size
    budget = options.budget(evaluator, started, default_seconds, least, clock_pace(problem))

    def fork(share: Budget, worker: int) -> ShopRun:
        return ShopRun(problem, problem.evaluator(), share, seed, worker)

    def make_result(**fields: Any) -> ShopResult:
        # Rounding can put a fractional bound a hair above the optimum.
        proved = fields["stop_reason"] == "optimal" or fields["value"] < least
        lower_bound = fields["value"] if proved else least
        return ShopResult(instance=shop, criterion=goal.name, lower_bound=lower_bound, **fields)

    return execute(chosen, options, ShopRun(problem, evaluator, budget, seed), fork, make_result)
