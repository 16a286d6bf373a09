"""Which orders an `Optimizer` has handed out, and where each one's value must go."""

import math
from collections.abc import Callable
from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgomea.blackbox._constraints import Constraints
from pgomea.blackbox._distinct import Distinct
from pgomea.blackbox.adaptive import AdaptiveSearch
from pgomea.blackbox.space import Space
from pgomea.engine._base import BATCH_SIZE
from pgomea.engine.checks import Order, Orders
from pgomea.engine.run import Run, Scores
from pgomea.gomea.wide import WideMixer

MAX_TRIES = 100  # to find an order that is neither known nor out; a tiny problem has none


class Batch(NamedTuple):
    """Orders that are asked for together. A search waits for all the scores of its own."""

    fresh: Orders
    component: str | None  # None if the search made them
    sources: Scores  # by order of the search's batch: its row of `fresh`, or -1 if it is known
    scores: Scores  # by order of the search's batch
    told: NDArray[np.bool_]  # by row of `fresh`, whether its score is in
    handed_out: NDArray[np.bool_]  # likewise


class Single(NamedTuple):
    """An order that was asked for while others were out."""

    ticket: Any  # the annealer's, or the number of a mixer
    round_number: int


class Exchange:
    def __init__(
        self, search: AdaptiveSearch | WideMixer, run: Run, space: Space, memory: Distinct
    ) -> None:
        self.search, self.run, self.space, self.memory = search, run, space, memory
        self.constraints = Constraints(space)
        self.planned, self.width = 0, BATCH_SIZE
        self.initial = run.initial  # those that "auto" has yet to ask for
        self.batch: Batch | None = None
        self.singles: dict[bytes, Single] = {}  # by the keys of their solutions
        self.round_number = 0

    def whole_batch(self) -> Orders:
        """Those of the present batch that have no score yet. None once the search has converged."""
        batch = self.batch = self.batch or self._next_batch()
        batch.handed_out[:] = True
        return batch.fresh[~batch.told]

    def one_more(self) -> Order | None:
        """An order that is not out. None once the search has converged."""
        self._plan(in_batches=False)
        if self.batch is None and (len(self.initial) or self._needs_batches()):
            self.batch = self._next_batch()
        while self.batch is not None and not (self.batch.handed_out | self.batch.told).all():
            row = int((self.batch.handed_out | self.batch.told).argmin())
            self.batch.handed_out[row] = True
            order: Order = self.batch.fresh[row]
            if self.space.key(order) not in self.singles:
                return order
        self._dissolve_annealing_batch()
        return self._next_single()

    def tell(self, orders: Orders, scores: Scores) -> None:
        for order, score in zip(orders, scores.tolist(), strict=True):
            self._tell_order(order, score)

    def _tell_order(self, order: Order, score: int) -> None:
        key = self.space.key(order)
        row, single = self._waiting_row(key), self.singles.pop(key, None)
        if row is not None:
            self.tell_rows([row], np.array([score]))
        else:
            self._record(order[None], np.array([score]), lambda _: self._component(single))
        if single is not None or row is None:
            self._tell_single(order, score, single)

    def _waiting_row(self, key: bytes) -> int | None:
        if self.batch is not None:
            for row in np.flatnonzero(~self.batch.told).tolist():
                if self.space.key(self.batch.fresh[row]) == key:
                    return int(row)
        return None

    def tell_rows(self, rows: list[int], scores: Scores) -> None:
        """The scores of these rows of the batch."""
        batch = self.batch
        assert batch is not None
        self._record(batch.fresh[rows], scores, lambda at: self._finder(batch, rows[at]))
        by_row = np.zeros(len(batch.fresh) + 1, np.int64)
        is_new = np.zeros(len(batch.fresh) + 1, bool)  # the last is for the known ones
        by_row[rows], is_new[rows], batch.told[rows] = scores, True, True
        np.copyto(batch.scores, by_row[batch.sources], where=is_new[batch.sources])
        if batch.told.all():
            self.batch = None
            if batch.component is None:
                self.search.tell(batch.scores)

    def _record(self, orders: Orders, scores: Scores, finder: Callable[[int], str]) -> None:
        self.memory.record(orders, scores, self.run.budget, finder)
        self.memory.remember(orders, scores)

    def _finder(self, batch: Batch, row: int) -> str:
        if batch.component is None and isinstance(self.search, AdaptiveSearch):
            return self.search.finder(batch.sources.tolist().index(row))
        return batch.component or "mixing"

    def _component(self, single: Single | None) -> str:
        if single is None:
            return "told"
        return "annealing" if isinstance(self.search, AdaptiveSearch) else "mixing"

    def _plan(self, in_batches: bool = True) -> None:
        search, left = self.search, self.planned - self.run.budget.evaluations
        if isinstance(search, AdaptiveSearch) and self.batch is None and not len(self.initial):
            before = search.round
            search.plan(left if left > 0 else math.inf, in_batches)
            if search.round is not before:
                self.round_number += 1

    def _needs_batches(self) -> bool:
        return isinstance(self.search, AdaptiveSearch) and not self.search.is_annealing

    def _next_batch(self) -> Batch:
        """Batches whose scores are all known are told at once."""
        while True:
            if len(self.initial):
                orders, self.initial = self.initial[: self.width], self.initial[self.width :]
                if len(fresh := self.memory.sift(orders)[0]):
                    return _batch(fresh, "initial")
                continue
            self._plan()
            if not len(orders := self.search.ask()):
                if isinstance(self.search, WideMixer):
                    return _batch(orders, "mixing")
                continue
            fresh, sources, scores = self.memory.sift(orders)
            if len(fresh):
                return _batch(fresh, None)._replace(sources=sources, scores=scores)
            self.search.tell(scores)
            if self.memory.is_idle:  # if none is unseen either, the best is asked for again
                unseen = self.memory.next_unseen(self.width)
                return _batch(unseen if len(unseen) else self.run.budget.order[None], "enumeration")

    def _dissolve_annealing_batch(self) -> None:
        """The annealer cannot wait for a batch while it moves on, so its orders go on alone."""
        batch, search = self.batch, self.search
        if (
            batch
            and not batch.component
            and isinstance(search, AdaptiveSearch)
            and search.is_annealing
        ):
            self.batch = None
            for order in batch.fresh[~batch.told]:
                self.singles[self.space.key(order)] = Single(None, self.round_number)

    def _next_single(self) -> Order | None:
        search = self.search
        busy = set(self.singles)
        if self.batch is not None:
            busy.update(map(self.space.key, self.batch.fresh[~self.batch.told]))
        for tries_left in range(MAX_TRIES, -1, -1):
            if isinstance(search, AdaptiveSearch):
                if not search.round.length:  # the initial orders are still out
                    return self._repaired(self.run.rng.permutation(self.space.n))
                order, ticket = search.annealer.ask_one()
            elif (asked := search.ask_one()) is None:
                return None
            else:
                order, ticket = asked
            order = self._repaired(order)
            single, key = Single(ticket, self.round_number), self.space.key(order)
            fresh, _, known = self.memory.sift(order[None])
            if not tries_left or (len(fresh) and key not in busy):
                self.singles[key] = single
                return order
            if not len(fresh):
                self._tell_single(order, known[0], single)
            elif isinstance(search, WideMixer):  # it cannot wait for another's order
                search.tell_one(ticket, None)
        return None

    def _repaired(self, order: Order) -> Order:
        return self.constraints.repaired(order).ravel()

    def _tell_single(self, order: Order, score: int, single: Single | None) -> None:
        search, budget = self.search, self.run.budget
        if isinstance(search, WideMixer):
            if single is not None:
                search.tell_one(single.ticket, score)
            search.adopt(budget.order, budget.score)
            return
        if single is None:
            self._dissolve_annealing_batch()
        # A late order of an earlier round would undo the restart.
        if single is None or single.round_number == self.round_number:
            search.annealer.tell_one(order, score, single and single.ticket)
            search.count(1)

    @property
    def state(self) -> dict[str, Any]:
        return {
            "batch": self.batch and tuple(self.batch),
            "singles": {key: tuple(single) for key, single in self.singles.items()},
            "round_number": self.round_number,
        }

    def restore(self, state: dict[str, Any]) -> None:
        if state["batch"] is not None:
            self.batch = Batch(*deepcopy(state["batch"]))
        self.singles = {key: Single(*single) for key, single in state["singles"].items()}
        self.round_number = state["round_number"]


def _batch(fresh: Orders, component: str | None) -> Batch:
    count = len(fresh)
    told, handed_out = np.zeros((2, count), bool)
    return Batch(fresh, component, np.arange(count), np.zeros(count, np.int64), told, handed_out)


def stored_batch(asked: Orders | None, component: str | None) -> tuple[Any, ...] | None:
    """For a state that knew only the orders of the last `ask`."""
    if asked is None:
        return None
    batch = _batch(asked, component)
    batch.handed_out[:] = True
    return tuple(batch)
