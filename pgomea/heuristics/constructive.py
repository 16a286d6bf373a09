"""Heuristics that build orders from nothing: section 3.3 of the thesis."""

import numpy as np
from numpy.typing import NDArray

from pgomea.engine import checks
from pgomea.engine.checks import Order, Orders
from pgomea.flowshop.criteria import CriterionLike
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.times import Times
from pgomea.heuristics.problem import Problem, as_shop_run, plain_instance
from pgomea.simd import dispatch


def johnson(problem: Problem) -> Order:
    """Build the order with the least makespan on two machines (Johnson, 1954)."""
    times = plain_instance(problem, "johnson").times
    if times.shape[1] != 2:
        raise ValueError(f"Johnson's rule needs 2 machines, not {times.shape[1]}; use cds or ra")
    return _johnson(times[:, 0], times[:, 1])


def _johnson(first: Times, second: Times) -> Order:
    late = first >= second
    return np.lexsort((np.where(late, -second, first), late))


def cds(problem: Problem) -> Orders:
    """Build the m - 1 orders of Campbell, Dudek and Smith (1970), for makespan.

    Order k applies Johnson's rule to the total times on the first k and on the last k machines.
    """
    times = plain_instance(problem, "cds").times
    firsts, lasts = times.cumsum(axis=1), times[:, ::-1].cumsum(axis=1)
    return np.array(
        [_johnson(firsts[:, k], lasts[:, k]) for k in range(max(times.shape[1] - 1, 1))]
    )


def palmer(problem: Problem) -> Order:
    """Sort the jobs so that those whose times grow from machine to machine go first.

    This is the slope index of Palmer (1965), for makespan.
    """
    return palmer_order(plain_instance(problem, "palmer"))


def palmer_order(instance: Instance) -> Order:
    return (-slope_index(instance)).argsort(kind="stable")


def ra(problem: Problem) -> Order:
    """Apply Johnson's rule to two weighted sums of the times: Dannenbring's (1977) Rapid Access."""
    instance = plain_instance(problem, "ra")
    rising = np.arange(1, instance.n_machines + 1)
    return _johnson(_weighted(instance, rising[::-1]), _weighted(instance, rising))


def neh(problem: Problem, criterion: CriterionLike | None = None) -> Order:
    """Insert the jobs, longest first, each at its best position (Nawaz, Enscore and Ham, 1983).

    If the criterion uses due dates, the jobs are taken by earliest due date instead.
    """
    run = as_shop_run(problem, criterion)
    return run.insert_in_turn(run.insertion_order())


def lr(problem: Problem, x: int | None = None) -> Orders:
    """Build the `x` orders of LR(x), for flowtime (Liu and Reeves, 2001).

    Each order starts with a different job, and always appends the job that leaves the least idle
    time and the earliest ends. The orders are sorted by that rating of their first job. By default
    there is one order for each job.
    """
    run = as_shop_run(problem)
    count = run.n if x is None else checks.whole("x", x)
    builder = dispatch.kernel("lr", "f64").Builder(plain_instance(run, "lr").times)
    orders = []
    for first_job in builder.first_jobs()[:count]:
        with run.constructing(lambda: builder.order):
            orders.append(builder.build(first_job, run.budget))
            run.scores(orders[-1])  # so that a stopped run has it
    return np.array(orders)


def rz_seeds(problem: Problem) -> Orders:
    """Build the m starting orders of Rajendran and Ziegler (1997), for flowtime.

    Order k sorts the jobs by a weighted sum of their times from machine k on (equation 3.10).
    """
    return np.argsort(rz_indices(plain_instance(problem, "rz_seeds")).T, kind="stable")


def rz(problem: Problem, criterion: CriterionLike | None = None) -> Order:
    """Improve the best of `rz_seeds` by one pass of insertions (Rajendran and Ziegler, 1997)."""
    run = as_shop_run(problem, criterion)
    solution = run.solution
    solution.start(run.ranked(rz_seeds(run))[0])
    solution.insertion_pass(run.n)
    return solution.order


def slope_index(instance: Instance) -> NDArray[np.float64]:
    """Twice equation 3.8, which keeps whole times whole."""
    return _weighted(instance, np.arange(1 - instance.n_machines, instance.n_machines, 2))


def rz_indices(instance: Instance) -> NDArray[np.float64]:
    """Equation 3.10, by job and k."""
    weighted = instance.times[:, ::-1] * np.arange(1.0, instance.n_machines + 1)
    return np.asarray(weighted.cumsum(axis=1)[:, ::-1])


def _weighted(instance: Instance, weights: NDArray[np.int64]) -> NDArray[np.float64]:
    # Floats cannot overflow here. A matrix product would round by the CPU's BLAS kernel.
    return np.asarray((instance.times * weights.astype(np.float64)).sum(axis=1))
