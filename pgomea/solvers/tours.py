"""The makespan of one machine with setups, and so of a no-wait shop, is the length of a tour."""

import numpy as np
from numpy.typing import NDArray

from pgomea.engine._assignment import column_duals
from pgomea.engine._budget import Budget
from pgomea.flowshop.criteria import Term
from pgomea.flowshop.problem import MAX_DELAYS, ShopProblem
from pgomea.flowshop.support import UNBUFFERED_FLOWS, Support
from pgomea.flowshop.tables import Tables

NEAREST = 10
MAKESPAN_SUPPORT = Support(
    ["available", "setups", "first_setups", *UNBUFFERED_FLOWS], [Term.MAKESPAN]
)


def is_tour(problem: ShopProblem) -> bool:
    if problem.instance.n_jobs**2 > MAX_DELAYS or not MAKESPAN_SUPPORT.covers(problem):
        return False
    return problem.reduced.times.shape[1] == 1 and problem.reduced.setups is not None


def tour_costs(tables: Tables) -> NDArray[np.float64]:
    """From each job to each, with a last city for the start and the end."""
    jobs = np.arange(len(tables.times))
    costs = np.zeros((len(jobs) + 1,) * 2)
    costs[:, :-1] = tables.setups_between(np.append(jobs, -1)[:, None], jobs)[..., 0]
    np.fill_diagonal(costs, len(costs) * (costs.max() + 1))
    return costs


def promising_successors(costs: NDArray[np.float64], budget: Budget) -> NDArray[np.int64]:
    """By the assignment problem's reduced costs, since all cities are near the same few."""
    reduced = costs - column_duals(costs, costs.min(axis=0), budget)
    return np.argsort(reduced, axis=1, kind="stable")[:, : min(NEAREST, len(costs) - 1)]
