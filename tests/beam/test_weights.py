"""The fitted tables still guide the beams well, and damage to them would show."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import pytest

import pgomea
from pgomea import heuristics
from pgomea.beam.weights import FLOWTIME, MAKESPAN, PRICED

TABLES = {"flowtime": FLOWTIME, "makespan": MAKESPAN, "priced": PRICED}
# In percent. Each is more than a sample's mean moves by chance, when all weights change by 3%.
MARGINS = {"flowtime": 0.15, "makespan": 0.5, "priced": 0.6}


class Sample(NamedTuple):
    criterion: str
    shop: dict  # the arguments of `generate`
    count: int
    mean: int  # of one narrow pass on each shop. Lower it when a better table is fitted.


SAMPLES = {
    "flowtime": [
        Sample("tft", {"n_jobs": 30, "n_machines": 20}, count=30, mean=57_657),
        Sample("tft", {"n_jobs": 400, "n_machines": 20}, count=4, mean=4_344_639),
        Sample("tft", {"n_jobs": 800, "n_machines": 5}, count=3, mean=13_852_183),
    ],
    "makespan": [
        Sample("cmax", {"n_jobs": 30, "n_machines": 10}, count=20, mean=2078),
        Sample("cmax", {"n_jobs": 30, "n_machines": 40}, count=20, mean=4149),
        Sample("cmax", {"n_jobs": 200, "n_machines": 10}, count=10, mean=10_736),
    ],
    "priced": [
        Sample("tardiness", {"n_jobs": 50, "n_machines": 10, "due": 0.5}, count=24, mean=20_654),
        Sample("cmax", {"n_jobs": 50, "n_machines": 10, "setups": 50}, count=20, mean=4039),
        Sample("cmax", {"n_jobs": 50, "n_machines": 10, "flow": "blocking"}, count=30, mean=3742),
    ],
}
SWAPS = [
    *(("priced", *pair) for pair in combinations(PRICED.columns, 2)),
    *(("makespan", *pair) for pair in combinations(MAKESPAN.columns, 2)),
    # Some of its other columns, such as N and N^2, are so alike that a swap costs next to nothing.
    *(("flowtime", "base", column) for column in FLOWTIME.columns if column != "base"),
]


def percent_worse(sample):
    values = []
    for seed in range(sample.count):
        shop = pgomea.generate(**sample.shop, seed=seed)
        [order] = heuristics.beam(shop, sample.criterion, count=1, width=32, seed=1)
        values.append(pgomea.evaluate(shop, order, sample.criterion))
    return 100 * (np.mean(values) / sample.mean - 1)


@pytest.mark.parametrize("name", TABLES)
def test_a_table_guides_as_well_as_when_it_was_fitted(name):
    for sample in SAMPLES[name]:
        assert percent_worse(sample) <= MARGINS[name], sample


@pytest.mark.parametrize(("name", "first", "second"), SWAPS)
def test_swapped_columns_would_be_noticed(name, first, second, monkeypatch):
    columns = TABLES[name].columns
    swapped = columns | {first: columns[second], second: columns[first]}
    monkeypatch.setattr(TABLES[name], "columns", swapped)
    assert any(percent_worse(sample) > MARGINS[name] for sample in SAMPLES[name])
