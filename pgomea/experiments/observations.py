"""A study's stored runs as arrays, with NaN for each that is missing or has failed."""

import json
from collections.abc import Sized
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgomea.engine.result import Generation, Improvement
from pgomea.experiments.plan import Plan, PlannedMethod, run_key
from pgomea.experiments.store import Store

Floats = NDArray[np.float64]


class Column(NamedTuple):
    """A method at one value of its sweep, or an improver that follows it."""

    method: PlannedMethod
    improver: str | None
    baseline: int  # the column that it is meant to improve on

    @property
    def series(self) -> str:
        return self.method.name + ("" if self.improver is None else f", then {self.improver}")

    @property
    def label(self) -> str:
        option, value = self.method.option, self.method.value
        if option is None:
            return self.series
        shown = f"{value:.10g}" if isinstance(value, float) else value
        return f"{self.series}, {option.rpartition('.')[2]} {shown}"


class Observations:
    """Each array is by criterion, amount of the budget, instance, column and seed."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.columns: list[Column] = []
        self.method_columns = []  # by method; its improvers follow it
        for method in plan.methods:
            baseline = len(self.columns)
            self.method_columns.append(baseline)
            self.columns += [Column(method, None, 0)]
            self.columns += [Column(method, improver, baseline) for improver in method.improvers]
        figures = np.full((4, *self._shape(self.columns)), np.nan)
        self.values, self.evaluations, self.hits, self.seconds = figures
        # By criterion and column: each run's generations, at the largest budget.
        self.generations: dict[tuple[int, int], list[list[Generation]]] = {}
        self.errors: list[str] = []
        self.missing = 0
        self.releases: set[str] = set()
        self.machines: set[str] = set()

    def _shape(self, columns: Sized) -> list[int]:
        plan = self.plan
        return [len(x) for x in (plan.criteria, plan.amounts, plan.instances, columns, plan.seeds)]

    def load(self, store: Store) -> None:
        for place in product(*map(range, self._shape(self.plan.methods))):
            self._load(store, *place)

    def _load(
        self, store: Store, goal: int, amount: int, case: int, method: int, seed: int
    ) -> None:
        plan, column = self.plan, self.method_columns[method]
        instance, settings = plan.instances[case], plan.methods[method].settings
        limit, criterion = instance.limits[amount], plan.criteria[goal]
        row = store.get(run_key(instance.fingerprint, criterion, settings, limit, plan.seeds[seed]))
        if row is None:
            self.missing += 1
            return
        if row["error"] is not None:
            self.errors.append(row["error"].partition("\n")[0])
            return
        self.releases.add(str(row["version"]))
        self.machines.add(str(row["cpu"]))
        here = goal, amount, case, column, seed
        self.values[here], self.seconds[here] = row["value"], row["runtime"]
        self.evaluations[here] = row["evaluations"]
        self.hits[here] = Improvement(*json.loads(row["history"])[-1]).evaluations
        for offset, improved in enumerate(json.loads(row["improved"]), 1):
            after = goal, amount, case, column + offset, seed
            self.values[after], self.evaluations[after] = improved["value"], improved["evaluations"]
        generations = [Generation(*fields) for fields in json.loads(row["generations"])]
        if generations and plan.amounts[amount] == max(plan.amounts):
            self.generations.setdefault((goal, column), []).append(generations)

    @property
    def groups(self) -> dict[str, list[int]]:
        """The instances of each class."""
        groups: dict[str, list[int]] = {}
        for index, instance in enumerate(self.plan.instances):
            groups.setdefault(instance.group, []).append(index)
        return groups
