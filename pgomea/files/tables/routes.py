"""One order of the machines that the routes of all jobs keep to."""

import heapq
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from pgomea.engine.checks import shown
from pgomea.files.parsed import ReadError


def common_route(
    visits: dict[str, list[str]], ranks: Mapping[str, object], remedy: str
) -> list[str]:
    """`visits` has each job's machines. Of two that no job puts in order, the lower rank leads."""
    first_job: dict[tuple[str, str], str] = {}
    for job, route in visits.items():
        for leg in pairwise(route):
            first_job.setdefault(leg, job)
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(ranks, ()))
    for before, after in first_job:
        sorter.add(after, before)
    try:
        sorter.prepare()
    except CycleError as error:
        jobs = [first_job[leg] for leg in pairwise(error.args[1])]
        raise ReadError(
            f"{_contradiction(visits, jobs)}, so this is a job shop; in a flowshop all jobs "
            f"take the machines in the same order{remedy}"
        ) from None
    ready: list[tuple[object, str]] = []
    order = []
    while sorter.is_active():
        for machine in sorter.get_ready():
            heapq.heappush(ready, (ranks[machine], machine))
        order.append(heapq.heappop(ready)[1])
        sorter.done(order[-1])
    return order


def _contradiction(visits: dict[str, list[str]], jobs: list[str]) -> str:
    """Two jobs that take two machines in opposite orders; or else those that close a circle."""
    for job in list(dict.fromkeys(jobs))[:10]:
        positions = {machine: at for at, machine in enumerate(visits[job])}
        for other, route in visits.items():
            for first, second in pairwise(x for x in route if x in positions):
                if positions[first] > positions[second]:
                    return (
                        f"{shown(job)} visits {shown(second)} before {shown(first)}, "
                        f"and {shown(other)} after it"
                    )
    return f"the routes of {shown(list(dict.fromkeys(jobs)))} go round in a circle"
