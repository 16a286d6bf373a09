"""The first order of the strong solvers, which must come within milliseconds."""

import itertools

import numpy as np

from pgomea.flowshop.instance import features_of
from pgomea.solvers.strategies import Strategy

MOST_TO_ENUMERATE = 6


def open_run(strategy: Strategy) -> None:
    """Sort the jobs, and then build an order. For a few jobs, try every order and stop."""
    run, budget = strategy.run, strategy.run.budget
    if run.n <= MOST_TO_ENUMERATE:
        budget.component = "enumeration"
        run.scores(np.array(list(itertools.permutations(range(run.n)))))
        # Where jobs can overtake, no priority list need give the best schedule.
        budget.stop("finished" if features_of(run.instance).hybrid else "optimal")
    budget.component = "sorting"
    strategy.sort()
    strategy.construct(effort=1)
