"""What is minimised."""

from collections.abc import Callable
from typing import NamedTuple

from pgomea.engine import checks
from pgomea.flowshop import bounds
from pgomea.flowshop.instance import Instance


class Criterion(NamedTuple):
    name: str
    alias: str
    title: str
    summed: bool  # whether every job's end counts, or only the last
    bound: Callable[[Instance], float]


FLOWTIME = Criterion("tft", "flowtime", "total flowtime", True, bounds.flowtime_bound)
MAKESPAN = Criterion("cmax", "makespan", "makespan", False, bounds.makespan_bound)
NAMES = {x.name: x for x in (FLOWTIME, MAKESPAN)}
NAMES |= {x.alias: x for x in NAMES.values()}


def as_criterion(name: object) -> Criterion:
    return NAMES[checks.choice("criterion", name, NAMES)]
