"""Dependency matrices for `Prior`: section 8.2 of the thesis."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgomea.gomea.knowledge import given_orders
from pgomea.gomea.substructural import dependencies_of
from pgomea.heuristics.constructive import rz_indices, slope_index
from pgomea.heuristics.problem import Problem, as_run, plain_instance


def palmer_dependencies(problem: Problem) -> NDArray[np.float32]:
    """Make a matrix for `Prior` in which jobs with a similar `palmer` index belong together.

    This is equation 8.3. It suits makespan.
    """
    return _closeness(slope_index(plain_instance(problem, "palmer_dependencies")))


def rz_dependencies(problem: Problem) -> NDArray[np.float32]:
    """Make a matrix for `Prior` in which jobs of similar weighted total time belong together.

    This is equation 8.4. It suits flowtime.
    """
    return _closeness(rz_indices(plain_instance(problem, "rz_dependencies"))[:, 0])


def population_dependencies(
    problem: Problem, orders: ArrayLike | Callable[[Any], ArrayLike]
) -> NDArray[np.float32]:
    """Make the matrix for `Prior` that pGOMEA would learn from a population (section 8.2.2).

    `orders` is that population, or a heuristic that returns it, such as `lr`.
    """
    run = as_run(problem)
    return dependencies_of(given_orders("orders", orders, run), run.budget)


def _closeness(index: NDArray[np.float64]) -> NDArray[np.float32]:
    scaled = ((index - index.min()) / (np.ptp(index) or 1)).astype(np.float32)
    return np.asarray(1 - abs(scaled[:, None] - scaled))
