"""What the jobs that a beam has yet to place will cost, judged from a reference order."""

from typing import Any, NamedTuple

import numpy as np

from pgomea.beam.guides import Floats
from pgomea.engine._assignment import column_duals
from pgomea.engine._budget import Budget
from pgomea.engine.checks import Order
from pgomea.flowshop.tables import Tables
from pgomea.flowshop.times import Times

MAX_PLACES = 400  # the assignment problem takes cubic time, so more positions are sampled
MAX_PRICES = 1_200_000  # places x jobs: 10 MB for each array, which every pass computes anew
MAX_WASTES = 5_000_000  # jobs x operations, above which only the sampled places are tried
SINKHORN_ROUNDS = 30  # the values only guide a search, so they need not converge
SINKHORN_TEMPERATURE = 0.2  # of the gap between the mean waste and the least; colder is slower


class Smoothing(NamedTuple):
    blur: float  # in jobs
    delay: float


class Tardiness(NamedTuple):
    """max(lateness, 0), with a parabola for its corner."""

    amount: Floats
    slope: Floats  # which is also the smoothed count of late jobs
    density: Floats  # how fast that count rises


class Prices:
    """With T[l] the reference's end at position l, and each job's cost smoothed over `blur`:

        slope[l]    = how fast the cost of the jobs from l on grows when they are delayed
        cost[l, j]  = j's cost if it ends at T[l], + slope[l + 1] * j's length
        price[l, j] = min over l' >= l of cost[l', j] - u[l']

    Ends count as later by the share `delay`, since a beam that expects no trouble leaves no room.
    u holds the positions' dual values in the assignment problem on those costs.
    """

    def __init__(self, tables: Tables, evaluator: Any, budget: Budget) -> None:
        self.tables, self.evaluator, self.budget = tables, evaluator, budget
        n = len(tables.times)
        self.places = np.linspace(0, n - 1, min(n, MAX_PLACES, MAX_PRICES // n)).round().astype(int)
        self.duals = np.zeros(len(self.places))
        self.mean_times = tables.times.mean(axis=1)
        self.earliest = tables.release + tables.times.sum(axis=1)

    def refer_to(self, tables: Tables, order: Order, machine_weights: Floats | None) -> None:
        """Take a new reference order. The tables may have new due dates and factors.

        `machine_weights`, by position, weigh setups and blocked time, if the shop has any.
        """
        self.tables, self.order = tables, order
        self.wastes, self.exits = np.zeros((2, len(order)))
        self.last_slopes: dict[Smoothing, Floats] = {}
        fronts = self.evaluator.fronts(order)
        self.ends = fronts[1:, -1].astype(np.float64)
        self.pace = max(float(np.ptp(fronts, axis=0).min()) / len(order), 1)
        if machine_weights is not None and len(order) > 2:
            self._share_out_waste(fronts, machine_weights)

    def _share_out_waste(self, fronts: Any, weights: Floats) -> None:
        """What each job must waste before it and after it, wherever it goes.

        These are the dual values if each job takes the place after another (Sinkhorn, 1964).
        """
        n, times = len(self.order), self.tables.times.astype(np.float64)
        whole = n * times.size <= MAX_WASTES
        places = np.arange(n) if whole else self.places
        before, weights = self.order[places], weights[places]
        wastes = self.evaluator.delays(fronts[places + 1], before, weights)
        wastes -= np.einsum("lk,jk->lj", weights, times)
        wastes[np.arange(len(before)), before] = wastes.max(axis=1)  # no job follows itself
        self.budget.check()
        exits = wastes.min(axis=1)
        wastes -= exits[:, None]
        entries = wastes.min(axis=0)
        # The temperature stays above 0, and the odds do too, so nothing is divided by 0.
        temperature = SINKHORN_TEMPERATURE * wastes.mean() + 1e-3 * self.pace
        odds, scales = np.exp(np.maximum((entries - wastes) / temperature, -200)), np.ones(n)
        for _ in range(SINKHORN_ROUNDS):
            self.budget.book(1)
            row_scales = 1 / np.einsum("lj,j->l", odds, scales)
            scales = 1 / np.einsum("lj,l->j", odds, row_scales)
        self.wastes = _centred(entries + temperature * np.log(scales))
        if whole and times.shape[1] == 1:  # with more, the front shows what must follow
            self.exits[before] = _centred(exits + temperature * np.log(row_scales))
            self.wastes += self.exits

    def slopes(self, smoothing: Smoothing) -> Floats:
        """By the number of jobs placed, from 0 to n. A pass asks for the same ones many times."""
        if smoothing not in self.last_slopes:
            self.last_slopes = {smoothing: self._slopes(smoothing)}
        return self.last_slopes[smoothing]

    def _slopes(self, smoothing: Smoothing) -> Floats:
        tables, order = self.tables, self.order
        late = self._tardiness(self.ends, tables.due[order], smoothing)
        rates = tables.per_flow[order] + tables.per_late[order] * late.slope
        rates = rates + tables.per_tardy[order] * late.density
        return np.asarray(np.append(rates[::-1].cumsum()[::-1], 0) + tables.per_makespan)

    def table(self, smoothing: Smoothing, slopes: Floats, lengths: Floats) -> Floats:
        """The prices by place and job."""
        tables, places = self.tables, self.places
        ends = np.maximum(self.ends[places, None], self.earliest)
        waits = ends - self.ends[places, None]
        costs = slopes[places + 1, None] * (lengths + waits) + tables.per_flow * ends
        if tables.per_late.any() or tables.per_tardy.any():
            late = self._tardiness(ends, tables.due, smoothing)
            costs += tables.per_late * late.amount + tables.per_tardy * late.slope
        self.budget.check()
        sample = np.ascontiguousarray(costs[:, self.order[places]].T)
        self.duals = column_duals(sample, self.duals, self.budget)
        costs -= self.duals[:, None]
        return np.minimum.accumulate(costs[::-1])[::-1]

    def _tardiness(self, ends: Floats, due: Times, smoothing: Smoothing) -> Tardiness:
        lateness, blur = ends * (1 + smoothing.delay) - due, smoothing.blur * self.pace
        slope = np.clip(lateness / (4 * blur) + 0.5, 0, 1)
        return Tardiness(
            amount=2 * blur * slope**2 + np.maximum(lateness - 2 * blur, 0),
            slope=slope,
            density=1.5 * slope * (1 - slope) / blur,  # a parabola whose area is 1
        )


def _centred(values: Floats) -> Floats:
    """Rounded, since exponentials differ in their last bit between processors."""
    return np.asarray(np.rint(16 * (values - values.mean())) / 16)
