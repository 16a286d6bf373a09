"""Improvers that only need values, and so serve any permutation problem.

All take a problem and an order, and return an order that is no worse. `passes` limits the sweeps
over the order, and None goes on to a local optimum. `depth` limits the improvements, and `reach`
how far a job moves.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, count, groupby

import numpy as np
from numpy.typing import ArrayLike

from pgomea._walk import Walk
from pgomea.engine import checks
from pgomea.engine.checks import Order
from pgomea.engine.gomea import checked_family
from pgomea.heuristics.problem import Problem, as_search, walking

REVERSALS = 128  # that are built at once, to bound the memory


def swap(
    problem: Problem,
    order: ArrayLike,
    criterion: str | None = None,
    *,
    passes: int | None = None,
    depth: int | None = None,
    reach: int | None = None,
    backward: bool = False,
) -> Order:
    """Give each position in turn its best swap with a later one, or `backward` an earlier one."""
    search = as_search(problem, criterion)
    limit = _reach(reach, search.n)
    with walking(search, order, depth) as walk:
        _repeat(lambda: walk.swap_pass(limit, backward), passes)
    return walk.order


def insertion(
    problem: Problem,
    order: ArrayLike,
    criterion: str | None = None,
    *,
    passes: int | None = None,
    depth: int | None = None,
    reach: int | None = None,
) -> Order:
    """Move each job in turn, from the front, to its best position."""
    search = as_search(problem, criterion)
    limit = _reach(reach, search.n)
    with walking(search, order, depth) as walk:
        _repeat(lambda: walk.insertion_pass(limit), passes)
    return walk.order


def reversal(
    problem: Problem,
    order: ArrayLike,
    criterion: str | None = None,
    *,
    passes: int | None = None,
    depth: int | None = None,
) -> Order:
    """From each position in turn, reverse the best stretch (2-opt). It suits tours, not shops."""
    search = as_search(problem, criterion)
    places = np.arange(search.n)

    def reverse_best(first: int, lasts: Order) -> bool:
        inside = (first <= places) & (places <= lasts[:, None])
        trials = walk.order[np.where(inside, first + lasts[:, None] - places, places)]
        scores = search._scores(trials)
        return walk.visit(trials[scores.argmin()], scores.min())

    def sweep() -> int:
        blocks = ((i, j) for i in range(search.n) for j in range(i + 1, search.n, REVERSALS))
        return sum(reverse_best(first, places[last : last + REVERSALS]) for first, last in blocks)

    with walking(search, order, depth) as walk:
        _repeat(sweep, passes)
    return walk.order


def fpe(
    problem: Problem, order: ArrayLike, criterion: str | None = None, *, reach: int | None = None
) -> Order:
    """Forward pairwise exchange (Liu and Reeves, 2001): one pass of `swap`."""
    return swap(problem, order, criterion, passes=1, reach=reach)


def bpe(
    problem: Problem, order: ArrayLike, criterion: str | None = None, *, reach: int | None = None
) -> Order:
    """Backward pairwise exchange: `fpe` from the other end."""
    return swap(problem, order, criterion, passes=1, reach=reach, backward=True)


def rz_ls(problem: Problem, order: ArrayLike, criterion: str | None = None) -> Order:
    """The improvement phase of Rajendran and Ziegler (1997): one pass of `insertion`."""
    return insertion(problem, order, criterion, passes=1)


def racs(problem: Problem, order: ArrayLike, criterion: str | None = None) -> Order:
    """Make the best swap of two neighbours. From the order of `ra`, this is Dannenbring's RACS."""
    with walking(as_search(problem, criterion), order) as walk:
        _best_adjacent_swap(walk)
    return walk.order


def raes(problem: Problem, order: ArrayLike, criterion: str | None = None) -> Order:
    """Repeat `racs` while it gains. From the order of `ra`, this is Dannenbring's RAES."""
    with walking(as_search(problem, criterion), order) as walk:
        _repeat(lambda: _best_adjacent_swap(walk))
    return walk.order


def suliman(problem: Problem, order: ArrayLike, criterion: str | None = None) -> Order:
    """Swap neighbours while that gains, but never undo a job's advance (Suliman, 2000).

    We sweep from the front, and take "forward" to mean towards the end of the order.
    """
    search = as_search(problem, criterion)
    advanced: set[int] = set()

    def sweep() -> int:
        jobs, gains = walk.order.tolist(), 0
        for i in range(search.n - 1):
            if jobs[i + 1] not in advanced and walk.try_swaps(np.array([[i, i + 1]])):
                advanced.add(jobs[i])
                jobs[i], jobs[i + 1], gains = jobs[i + 1], jobs[i], gains + 1
        return gains

    with walking(search, order) as walk:
        _repeat(sweep)
    return walk.order


def swap_then_insert(problem: Problem, order: ArrayLike, criterion: str | None = None) -> Order:
    """Swap to a local optimum and make one pass of insertions, until neither gains (5.2.5)."""
    search = as_search(problem, criterion)
    with walking(search, order) as walk:
        _repeat(lambda: swap_then_insert_once(walk))
    return walk.order


def swap_then_insert_once(walk: Walk) -> int:
    _repeat(lambda: walk.swap_pass(walk.length))
    return walk.insertion_pass(walk.length)


def model_swap(
    problem: Problem,
    order: ArrayLike,
    criterion: str | None = None,
    *,
    subsets: Sequence[Sequence[int]] | None = None,
) -> Order:
    """Exchange the places of each two subsets of one size, if that gains (Algorithm 4).

    As a `LocalSearch`, it takes the subsets of the population's model. Each subset keeps its
    own order. Only gains are kept, as the thesis's prose has it.
    """
    search = as_search(problem, criterion)
    if subsets is not None:
        family = list(map(list, checked_family(subsets, search.n)))
    elif search._model is not None:
        family = [subset.tolist() for subset in search._model()]
    else:
        raise ValueError("model_swap needs subsets=, unless it is a Gomea's local search")
    with walking(search, order) as walk:
        for size, group in groupby(sorted(family, key=len), key=len):
            if size == 1:
                places = np.argsort(walk.order)[np.ravel(list(group))]
                for i in range(len(places) - 1):
                    walk.try_swaps(np.column_stack(np.broadcast_arrays(places[i], places[i + 1 :])))
                continue
            for one, other in combinations(group, 2):
                if set(one).isdisjoint(other):
                    trial = _exchanged(walk.order, one, other)
                    walk.visit(trial, search._scores(trial)[0])
    return walk.order


def _exchanged(order: Order, one: list[int], other: list[int]) -> Order:
    places = np.argsort(order)
    here, there = np.sort(places[one]), np.sort(places[other])
    order[here], order[there] = order[there], order[here]
    return order


def _best_adjacent_swap(walk: Walk) -> int:
    scores = [walk.swap_scores(i, i + 1, i + 2)[0] for i in range(walk.length - 1)]
    if not scores or min(scores) >= walk.score:
        return 0
    best, order = int(np.argmin(scores)), walk.order
    order[[best, best + 1]] = order[[best + 1, best]]
    return walk.visit(order, scores[best])


def _repeat(sweep: Callable[[], int], passes: int | None = None) -> None:
    """Sweep until one gains nothing."""
    rounds: Iterable[int] = count() if passes is None else range(checks.whole("passes", passes))
    for _ in rounds:
        if not sweep():
            return


def _reach(reach: int | None, n: int) -> int:
    return n if reach is None else min(checks.whole("reach", reach), n)
