"""The entry point."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from pgomea.engine import checks
from pgomea.engine._base import now
from pgomea.engine._budget import Budget
from pgomea.engine.execute import Options, Seed, checked_seed, execute
from pgomea.engine.settings import Method
from pgomea.files.sources import InstanceLike, as_instance
from pgomea.flowshop.criteria import CriterionLike, as_criterion
from pgomea.flowshop.fixed import FixedPrefix, fixed_prefix
from pgomea.flowshop.problem import ShopProblem
from pgomea.flowshop.run import ShopRun, clock_pace
from pgomea.solvers.methods import MethodName, as_method
from pgomea.solvers.result import ShopResult

SECONDS_PER_OPERATION = 0.003


def solve(
    instance: InstanceLike,
    criterion: CriterionLike = "tft",
    *,
    method: MethodName | Method = "auto",
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    max_stall: int | None = None,
    target: float | None = None,
    seed: Seed = None,
    initial: ArrayLike | None = None,
    fixed: ArrayLike | None = None,
    workers: int = 1,
    callback: Callable[[ShopResult], object] | None = None,
    progress: bool = False,
) -> ShopResult:
    """Find a good order for the jobs of a permutation flowshop.

    The run ends at the first limit that it reaches. If you give none of `time_limit`,
    `max_evaluations` and `max_stall`, it gets 3 ms per operation (jobs x machines), but at least 1
    and at most 30 seconds. An evaluation is the work of computing one order's value.

    Parameters
    ----------
    instance
        An `Instance`, a benchmark's name such as "ta051", a file's path, a DataFrame, or a table
        `times[job][machine]`.
    criterion
        What to minimise. A job's flowtime runs from its release to its end, and its tardiness is
        the time by which it ends after its due date, or 0.

        - "tft" or "flowtime" is the sum of the flowtimes.
        - "cmax" or "makespan" is the time at which the last job ends.
        - "tardiness" is the sum of the tardiness, and "max-tardiness" is the largest.
        - "tardy-jobs" is the number of late jobs.
        - "setup-time" is the sum of all setups.

        "weighted-flowtime", "weighted-tardiness" and "weighted-tardy-jobs" count each job by its
        weight. To minimise a weighted sum of criteria, give a dict such as
        `{"tardiness": 10, "cmax": 1}`, or text such as `"10*tardiness+cmax"`.
    method
        A method's name, or a settings object such as `Gomea(...)`. The names are "auto", "beam",
        "gomea", "informed-gomea", "ig", "vns4", "mrsils" and "substructural", and for the
        constructive heuristics "neh", "lr", "cds", "palmer", "ra" and "rz".
    time_limit
        Stop after this many seconds, counted from the call.
    max_evaluations
        Stop after this many evaluations. With the same `seed` and `workers`, and no time limit, the
        result is the same on any processor.
    max_stall
        Stop after this many evaluations without an improvement.
    target
        Stop as soon as an order has this value or a lower one.
    seed
        A whole number that fixes the random choices, or a NumPy `Generator` or `SeedSequence` to
        draw that number from. By default it is drawn afresh. The result reports it.
    initial
        An order to start from, or several, which are evaluated first. The result is never worse
        than the first of them, nor than the others if the limits leave room to evaluate them.
        Jobs that an order lacks are inserted where they fit best.
    fixed
        Jobs that come first, in this order. Only the others are searched, but the result's order,
        value and bound are those of all jobs.
    workers
        The number of threads, or -1 for one per core.
    callback
        A function that is called with the result so far at each improvement, and at least ten times
        a second. If it returns True or raises `StopIteration`, the run stops.
    progress
        Whether to show a progress bar on standard error.

    Returns
    -------
    ShopResult
        The best order found, with its value and its schedule.

    Raises
    ------
    KeyboardInterrupt
        On Ctrl-C. Its `result` attribute holds the best result so far, or None if there is none
        yet. An exception from one of your functions gets that attribute too.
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
    problem, prefix = ShopProblem(shop, goal), None
    if fixed is not None and (prefix := fixed_prefix(problem, fixed)):
        problem, options = prefix.rest, _for_the_rest(options, prefix, shop.n_jobs)
    evaluator, least = problem.evaluator(), problem.bound()
    default_seconds = SECONDS_PER_OPERATION * problem.instance.times.size
    budget = options.budget(evaluator, started, default_seconds, least, clock_pace(problem))

    def fork(share: Budget, worker: int) -> ShopRun:
        return ShopRun(problem, problem.evaluator(), share, seed, worker)

    def make_result(**fields: Any) -> ShopResult:
        lower_bound = least
        if prefix is not None:
            fields, lower_bound = _of_the_whole(fields, prefix), prefix.whole_value(least)
        # Rounding can put a fractional bound a hair above the optimum.
        if fields["stop_reason"] == "optimal" or fields["value"] < lower_bound:
            lower_bound = fields["value"]
        return ShopResult(instance=shop, criterion=goal.name, lower_bound=lower_bound, **fields)

    return execute(chosen, options, ShopRun(problem, evaluator, budget, seed), fork, make_result)


def _for_the_rest(options: Options, prefix: FixedPrefix, n_jobs: int) -> Options:
    changes: dict[str, Any] = {}
    if options.initial is not None:
        orders = checks.partial_orders("initial", options.initial, n_jobs)
        changes["initial"] = list(map(prefix.rest_order, orders))
    if options.target is not None:
        changes["target"] = prefix.rest_target(options.target)
    return replace(options, **changes)


def _of_the_whole(fields: dict[str, Any], prefix: FixedPrefix) -> dict[str, Any]:
    """A result's fields, from those of the search behind the fixed jobs."""
    value, of_whole = prefix.value_of(fields["order"]), prefix.whole_value
    history = [x._replace(value=of_whole(x.value)) for x in fields["history"][:-1]]
    history += [x._replace(value=value) for x in fields["history"][-1:]]
    offset = of_whole(0)
    generations = [
        x._replace(best=x.best + offset, mean=x.mean + offset) for x in fields["generations"]
    ]
    return fields | {
        "order": prefix.whole_order(fields["order"]),
        "value": value,
        "history": tuple(history),
        "generations": tuple(generations),
    }
