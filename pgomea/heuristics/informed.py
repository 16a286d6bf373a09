"""Improvers that use what they know of the flowshop. They are called as in `improvement`."""

import numpy as np
from numpy.typing import ArrayLike

from pgomea.engine import checks
from pgomea.engine.checks import Order, Orders
from pgomea.engine.execute import Seed
from pgomea.flowshop.criteria import CriterionLike
from pgomea.flowshop.fronts import completion_times, in_series
from pgomea.flowshop.times import Times
from pgomea.heuristics.problem import Problem, as_run, as_shop_run, plain_instance, solution_at

CUTS = 2  # the places with the most idle time that cut_and_repair tries
REPAIRS = 8  # the jobs that it tries at each


def neh_insertion(
    problem: Problem,
    order: ArrayLike,
    criterion: CriterionLike | None = None,
    *,
    removed: int | None = None,
    seed: Seed = None,
) -> Order:
    """Move each job to its best position, also on a tie, until a round improves nothing.

    With `removed`, it instead takes out that many random jobs once, and puts them back as `neh`
    does. For makespan, Taillard's acceleration rates all of a job's positions in one evaluation.
    """
    run = as_run(problem, criterion, seed)
    with solution_at(run, order) as solution:
        if removed is None:
            solution.descend(run.n)
        else:
            as_shop_run(run)  # only a flowshop can rate a part of an order
            before, score = solution.order, solution.score
            taken = run.rng.permutation(run.n)[: checks.whole("removed", removed)]
            solution.start(np.append(np.delete(before, taken), before[taken]), score)
            solution.rebuild(kept=run.n - len(taken))
            rebuilt = solution.order, solution.score
            solution.start(before, score)
            solution.accept(*rebuilt, sideways=True)
    return solution.order


def random_swaps(
    problem: Problem,
    order: ArrayLike,
    criterion: CriterionLike | None = None,
    *,
    c: float = 1.0,
    quadratic: bool = False,
    seed: Seed = None,
) -> Order:
    """Try different random swaps, and keep those that improve the order.

    It tries `c * n / m` swaps (equation 10.1), or `c * n * (n - 1) / m` if `quadratic` is true
    (equation 10.2).
    """
    run = as_shop_run(problem, criterion, seed)
    n, m = run.instance.times.shape
    n_pairs = n * (n - 1) // 2
    wanted = checks.number("c", c, 0, 1e9) * n * (n - 1 if quadratic else 1) / m
    drawn = run.rng.choice(n_pairs, min(round(wanted), n_pairs), replace=False)
    # Pair number d is position d mod n and the one d // n + 1 further round the circle.
    pairs = np.column_stack([drawn % n, (drawn + drawn // n + 1) % n])
    with solution_at(run, order) as solution:
        solution.try_swaps(pairs)
    return solution.order


def ho_chang(problem: Problem, order: ArrayLike, criterion: CriterionLike | None = None) -> Order:
    """Work inwards from both ends, swapping in the job that fits best (Ho and Chang, 1991).

    The gap of job a before job b is the sum of `times[a, k + 1] - times[b, k]` over the machines k.
    Negative terms are discounted, by a factor from 1 at the first machine to 0.1 at the last. Each
    step finds the job with the largest gap at the front and the one with the smallest at the back.
    It tries the one whose gap is further from 0, and keeps the swap if the order improves.
    """
    run = as_shop_run(problem, criterion)
    times = plain_instance(run, "ho_chang").times.astype(np.float64)
    discounts = np.linspace(1, 0.1, times.shape[1] - 1)

    def gaps(before: Order, after: Order) -> Times:
        steps = times[before, 1:] - times[after, :-1]
        return np.asarray(np.where(steps < 0, discounts * steps, steps).sum(axis=-1))

    with solution_at(run, order) as solution:
        front, back = 0, run.n - 1
        while back - front > 2:
            jobs = solution.order
            inside = jobs[front + 1 : back]
            after_front, before_back = gaps(jobs[front], inside), gaps(inside, jobs[back])
            if abs(after_front.max()) > abs(before_back.min()):
                pair = [front + 1, front + 1 + after_front.argmax()]
                front += 1
            else:
                pair = [back - 1, front + 1 + before_back.argmin()]
                back -= 1
            solution.try_swaps(np.array([pair]))
    return solution.order


def cut_and_repair(
    problem: Problem, order: ArrayLike, criterion: CriterionLike | None = None
) -> Order:
    """Move a job to where the machines are idle most (Tseng and Lin, 2010).

    It takes the two places in the order with the most idle time, summed over the machines. For
    each, it evaluates the eight jobs that would leave the shortest idle time just before or after
    them. It makes the best of these moves, if that improves the order.
    """
    run = as_shop_run(problem, criterion)
    instance = plain_instance(run, "cut_and_repair")
    with solution_at(run, order) as solution:
        jobs = solution.order
        times = instance.times[jobs].astype(np.float64)
        fronts = completion_times(times)
        idle = (np.diff(fronts, axis=0) - times[1:]).sum(axis=1)
        cuts = np.argsort(-idle, kind="stable")[:CUTS] + 1
        if run.n > 2:
            repairs = np.concatenate([_repairs(jobs, times, fronts[cut - 1], cut) for cut in cuts])
            scores = run.scores(repairs)
            solution.accept(repairs[scores.argmin()], scores.min())
    return solution.order


def _repairs(jobs: Order, times: Times, front: Times, cut: int) -> Orders:
    inserted = in_series(front, times)
    following = in_series(inserted, times[cut])
    idle = np.maximum(inserted - times - front, following - times[cut] - inserted).max(axis=1)
    origins = [i for i in np.argsort(idle, kind="stable") if i not in (cut - 1, cut)][:REPAIRS]
    repairs = []
    for origin in origins:
        target = cut - 1 if origin < cut else cut  # the later jobs close the gap that it leaves
        repairs.append(np.insert(np.delete(jobs, origin), target, jobs[origin]))
    return np.array(repairs)
