"""The first order of the strong solvers, which must come within milliseconds."""

import itertools

import numpy as np

from pgomea.flowshop.search import ShopSearch
from pgomea.heuristics import lr, neh, palmer

MOST_TO_ENUMERATE = 6


def open_search(search: ShopSearch) -> None:
    """Sort the jobs, and then build an order. For a few jobs, try every order and stop."""
    budget, times = search._budget, search.instance.times
    if search.n <= MOST_TO_ENUMERATE:
        budget.component = "enumeration"
        search._scores(np.array(list(itertools.permutations(range(search.n)))))
        budget.stop("optimal")
    budget.component = "sorting"
    if search.criterion == "tft":
        search._scores(np.argsort(times.sum(axis=1), kind="stable"))
        budget.component = "lr"
        lr(search, 1)
    else:
        search._scores(palmer(search))
        budget.component = "neh"
        neh(search)
