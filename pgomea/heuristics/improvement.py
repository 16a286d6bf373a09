"""Improvers that only need values, and so serve any permutation problem."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, count, groupby

import numpy as np
from numpy.typing import ArrayLike

from pgomea.engine import checks
from pgomea.engine._solution import Solution
from pgomea.engine.checks import Order
from pgomea.flowshop.criteria import CriterionLike
from pgomea.gomea.method import checked_family
from pgomea.heuristics.problem import Problem, as_run, solution_at

REVERSALS = 128  # that are built at once, to bound the memory


def swap(
    problem: Problem,
    order: ArrayLike,
    criterion: CriterionLike | None = None,
    *,
    passes: int | None = None,
    depth: int | None = None,
    reach: int | None = None,
    backward: bool = False,
) -> Order:
    """Improve an order by giving each position in turn its best swap with a later one.

    Parameters
    ----------
    passes
        The most sweeps over the order. By default it goes on until no move improves the order.
    depth
        Stop after this many improvements.
    reach
        The most positions by which a job may move. By default there is no limit.
    backward
        Whether to sweep from the end, and swap with earlier positions.
    """
    run = as_run(problem, criterion)
    limit = _reach(reach, run.n)
    with solution_at(run, order, depth) as solution:
        _repeat(lambda: solution.swap_pass(limit, backward), passes)
    return solution.order


def insertion(
    problem: Problem,
    order: ArrayLike,
    criterion: CriterionLike | None = None,
    *,
    passes: int | None = None,
    depth: int | None = None,
    reach: int | None = None,
) -> Order:
    """Improve an order by moving each job in turn, from the front, to its best position.

    The keywords are those of `swap`.
    """
    run = as_run(problem, criterion)
    limit = _reach(reach, run.n)
    with solution_at(run, order, depth) as solution:
        _repeat(lambda: solution.insertion_pass(limit), passes)
    return solution.order


def reversal(
    problem: Problem,
    order: ArrayLike,
    criterion: CriterionLike | None = None,
    *,
    passes: int | None = None,
    depth: int | None = None,
) -> Order:
    """Improve an order by reversing the best stretch that starts at each position (2-opt).

    It suits tours better than shops. The keywords are those of `swap`.
    """
    run = as_run(problem, criterion)
    places = np.arange(run.n)

    def reverse_best(first: int, lasts: Order) -> bool:
        inside = (first <= places) & (places <= lasts[:, None])
        trials = solution.order[np.where(inside, first + lasts[:, None] - places, places)]
        scores = run.scores(trials)
        return solution.accept(trials[scores.argmin()], scores.min())

    def sweep() -> int:
        blocks = ((i, j) for i in range(run.n) for j in range(i + 1, run.n, REVERSALS))
        return sum(reverse_best(first, places[last : last + REVERSALS]) for first, last in blocks)

    with solution_at(run, order, depth) as solution:
        _repeat(sweep, passes)
    return solution.order


def fpe(
    problem: Problem,
    order: ArrayLike,
    criterion: CriterionLike | None = None,
    *,
    reach: int | None = None,
) -> Order:
    """Make one pass of `swap`, which is forward pairwise exchange (Liu and Reeves, 2001)."""
    return swap(problem, order, criterion, passes=1, reach=reach)


def bpe(
    problem: Problem,
    order: ArrayLike,
    criterion: CriterionLike | None = None,
    *,
    reach: int | None = None,
) -> Order:
    """Make one pass of `swap` from the end of the order, which is backward pairwise exchange."""
    return swap(problem, order, criterion, passes=1, reach=reach, backward=True)


def rz_ls(problem: Problem, order: ArrayLike, criterion: CriterionLike | None = None) -> Order:
    """Make one pass of `insertion`, as Rajendran and Ziegler (1997) do to improve an order."""
    return insertion(problem, order, criterion, passes=1)


def racs(problem: Problem, order: ArrayLike, criterion: CriterionLike | None = None) -> Order:
    """Make the best swap of two neighbours. From the order of `ra`, this is Dannenbring's RACS."""
    with solution_at(as_run(problem, criterion), order) as solution:
        _best_adjacent_swap(solution)
    return solution.order


def raes(problem: Problem, order: ArrayLike, criterion: CriterionLike | None = None) -> Order:
    """Repeat `racs` while it gains. From the order of `ra`, this is Dannenbring's RAES."""
    with solution_at(as_run(problem, criterion), order) as solution:
        _repeat(lambda: _best_adjacent_swap(solution))
    return solution.order


def suliman(problem: Problem, order: ArrayLike, criterion: CriterionLike | None = None) -> Order:
    """Swap neighbours while that gains, but never undo a job's advance (Suliman, 2000).

    We sweep from the front, and take "forward" to mean towards the end of the order.
    """
    run = as_run(problem, criterion)
    advanced: set[int] = set()

    def sweep() -> int:
        jobs, gains = solution.order.tolist(), 0
        for i in range(run.n - 1):
            if jobs[i + 1] not in advanced and solution.try_swaps(np.array([[i, i + 1]])):
                advanced.add(jobs[i])
                jobs[i], jobs[i + 1], gains = jobs[i + 1], jobs[i], gains + 1
        return gains

    with solution_at(run, order) as solution:
        _repeat(sweep)
    return solution.order


def swap_then_insert(
    problem: Problem, order: ArrayLike, criterion: CriterionLike | None = None
) -> Order:
    """Alternate `swap` with one pass of `insertion`, until neither improves (section 5.2.5)."""
    run = as_run(problem, criterion)
    with solution_at(run, order) as solution:
        _repeat(lambda: swap_then_insert_once(solution))
    return solution.order


def swap_then_insert_once(solution: Solution) -> int:
    _repeat(lambda: solution.swap_pass(solution.length))
    return solution.insertion_pass(solution.length)


def model_swap(
    problem: Problem,
    order: ArrayLike,
    criterion: CriterionLike | None = None,
    *,
    subsets: Sequence[Sequence[int]] | None = None,
) -> Order:
    """Exchange the positions of each two subsets of equal size, if that improves the order.

    This is Algorithm 4. The jobs within a subset keep their order. `subsets` is a list of lists of
    jobs. In a `LocalSearch` it may be left out, and the population's subsets are then used.
    """
    run = as_run(problem, criterion)
    if subsets is not None:
        family = list(map(list, checked_family(subsets, run.n)))
    elif run.model is not None:
        family = [subset.tolist() for subset in run.model()]
    else:
        raise ValueError("model_swap needs subsets=, unless it is a Gomea's local search")
    with solution_at(run, order) as solution:
        for size, group in groupby(sorted(family, key=len), key=len):
            if size == 1:
                places = np.argsort(solution.order)[np.ravel(list(group))]
                for i in range(len(places) - 1):
                    solution.try_swaps(
                        np.column_stack(np.broadcast_arrays(places[i], places[i + 1 :]))
                    )
                continue
            for one, other in combinations(group, 2):
                if set(one).isdisjoint(other):
                    trial = _exchanged(solution.order, one, other)
                    solution.accept(trial, run.scores(trial)[0])
    return solution.order


def _exchanged(order: Order, one: list[int], other: list[int]) -> Order:
    places = np.argsort(order)
    here, there = np.sort(places[one]), np.sort(places[other])
    order[here], order[there] = order[there], order[here]
    return order


def _best_adjacent_swap(solution: Solution) -> int:
    scores = [solution.swap_scores(i, i + 1, i + 2)[0] for i in range(solution.length - 1)]
    if not scores or min(scores) >= solution.score:
        return 0
    best, order = int(np.argmin(scores)), solution.order
    order[[best, best + 1]] = order[[best + 1, best]]
    return solution.accept(order, scores[best])


def _repeat(sweep: Callable[[], int], passes: int | None = None) -> None:
    """Sweep until one gains nothing."""
    rounds: Iterable[int] = count() if passes is None else range(checks.whole("passes", passes))
    for _ in rounds:
        if not sweep():
            return


def _reach(reach: int | None, n: int) -> int:
    return n if reach is None else min(checks.whole("reach", reach), n)
