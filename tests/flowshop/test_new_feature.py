"""A feature that only the simulator knows makes a shop slow, and never wrong."""

import inspect
import pickle
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
import shops
from shops import CRITERIA, random_shop

import pgomea
from pgomea import heuristics
from pgomea.flowshop import evaluators, features
from pgomea.flowshop.features import DURATION, FEATURES, JOB, Feature
from pgomea.kernels import Kernels

# How long a job takes to reach the line, once it is released.
TRANSPORT = Feature("transport", "transport", DURATION, (JOB,), since=99)


@pytest.fixture
def declared():
    features.FEATURES.append(TRANSPORT)
    yield
    features.FEATURES.remove(TRANSPORT)


@pytest.fixture
def simulated(declared, monkeypatch):
    """The simulator alone learns of it."""
    make = evaluators.simulator

    def with_transport(tables):
        others = tuple(name for name in tables.features if name != "transport")
        release = tables.release + tables.more["transport"]
        return make(replace(tables, features=others, release=release))

    monkeypatch.setattr(evaluators, "simulator", with_transport)


def naive_value(shop, transport, order, criterion):
    release = np.array(shops.given_or(shop.release, 0, shop.n_jobs))
    rows = shops.simulate(shop.replace(release=release + transport), order)
    return shops.value_of_ends(shop, {job: row[-1][1] for job, row in rows.items()}, criterion)


LABELS = "unit_names", "calendar", "details", "family_names"


def test_each_feature_is_a_keyword_and_an_attribute_of_instance():
    keywords = inspect.signature(pgomea.Instance).parameters
    wanted = [x.name for x in keywords.values() if x.kind is x.KEYWORD_ONLY]
    assert wanted == [*(x.name for x in FEATURES if not x.form_of), *LABELS]
    shop = pickle.loads(pickle.dumps(random_shop(5, 3, setups="families")))
    for name, value in pgomea.flowshop.instance.features_of(shop).items():
        assert getattr(shop, name) is value


def test_a_feature_that_the_simulator_lacks_is_refused(declared):
    shop = pgomea.Instance([[1, 2], [3, 4]]).replace(transport=[5, 0])
    for use in (pgomea.solve, lambda x: pgomea.Schedule(x, [0, 1])):
        with pytest.raises(NotImplementedError, match="does not know the feature transport"):
            use(shop)


def test_it_is_checked_by_its_row(declared):
    with pytest.raises(ValueError, match="transport is -1 for job 1"):
        pgomea.Instance([[1], [3]]).replace(transport=[5, -1])


@pytest.mark.parametrize("flow", shops.FLOWS)
@pytest.mark.parametrize("unit", [1, 0.25])
def test_values_and_schedules_are_right(simulated, flow, unit):
    for seed, criterion in enumerate(CRITERIA):
        shop, transport = random_shop(5, 3, flow, "families", seed=seed), np.arange(5) * 90 * unit
        new, orders = shop.replace(transport=transport), list(permutations(range(5)))
        values = [naive_value(shop, transport, order, criterion) for order in orders]
        assert pgomea.evaluate(new, orders, criterion).tolist() == values
        result = pgomea.solve(new, criterion)
        assert (result.value, result.stop_reason == "optimal") == (min(values), min(values) == 0)
        assert result.schedule.makespan == naive_value(shop, transport, result.order, "cmax")


@pytest.mark.parametrize("criterion", ["cmax", "tft"])
@pytest.mark.parametrize("method", ["auto", "ig", "gomea", "informed-gomea", "vns4", "neh"])
def test_the_general_methods_search_it(simulated, method, criterion):
    shop, transport = pgomea.generate(12, 4, seed=1), np.arange(12)[::-1] * 70
    new = shop.replace(transport=transport)
    result = pgomea.solve(new, criterion, method=method, max_evaluations=3000, seed=1)
    assert result.value == naive_value(shop, transport, result.order, criterion)
    assert result.value < naive_value(shop, transport, range(12), criterion)
    assert (result.lower_bound, result.stop_reason == "optimal") == (0, False)
    position, value = Kernels(new, criterion).best_insertion([3, 1], 7)
    assert value == naive_value(shop, transport, np.insert([3, 1], position, 7), criterion)


def test_what_would_ignore_it_says_so(simulated):
    shop = pgomea.taillard("ta001").replace(transport=range(20))
    for use in (heuristics.beam, heuristics.cds, heuristics.lr):
        with pytest.raises(ValueError, match="would ignore the transport"):
            use(shop)
    assert pgomea.best_known(shop) is None
