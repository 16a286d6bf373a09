"""A moment that no schedule passes. The tighter it is, the narrower a kernel's lanes can be."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pgomea.flowshop.features import DURATION, FEATURES, MOMENT, overtaking
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.pauses import Pauses
from pgomea.flowshop.support import PARALLEL_AND_SKIPS, RELEASES_AND_SETUPS, UNBUFFERED_FLOWS
from pgomea.flowshop.times import Times, plain_horizon

# Those that `horizon` knows.
HORIZON_FEATURES = {*RELEASES_AND_SETUPS, *UNBUFFERED_FLOWS, *PARALLEL_AND_SKIPS}


def horizon(instance: Instance, features: tuple[str, ...], numbers: Mapping[str, Times]) -> Any:
    """`numbers` has the times and the features, in one unit.

    A critical path begins at a release, and meets each job's setup at most once.
    """
    times, hybrid = numbers["times"], bool(overtaking(features))
    latest = max(numbers["release"].max(), numbers["available"].max()).item()
    if "setups" in numbers:
        longest = np.maximum(numbers["setups"].max(axis=1), numbers["first_setups"])
        longest = longest if instance.families is None else longest[:, instance.families]
        # Where jobs overtake, the path can meet a job again at each stage.
        met = np.broadcast_to(longest, times.T.shape).ravel() if hybrid else longest.max(axis=0)
        latest += sum(met.tolist())
    if hybrid:
        return latest + _hybrid_horizon(instance, times)
    if instance.flow == "blocking":  # it has n + m - 1 operations, of any jobs
        return latest + sum(np.sort(times, axis=None)[1 - sum(times.shape) :].tolist())
    if instance.flow == "no-wait":  # each job delays the next by at most this
        ends = times.cumsum(axis=1)
        delays = (ends - (ends - times).min(axis=0)).max(axis=1)
        return latest + sum(delays.tolist()) + ends.max().item()
    return latest + plain_horizon(times)


def _hybrid_horizon(instance: Instance, times: Times) -> Any:
    """A stage ends within its load per machine, plus one operation, of its last arrival."""
    units = [1] * times.shape[1] if instance.parallel is None else instance.parallel.tolist()
    if instance.setups is not None or instance.first_setups is not None:
        units = [1] * len(units)  # setups can send all jobs to one machine
    columns = times.T.tolist()
    return sum(-(-sum(x) // count) + max(x) for x, count in zip(columns, units, strict=True))


def serial_horizon(numbers: Mapping[str, Times], pauses: Pauses | None) -> Any:
    """For any sequences: after the last moment, one operation at a time, each with every delay."""
    highest = {x: numbers[x.name].max().item() for x in FEATURES if x.name in numbers}
    latest = max(number for x, number in highest.items() if x.kind is MOMENT)
    delay = sum(number for x, number in highest.items() if x.kind is DURATION)
    if "past_now" in numbers:
        latest = max(latest, numbers["past_now"].item(), numbers["past_end"].max().item())
        delay += numbers.get("past_next_setups", np.array(0)).max().item()
    count, times = numbers["times"].size, numbers.get("unit_times", numbers["times"])
    work = sum(times.sum(axis=1).tolist()) + count * delay
    if pauses is None:
        return latest + work
    latest = max([latest, *(x.periods[-1, 1].item() for x in pauses.lists if len(x.periods))])
    weekly = [x.periods[-x.repeated :] for x in pauses.lists if x.repeated]
    if not weekly:
        return latest + work
    # A setup, the wait for a shift that is long enough, and the operation may each begin a week.
    least_per_week = pauses.week - max(np.diff(x).sum().item() for x in weekly)
    return latest + (work // least_per_week + 1 + 3 * count) * pauses.week
