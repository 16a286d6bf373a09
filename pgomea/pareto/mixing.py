"""Multi-objective permutation GOMEA: clusters along the front, each with a linkage tree."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Literal

import numpy as np

from pgomea.engine._archive import spans_of, spread_out
from pgomea.engine._criteria import Criteria
from pgomea.engine._objective import Objective
from pgomea.engine.checks import Orders
from pgomea.engine.run import Run
from pgomea.gomea.method import Gomea, make_mixer
from pgomea.pareto._mixing import Cluster
from pgomea.pareto.calls import Points

Transfer = Literal["keys", "positions", "edges", "arcs"]

POPULATION = 64
INNER_CLUSTERS = 3  # beside one at each end of the front


def mix(
    criteria: Criteria, rng: np.random.Generator, transfers: Sequence[Transfer], step: int
) -> Iterator[None]:
    """A population is drawn from the archive, and mixed for as long as the archive gains by it."""
    archive, run = criteria.archive, Run(Objective(criteria.n, True), criteria.budget, 0)
    run.rng = rng
    for transfer in cycle(transfers):
        members, _ = spread_out(archive.values, POPULATION)
        orders, points, gained = archive.orders(members), archive.values[members], len(members) > 1
        while gained:
            gained = False
            for members, end in clusters(points):
                settings = Gomea(
                    population_size=len(members), transfer=transfer, forced_improvement=False
                )
                mixer = make_mixer(settings, run, orders[members])
                cluster, goes_on = Cluster(mixer, criteria, points[members], end), True
                while goes_on:
                    before = archive.gains
                    goes_on = cluster.mix(step)
                    gained |= archive.gains > before
                    yield
                orders[members], points[members] = cluster.orders, cluster.values
        yield


def clusters(points: Points) -> list[tuple[Orders, int]]:
    """The rows nearest to each of some leaders, and the criterion that it is best in, or -1.

    Clusters are twice as large as they would have to be, so that neighbours overlap.
    """
    scaled, ends = points / spans_of(points), points.argmin(axis=0).tolist()
    leaders, _ = spread_out(points, len(ends) + INNER_CLUSTERS)
    size, found = max(2 * len(points) // len(leaders), 2), []
    for leader in leaders.tolist():
        nearest = abs(scaled - scaled[leader]).max(axis=1).argsort(kind="stable")[:size]
        found.append((nearest, ends.index(leader) if leader in ends else -1))
    return found
