"""The first order of the strong solvers, which must come within milliseconds."""

import itertools

import numpy as np

from pgomea.flowshop.criteria import Term
from pgomea.flowshop.support import RELEASES_AND_SETUPS, UNBUFFERED_FLOWS, Support
from pgomea.solvers.strategies import Strategy

MOST_TO_ENUMERATE = 6
# Where the best order is the best schedule. If jobs can overtake, no list need give that.
ENUMERATION_PROVES = Support([*RELEASES_AND_SETUPS, *UNBUFFERED_FLOWS], Term)


def open_run(strategy: Strategy) -> None:
    """Sort the jobs, and then build an order. For a few jobs, try every order and stop."""
    run, budget = strategy.run, strategy.run.budget
    if run.n <= MOST_TO_ENUMERATE:
        budget.component = "enumeration"
        run.scores(np.array(list(itertools.permutations(range(run.n)))))
        budget.stop("optimal" if ENUMERATION_PROVES.covers(run.problem) else "finished")
    budget.component = "sorting"
    strategy.sort()
    strategy.construct(effort=1)
