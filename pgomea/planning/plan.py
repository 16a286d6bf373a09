"""The entry point."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

from pgomea.engine import _base
from pgomea.engine._budget import Budget
from pgomea.engine.execute import Options, Seed, checked_seed, execute
from pgomea.files.reading import FilePath
from pgomea.files.schedule import Schedule
from pgomea.files.sources import InstanceLike, as_instance
from pgomea.flowshop import evaluators
from pgomea.flowshop.calendar import DateLike
from pgomea.flowshop.criteria import Criterion, CriterionLike, as_criterion
from pgomea.flowshop.instance import Instance
from pgomea.planning.method import Planning
from pgomea.planning.problem import PlanProblem
from pgomea.planning.result import PlanResult
from pgomea.planning.run import PlanRun
from pgomea.solvers.result import ShopResult

SECONDS_PER_OPERATION = 0.01


def plan(
    instance: InstanceLike,
    criterion: CriterionLike = "tft",
    *,
    previous: "Schedule | PlanResult | ShopResult | FilePath | None" = None,
    now: float | DateLike | None = None,
    freeze: float | str | timedelta | None = None,
    actuals: Any = None,
    move_cost: float | None = None,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    max_stall: int | None = None,
    target: float | None = None,
    seed: Seed = None,
    workers: int = 1,
    callback: Callable[[PlanResult], object] | None = None,
    progress: bool = False,
) -> PlanResult:
    """Find a good sequence of jobs for each machine.

    It starts with the search of `solve`, and is never worse than what that finds. Among plans of
    equal value it prefers the one whose jobs end sooner.

    If you give none of `time_limit`, `max_evaluations` and `max_stall`, it gets 10 ms per operation
    (jobs x stages), but at least 1 and at most 30 seconds.

    Parameters
    ----------
    instance, criterion, time_limit, max_evaluations, max_stall, target, seed, workers, progress
        As for `solve`.
    previous
        The plan to start from: a `Schedule`, a result, or the path of one that was saved. Jobs and
        machines match by name. The search then begins with that plan, and not with `solve`.
    now
        A time or a date. Work that started before it keeps its machine and start, and nothing else
        starts before it. By default it is the shop's start.
    freeze
        Work that was to start within this working time from `now` is kept too. It is a number, or
        in a dated shop also a `timedelta` or text such as "2 h".
    actuals
        A table of progress, which overrides `previous`: a path, a DataFrame or a list of records,
        with the columns Job and Machine, and any of Start, End, Left and Status.
    move_cost
        What it costs, in the criterion's units, to give an operation another machine or to shift it
        by over an hour. A shift by an hour costs a quarter of that, and a shorter one less.
        Without a calendar, a mean operation
        takes the place of that hour. By default it is small. The result's values do not include
        it, but `target` does.
    callback
        A function that is called with the result so far, at least ten times a second. If it
        returns True or raises `StopIteration`, the run stops.

    Returns
    -------
    PlanResult
        The best schedule found, with its value.

    Raises
    ------
    KeyboardInterrupt
        On Ctrl-C. Its `result` attribute holds the best result so far, as for `solve`.
    """
    started = _base.now()
    options = Options(
        time_limit=time_limit,
        max_evaluations=max_evaluations,
        max_stall=max_stall,
        target=target,
        initial=None,
        workers=workers,
        callback=callback,
        progress=progress,
    )
    goal, seed = as_criterion(criterion), checked_seed(seed)
    problem = problem_of(as_instance(instance), goal, previous, now, freeze, actuals, move_cost)
    return search_plan(problem, options, seed, started)


def problem_of(shop: Instance, criterion: Criterion, *running: Any) -> PlanProblem:
    """`running` has the keywords of `plan` from `previous` to `move_cost`."""
    if all(given is None for given in running):
        return PlanProblem(shop, criterion)
    from pgomea.planning.replanning import running_problem  # it loads the readers

    return running_problem(shop, criterion, *running)


def search_plan(
    problem: PlanProblem, options: Options, seed: int, started: float | None = None
) -> PlanResult:
    started = _base.now() if started is None else started
    default_seconds = SECONDS_PER_OPERATION * problem.instance.times.size
    budget = options.budget(evaluators.simulator(problem.tables), started, default_seconds)
    runs = [PlanRun(problem, budget, seed)]

    def fork(share: Budget, worker: int) -> PlanRun:
        runs.append(PlanRun(problem, share, seed, worker))
        return runs[-1]

    def make_result(*, order: Any, value: float, generations: object, **fields: Any) -> PlanResult:
        equals = [run for run in runs if run.best.score == budget.score and budget.history]
        equals.sort(key=lambda run: run.best.rank())
        best, is_proved = (
            equals[0].best.plan if equals else order,
            fields["stop_reason"] == "optimal",
        )
        if problem.tables.per_move and budget.history:
            own = {
                priced: x for run in [*runs, *equals[:1]] for priced, x in run.values.copy().items()
            }
            fields["history"] = tuple(x._replace(value=own[x.value]) for x in fields["history"])
            is_proved, value = False, own[value]
        return PlanResult(
            instance=problem.instance,
            criterion=problem.criterion.name,
            value=value,
            lower_bound=value if is_proved else min(problem.bound, value),
            _make_schedule=partial(runs[0].schedule, best),
            **fields,
        )

    return execute(Planning(), options, runs[0], fork, make_result)
