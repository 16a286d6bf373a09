"""Problems whose value is the length of a tour through the jobs.

The sum of all setups is one. So is the makespan of one machine with setups, and with it that of a
no-wait shop.
"""

import numpy as np
from numpy.typing import NDArray

from pgomea.engine._assignment import column_duals
from pgomea.engine._budget import Budget
from pgomea.flowshop.criteria import Term
from pgomea.flowshop.problem import MAX_DELAYS, ShopProblem
from pgomea.flowshop.support import RELEASES_AND_SETUPS, UNBUFFERED_FLOWS, Support
from pgomea.flowshop.tables import Tables

NEAREST = 10
MAKESPAN_SUPPORT = Support(
    ["available", "setups", "first_setups", *UNBUFFERED_FLOWS], [Term.MAKESPAN]
)
SETUP_TIME_SUPPORT = Support([*RELEASES_AND_SETUPS, *UNBUFFERED_FLOWS], [Term.SETUP])


def is_tour(problem: ShopProblem) -> bool:
    if problem.instance.n_jobs**2 > MAX_DELAYS:
        return False
    if SETUP_TIME_SUPPORT.covers(problem):  # with families, annealing moves them whole
        return problem.tables.setups is not None and not problem.tables.has_batches
    if not MAKESPAN_SUPPORT.covers(problem):
        return False
    return problem.reduced.times.shape[1] == 1 and problem.reduced.setups is not None


def tour_costs(tables: Tables) -> NDArray[np.float64]:
    """From each job to each, with a last city for the start and the end."""
    jobs = np.arange(len(tables.times))
    costs = np.zeros((len(jobs) + 1,) * 2)
    for before in range(-1, len(jobs)):
        costs[before, :-1] = tables.setups_between(before, jobs).sum(axis=-1)
    np.fill_diagonal(costs, len(costs) * (costs.max() + 1))
    return costs


def promising_successors(costs: NDArray[np.float64], budget: Budget) -> NDArray[np.int64]:
    """By the assignment problem's reduced costs, since all cities are near the same few."""
    reduced = costs - column_duals(costs, costs.min(axis=0), budget)
    return np.argsort(reduced, axis=1, kind="stable")[:, : min(NEAREST, len(costs) - 1)]
