"""What a table of times gives, whether it has a row per job or a row per operation."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.values import Units, Values

Facts = dict[str, Column]  # by role


class Work(NamedTuple):
    """The arrays are by routing and machine."""

    machines: list[str]  # empty if they have no names
    times: Values
    skips: NDArray[np.bool_]
    setups: Values | None  # those that do not depend on the job before
    pieces: list[int | None]  # by machine: for how many pieces its times are
    units: Units
    of_jobs: Facts
    of_machines: Facts
    parallel: list[int] | None = None


class Routings(Protocol):
    table: Table
    key: Column | None  # where the names are
    names: list[str]  # one for each routing, or none
    machines: list[str]

    def __len__(self) -> int: ...

    def name_column(self) -> Column:
        """A cell for each of the names."""

    def read(self, used: Sequence[int], alone: bool) -> Work:
        """The routings at these positions."""
