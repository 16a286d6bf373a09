"""The ways of giving pGOMEA domain knowledge: chapters 6 to 8 of the thesis.

Each takes a plain array or a function. A function is called with the run's `Search`, inside the
run's limits, and every heuristic of `pgomea.heuristics` is such a function.
"""

from collections.abc import Callable
from dataclasses import KW_ONLY
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgomea.engine import checks
from pgomea.engine._solution import DepthReached
from pgomea.engine.checks import Order, Orders
from pgomea.engine.run import Run
from pgomea.engine.settings import Settings

Improver = Callable[[Any, Order], ArrayLike]

UNLIMITED = 2**62  # more gains than any run makes, and it fits in 64 bits


def frozen_rows(name: str, rows: Any) -> Any:
    """A function or None as it is, and an array as a copy that cannot change."""
    if rows is None or callable(rows):
        return rows
    try:
        array = np.array(rows, ndmin=2)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths") from None
    if array.dtype.kind not in "iuf" or array.ndim != 2:
        raise TypeError(f"{name} must be a 2-D array or a function, not {checks.shown(rows)}")
    array.flags.writeable = False
    return array


def given_orders(name: str, given: Any, run: Run) -> Orders:
    return checks.permutations(name, given(run.view) if callable(given) else given, run.n)


def given_dependencies(given: Any, run: Run) -> NDArray[np.float32]:
    return dependency_matrix(given(run.view) if callable(given) else given, run.n)


class Seeding(Settings):
    """Good orders, called seeds, for a `Gomea` to start from (chapter 6 of the thesis).

    Parameters
    ----------
    orders
        One order, several, or a function that takes a `Search` and returns them, such as
        `heuristics.lr`. Every new population starts with as many of the best as fit in it.
    count
        Use only this many of the best orders.
    elitist
        If true, no seed enters a population. The best one serves only as the best order so far,
        with which members are mixed when they have stopped improving.
    improver
        A function `improver(search, order)` that improves members of each new population.
    proportion
        The share of the members that `improver` runs on.
    """

    orders: ArrayLike | Callable[[Any], ArrayLike] | None = None
    _: KW_ONLY
    count: int | None = None
    elitist: bool = False
    improver: Improver | None = None
    proportion: float = 0.1

    def __post_init__(self) -> None:
        if self.orders is None and self.improver is None:
            raise ValueError("Seeding needs orders, an improver, or both")
        if self.orders is None and (self.count is not None or self.elitist):
            raise ValueError("count and elitist choose among orders; give some")
        if self.improver is not None:
            checks.function("improver", self.improver)
        elif self.proportion != Seeding.proportion:
            raise ValueError("proportion is the share that an improver works on; give one")
        self._settle(
            orders=frozen_rows("orders", self.orders),
            count=None if self.count is None else checks.whole("count", self.count),
            elitist=checks.flag("elitist", self.elitist),
            proportion=checks.number("proportion", self.proportion, 0, 1),
        )


class Prior(Settings):
    """Known dependencies between jobs, which a `Gomea` adds to those that it learns.

    In a population's generation g, counted from 1, the linkage tree is built from
    `population_weight * learned + weight * cooling**(g - 1) * dependencies`, as in chapter 8 of the
    thesis.

    Parameters
    ----------
    dependencies
        A symmetric n x n matrix of values from 0 to 1, high for jobs that belong together. It may
        also be a function that takes a `Search` and returns one, such as
        `heuristics.rz_dependencies`.
    weight
        The weight of these dependencies in the first generation.
    cooling
        The factor by which that weight shrinks in each generation.
    population_weight
        The weight of the dependencies that are learned from the population.
    """

    dependencies: ArrayLike | Callable[[Any], ArrayLike]
    _: KW_ONLY
    weight: float = 4.0
    cooling: float = 0.8
    population_weight: float = 1.0

    def __post_init__(self) -> None:
        if self.dependencies is None:
            raise TypeError("dependencies must be a matrix or a function, not None")
        if not callable(self.dependencies):
            dependency_matrix(self.dependencies)
        self._settle(
            dependencies=frozen_rows("dependencies", self.dependencies),
            weight=checks.number("weight", self.weight, 0, 1e6),
            cooling=checks.number("cooling", self.cooling, 0, 1),
            population_weight=checks.number("population_weight", self.population_weight, 0, 1e6),
        )


def dependency_matrix(given: Any, n: int | None = None) -> NDArray[np.float32]:
    try:
        matrix = np.ascontiguousarray(given, np.float32)
    except (TypeError, ValueError):
        raise TypeError(f"dependencies must be a matrix, not {checks.shown(given)}") from None
    if matrix.shape != (n or len(matrix),) * 2:
        size = "square" if n is None else f"{n} x {n}"
        raise ValueError(f"dependencies must be {size}, not of shape {matrix.shape}")
    for wrong, rule in [
        (~((matrix >= 0) & (matrix <= 1)), "scale them to lie from 0 to 1"),
        (abs(matrix - matrix.T) > 1e-6, "they must be symmetric"),
    ]:
        if wrong.any():
            i, j = np.argwhere(wrong)[0]
            raise ValueError(f"dependencies[{i}][{j}] is {matrix[i, j]:g}: {rule}")
    return matrix


class LocalSearch(Settings):
    """A local search that a `Gomea` runs on members after mixing (chapter 7 of the thesis).

    Parameters
    ----------
    improver
        A function `improver(search, order)`, such as `heuristics.swap`, that takes a `Search` and
        an order. The order that it returns is kept if it is no worse.
    probability
        The probability that it runs on a member.
    depth
        End each call after this many improvements.
    every
        Run it only once in this many generations of a population.
    trigger
        Which members it runs on: those whose order mixing has "changed", those that it has left
        "unchanged", or all of them with "always".
    """

    improver: Improver
    _: KW_ONLY
    probability: float = 1.0
    depth: int | None = None
    every: int = 1
    trigger: Literal["changed", "unchanged", "always"] = "changed"

    def __post_init__(self) -> None:
        checks.function("improver", self.improver)
        self._settle(
            probability=checks.number("probability", self.probability, 0, 1),
            depth=None if self.depth is None else checks.whole("depth", self.depth),
            every=checks.whole("every", self.every),
            trigger=checks.choice("trigger", self.trigger, ("changed", "unchanged", "always")),
        )


def improve(
    run: Run, improver: Improver, order: Order, score: int, depth: int | None = None
) -> tuple[Order, int] | None:
    """Run any improver on an order of known score. None if it came back the same or worse."""
    solution = run.solution
    solution.start(order, score)
    solution.gains_left, run.improving = min(depth or UNLIMITED, UNLIMITED), True
    try:
        returned = improver(run.view, order.copy())
        solution.start(checks.permutation("the improver's order", returned, run.n))
    except DepthReached:
        pass
    finally:
        solution.gains_left, run.improving = UNLIMITED, False
    better = solution.order
    return (
        None
        if solution.score > score or np.array_equal(better, order)
        else (better, solution.score)
    )
