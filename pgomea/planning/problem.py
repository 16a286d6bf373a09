"""What `plan` searches: a whole shop, or the work that waits in one that is already running."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from pgomea.flowshop import bounds, evaluators
from pgomea.flowshop.criteria import MAKESPAN, Criterion
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.past import NEW, Past
from pgomea.flowshop.problem import SIMULATOR_COST, ShopProblem
from pgomea.flowshop.tables import Tables, tables_for
from pgomea.flowshop.times import Times

MAX_CELLS = 10_000_000  # jobs times machines, for each of which a chain needs 15 bytes


class PlanProblem:
    past: Past | None = None

    def __init__(self, instance: Instance, criterion: Criterion) -> None:
        self.instance, self.criterion = instance, criterion
        self.lists = self.lists_for(criterion)
        self.tables = tables_for(instance, criterion, for_sequences=True)
        self.bound = self.lists.bound(over_sequences=True)

    def lists_for(self, criterion: Criterion) -> ShopProblem:
        return ShopProblem(self.instance, criterion)

    @property
    def chain_tables(self) -> Tables:
        return self.tables

    def to_chain(self, turns: Times) -> Times:
        """From the two arrays of `Turns` for the shop, those for `chain_tables`."""
        return turns

    def from_chain(self, turns: Times) -> Times:
        return turns

    @property
    def has_previous(self) -> bool:
        return self.past is not None and bool((self.past.old_unit != NEW).any())

    @property
    def is_mostly_planned(self) -> bool:
        """Whether the previous plan has most of the waiting work, or moving it has a price."""
        if self.past is None or not self.has_previous:
            return False
        is_old = self.past.old_unit[self.past.state == 0] != NEW
        return bool(self.tables.per_move) or 2 * is_old.sum() > len(is_old)

    @property
    def has_chains(self) -> bool:
        """Without buffers no job can overtake another, so the order is all there is to choose."""
        cells = self.instance.n_jobs * sum(self.tables.parallel.tolist())
        return self.instance.flow == "buffered" and cells <= MAX_CELLS

    @cached_property
    def orders_suffice(self) -> bool:
        """Whether some order is as good as any schedule (Conway, Maxwell and Miller, 1967)."""
        if self.instance.flow != "buffered" or self.tables.parallel.tolist() == [1]:
            return True
        most_machines = 3 if self.criterion == MAKESPAN else 2
        return not self.lists.features and self.instance.n_machines <= most_machines


class RunningProblem(PlanProblem):
    """Its values include the price of the changes. Chains search only the work that waits."""

    past: Past

    def __init__(
        self, instance: Instance, criterion: Criterion, past: Past, move_cost: float
    ) -> None:
        self.instance, self.criterion = instance, criterion
        self.past, self._move_cost = past, move_cost
        self.lists = self.lists_for(criterion)
        self.tables = self.lists.tables
        self.bound = self.lists.bound()

    def lists_for(self, criterion: Criterion) -> "_ListsAfterPast":
        tables = tables_for(self.instance, criterion, for_sequences=True, past=self.past)
        assert tables.past is not None
        per_move = self._move_cost * tables.divisor / tables.past.far
        return _ListsAfterPast(self.instance, criterion, replace(tables, per_move=per_move))

    @cached_property
    def chain_tables(self) -> Tables:
        return waiting_work(self.tables)

    def to_chain(self, turns: Times) -> Times:
        found = np.array([np.zeros_like(turns[0]), np.where(self.past.state.T, -1, turns[1])])
        for stage, (jobs, units) in enumerate(zip(*turns, strict=True)):
            visitors = jobs[: np.count_nonzero(units >= 0)]
            waiting = visitors[self.past.state[visitors, stage] == 0]
            found[0, stage, : len(waiting)] = waiting
        return found

    def from_chain(self, turns: Times) -> Times:
        found = np.array([turns[0], np.where(self.past.state.T, self.past.unit.T, turns[1])])
        for stage, kept in enumerate(self._kept_turns):
            found[0, stage] = np.append(kept, turns[0, stage])[: self.instance.n_jobs]
        return found

    @cached_property
    def _kept_turns(self) -> list[Times]:
        return [self.past.kept_turns(stage) for stage in range(self.instance.n_machines)]


class _ListsAfterPast(ShopProblem):
    """Only the simulator knows a past. It puts the kept work before that of any list."""

    def __init__(self, instance: Instance, criterion: Criterion, tables: Tables) -> None:
        self.instance, self.criterion, self.features = instance, criterion, tables.features
        self.tables = self.reduced = tables
        self.plain, self.plain_times, self.has_fronts = False, None, False
        self.operations = instance.times.size * SIMULATOR_COST

    def bound(self, over_sequences: bool = False) -> float:
        if not bounds.GENERAL_SUPPORT.features.issuperset(set(self.features) - {"past"}):
            return 0
        bound, divisor = bounds.general_bound(waiting_work(self.tables)), self.tables.divisor
        return bound if divisor == 1 else bound / float(divisor)


def waiting_work(tables: Tables) -> Tables:
    """Each job skips its kept work and is released after it, and so is each machine.

    The values differ from the whole shop's by the same amount for all plans.
    """
    past, counts = tables.past, tables.parallel
    assert past is not None
    simulator, release = evaluators.simulator(tables), tables.release.copy()
    own, firsts = tables.unit_available, counts.cumsum() - counts
    free = np.maximum(np.repeat(tables.available, counts) if own is None else own, past.now)
    for job, stage in np.argwhere(past.state).tolist():
        start, end = past.start[job, stage].item(), past.end[job, stage].item()
        release[job] = simulator.after_lag(job, stage, start, end)
        unit = firsts[stage] + past.unit[job, stage]
        free[unit] = max(free[unit], end)
    skips = past.state.astype(bool) | (False if tables.skips is None else tables.skips)
    return replace(
        tables,
        times=np.where(skips, 0, tables.times),
        skips=skips,
        release=release,
        unit_available=free,
        available=np.minimum.reduceat(free, firsts),
    )
