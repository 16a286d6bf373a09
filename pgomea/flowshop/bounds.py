"""Values that no order goes below."""

from typing import Any

import numpy as np

from pgomea.flowshop.instance import Instance, Times


def _heads_and_tails(times: Times) -> tuple[Times, Times]:
    """Each job's own time before and after each machine."""
    ends = times.cumsum(axis=1)
    return ends - times, ends[:, -1:] - ends


def makespan_bound(instance: Instance) -> Any:
    """The larger of Taillard's (1993) bound and the proportionate one (Watson et al., 2002)."""
    times, (heads, tails) = instance.times, _heads_and_tails(instance.times)
    one_machine = heads.min(axis=0) + times.sum(axis=0) + tails.min(axis=0)
    # Any other job goes before a given one on the first machine, or after it on the last.
    in_the_way = np.minimum(times[:, 0], times[:, -1])
    one_job = times.sum(axis=1) + (in_the_way.sum() - in_the_way)
    return max(one_machine.max(), one_job.max()).item()


def flowtime_bound(instance: Instance) -> Any:
    """Each machine on its own, where shortest first is best; or no job ever waits."""
    times, (heads, tails) = instance.times, _heads_and_tails(instance.times)
    shortest_first = np.sort(times, axis=0).cumsum(axis=0).sum(axis=0)
    one_machine = len(times) * heads.min(axis=0) + shortest_first + tails.sum(axis=0)
    return max(one_machine.max(), times.sum()).item()
