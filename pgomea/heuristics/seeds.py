"""Beam search as a seeding heuristic."""

import numpy as np

from pgomea.beam.kinds import beams_for
from pgomea.beam.memory import DEFAULT_MEMORY
from pgomea.beam.passes import to_the_end
from pgomea.engine import checks
from pgomea.engine.checks import Orders
from pgomea.engine.execute import Seed
from pgomea.flowshop.criteria import CriterionLike
from pgomea.heuristics.priorities import rule_orders
from pgomea.heuristics.problem import Problem, as_shop_run

STEP_SIZE = 2  # guides that are closer to each other often give the same order


def beam(
    problem: Problem,
    criterion: CriterionLike | None = None,
    *,
    count: int = 16,
    width: int = 256,
    seed: Seed = None,
) -> Orders:
    """Run `count` beam searches with different guides, and return their orders, best first.

    `width` is the number of partial orders that each search keeps at a step. `seed` fixes the
    random choice of the guides, which rate the partial orders.
    """
    count, width = checks.whole("count", count), checks.whole("width", width)
    run = as_shop_run(problem, criterion, seed)
    beams = beams_for(run, DEFAULT_MEMORY)
    if run.budget.order is None:
        # Prices and their windows go by the best order. The plain beams need only some order.
        run.scores(np.arange(run.n) if run.problem.plain else rule_orders(run.problem.tables))
    guide, found = beams.family.centre, []
    for _ in range(count):
        found.append(to_the_end(beams.search(guide, width, pruning=False)))
        guide = beams.family.centre + STEP_SIZE * beams.family.step(run.rng)
    return np.array([outcome.order for outcome in sorted(found, key=lambda x: x.score)])
