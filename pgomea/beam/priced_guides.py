"""How the priced beam rates nodes: from a guide's parameters to weights and prices."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgomea.beam.guides import Family, Floats
from pgomea.beam.prices import Prices, Smoothing
from pgomea.beam.weights import PRICED, Guide, WeightTable
from pgomea.flowshop.tables import Tables


class PricedWeights(NamedTuple):
    front: Floats  # a in the formula of _priced.pyx, by machine
    work: Floats  # b, by machine
    place: Floats  # at which to interpolate the prices
    exit: Floats  # c


class PricedGuides(Family):
    table = PRICED

    def __init__(self, tables: Tables, prices: Prices, summed: bool) -> None:
        super().__init__(tables.times)
        self.prices, self.summed = prices, summed
        if summed:
            self.column_factors = {"sums": 1}
        elif tables.flow == "buffered":
            self.column_factors = {"buffered": 1}
        else:
            self.column_factors = {"unbuffered": 1}
        # A bias in these adds up over the jobs, so a long order takes less of it.
        self.adding_up = np.isin(self.table.rows, ["work_tilt", "length"])
        self.centre, self.spread = self.centre_of(self.table), self.table.spread.copy()
        self.spread[self.adding_up] *= min(math.sqrt(50 / self.n), 1)

    def centre_of(self, table: WeightTable) -> Guide:
        centre = super().centre_of(table)
        if self.summed:
            centre[self.adding_up] *= min(200 / self.n, 1)
        return centre

    def _named(self, guide: Guide) -> dict[str, float]:
        return self.table.named(guide.clip(-50, 50))

    def machine_shares(self, guide: Guide, placed: NDArray[np.int64]) -> Floats:
        parameters = self._named(guide)
        shares = self.machine_shape(parameters, self.phase(placed)) * self.machine_focus(parameters)
        to_come = (self.n - placed)[:, None] / (self.m * math.exp(parameters["closing"]))
        closing = (1 - to_come).clip(0) ** 2
        shares *= (1 - closing) / shares.sum(axis=1, keepdims=True)
        shares[:, -1:] += closing
        return np.asarray(shares)

    def _smoothing(self, parameters: dict[str, float]) -> Smoothing:
        # Estimated ends are less sure in a longer order: their error grows about as its root.
        return Smoothing(
            blur=math.exp(parameters["blur"]) * (self.n / 100) ** 0.6, delay=parameters["delay"]
        )

    def job_prices(self, guide: Guide) -> Floats:
        """The prices for a pass, by place and job."""
        parameters, prices = self._named(guide), self.prices
        slopes, expected = (
            prices.slopes(self._smoothing(parameters)),
            parameters["waste"] * prices.wastes,
        )
        if not self.summed:
            return np.asarray(slopes[0] * expected[None])
        lengths = (parameters["work"] + parameters["length"]) * prices.mean_times
        lengths += (1 - parameters["waste"] + parameters["waste_length"]) * prices.wastes
        table = prices.table(self._smoothing(parameters), slopes, lengths)
        return np.asarray(table + slopes[prices.places, None] * expected)

    def weights(self, guide: Guide, placed: NDArray[np.int64]) -> PricedWeights:
        parameters, phase = self._named(guide), self.phase(placed)
        slopes = self.prices.slopes(self._smoothing(parameters))
        shares = slopes[placed, None] * self.machine_shares(guide, placed)
        fronts = shares * np.exp(parameters["level"] + parameters["trend"] * phase)
        filling, draining = (self.m / (self.m + x[:, None]) for x in (placed, self.n - placed))
        tilt = (
            parameters["work_tilt"]
            + parameters["filling"] * filling
            + parameters["draining"] * draining
        )
        work = shares * (parameters["work"] + tilt * self.early)
        place = np.zeros(len(placed))  # the makespan has one row of prices
        if self.summed:
            place = np.interp(placed, self.prices.places, np.arange(len(self.prices.places)))
        exit_weight = np.where(placed < self.n, parameters["waste"] * slopes[placed], 0)
        return PricedWeights(front=fronts, work=fronts - work, place=place, exit=exit_weight)
