"""The entry point."""

from collections.abc import Callable
from functools import partial
from typing import Any

from pgomea.engine._base import now
from pgomea.engine._budget import Budget
from pgomea.engine.execute import Options, Seed, checked_seed, execute
from pgomea.files.sources import InstanceLike, as_instance
from pgomea.flowshop import evaluators
from pgomea.flowshop.criteria import CriterionLike, as_criterion
from pgomea.planning.method import Planning
from pgomea.planning.result import PlanResult
from pgomea.planning.run import PlanProblem, PlanRun, Timed

SECONDS_PER_OPERATION = 0.01


def plan(
    instance: InstanceLike,
    criterion: CriterionLike = "tft",
    *,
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
    started = now()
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
    problem = PlanProblem(as_instance(instance), goal)
    default_seconds = SECONDS_PER_OPERATION * problem.instance.times.size
    budget = options.budget(evaluators.simulator(problem.tables), started, default_seconds)
    runs = [PlanRun(problem, budget, seed)]

    def fork(share: Budget, worker: int) -> PlanRun:
        runs.append(PlanRun(problem, share, seed, worker))
        return runs[-1]

    def make_result(*, order: Any, value: float, generations: object, **fields: Any) -> PlanResult:
        equals = [run.best for run in runs if run.best.score == budget.score]
        best = min(equals, key=Timed.rank).plan if equals and budget.history else order
        is_proved = fields["stop_reason"] == "optimal"
        return PlanResult(
            instance=problem.instance,
            criterion=goal.name,
            value=value,
            lower_bound=value if is_proved else min(problem.bound, value),
            _make_schedule=partial(runs[0].schedule, best),
            **fields,
        )

    return execute(Planning(), options, runs[0], fork, make_result)
