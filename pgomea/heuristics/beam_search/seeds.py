"""Beam search as a seeding heuristic."""

import math

import numpy as np

from pgomea.engine import checks
from pgomea.engine.checks import Orders
from pgomea.heuristics.beam_search.memory import DEFAULT_MEMORY
from pgomea.heuristics.beam_search.passes import Beams
from pgomea.heuristics.problem import Problem, as_shop_search

BOLDNESS = 2  # guides that are closer to each other often give the same order


def beam(
    problem: Problem,
    criterion: str | None = None,
    *,
    count: int = 16,
    width: int = 256,
    seed: int | None = None,
) -> Orders:
    """The best order of each of `count` beam searches, all with different guides; best first."""
    count, width = checks.whole("count", count), checks.whole("width", width)
    search = as_shop_search(problem, criterion, seed)
    beams = Beams(search, DEFAULT_MEMORY)
    if search._budget.order is None:
        search._scores(np.arange(search.n))
    guide, found = beams.family.centre, []
    for _ in range(count):
        steps = beams.run(guide, width, slack=math.inf)
        try:
            while True:
                next(steps)
        except StopIteration as end:
            found.append(end.value)
        guide = beams.family.centre + BOLDNESS * beams.family.step(search.rng)
    return np.array([outcome.order for outcome in sorted(found, key=lambda x: x.score)])
