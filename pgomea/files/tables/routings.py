"""What a table of times gives, whether it has a row per job or a row per operation."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from pgomea.files.tables.alternatives import Group
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.values import Units, Values
from pgomea.files.words import fold

Facts = dict[str, Column]  # by role
EVERY_PRODUCT = "*"


class Layout(NamedTuple):
    """What other tables say of the machines that have times."""

    stages: Mapping[str, str]  # by the machine's name
    steps: Mapping[str, float]  # by the folded name of a machine or a stage

    def labels(self, machines: Sequence[str]) -> dict[int, str]:
        return {at: self.stages[name] for at, name in enumerate(machines) if name in self.stages}

    def pairs(self, machines: Sequence[str]) -> set[tuple[int, int]]:
        """The positions of machines that have the same step."""
        steps = [
            (at, self.steps[fold(x)]) for at, x in enumerate(machines) if fold(x) in self.steps
        ]
        first = {step: at for at, step in reversed(steps)}
        return {(first[step], at) for at, step in steps if first[step] != at}

    def steps_of(self, groups: Sequence[Group], machines: Sequence[str]) -> list[float] | None:
        """Each stage's place in the route, if all have one."""
        names = [[group.name, *(machines[at] for at in group.members)] for group in groups]
        found = [[self.steps[fold(x)] for x in some if fold(x) in self.steps] for some in names]
        return [steps[0] for steps in found] if all(found) else None


class Work(NamedTuple):
    """The arrays are by routing and machine."""

    machines: list[str]  # their names may be empty
    stages: list[Group]  # in the order of the route
    labels: Mapping[int, str]  # further names, as Cutting is for the machine Saw
    times: Values
    pieces: Values  # for how many a time is: 0 for the whole job, and None if nothing says
    skips: NDArray[np.bool_]
    setups: Values | None  # those that do not depend on the job before
    lags: Values | None
    units: Units
    of_jobs: Facts
    of_machines: Facts
    details: list[Column]  # the other columns that have one cell for each routing
    rate: Column | None = None  # one that holds rates, which need quantities
    names_alike_units: bool = True


class Routings(Protocol):
    table: Table
    key: Column | None  # where the names are
    names: list[str]  # one for each routing, or none
    machines: list[str]
    labels: list[str]  # further names of those machines' stages

    def __len__(self) -> int: ...

    def name_column(self) -> Column | None:
        """A cell for each of the names."""

    def read(self, used: Sequence[int], alone: bool, layout: Layout) -> Work:
        """The routings at these positions."""
