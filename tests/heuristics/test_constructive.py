import csv
from functools import partial
from pathlib import Path

import naive
import numpy as np
import pytest

import pgomea
from pgomea import evaluate
from pgomea import heuristics as h

LINES = Path(__file__).with_name("taillard_heuristics.csv").read_text().splitlines()
KNOWN = list(csv.DictReader(line for line in LINES if line[0] != "#"))


def lr_n_over_m(instance):
    return h.lr(instance, instance.n_jobs // instance.n_machines)


@pytest.mark.parametrize("method", ["neh", "palmer"])
def test_published_makespans(method):
    found = [pgomea.solve(row["name"], "cmax", method=method).value for row in KNOWN]
    assert found == [int(row[f"{method}_cmax"]) for row in KNOWN]


@pytest.mark.parametrize(
    ("column", "heuristic", "instances"),
    [
        ("cds_cmax", h.cds, 120),
        ("ra_cmax", h.ra, 120),
        ("lr1_tft", partial(h.lr, x=1), 120),
        ("lr_n_over_m_tft", lr_n_over_m, 120),
        ("lr_n_tft", h.lr, 60),
    ],
)
def test_class_means_agree_up_to_ties(column, heuristic, instances):
    criterion, differences = column.split("_")[-1], []
    for row in KNOWN[:instances]:
        instance = pgomea.taillard(row["name"])
        value = np.min(evaluate(instance, heuristic(instance), criterion))
        differences.append(
            100 * (value - int(row[column])) / pgomea.best_known(instance, criterion)
        )
    assert abs(np.reshape(differences, (-1, 10)).mean(axis=1)).max() < 0.3


@pytest.mark.parametrize("lane", ["u16", "u32", "i64"])
@pytest.mark.parametrize("criterion", naive.CRITERIA)
def test_neh_equals_the_naive_one(simd, criterion, lane):
    instance, order = naive.random_instance(35, 3, lane), []
    for job in sorted(range(35), key=lambda job: -instance.times[job].sum()):
        trials = [[*order[:i], job, *order[i:]] for i in range(len(order) + 1)]
        order = min(trials, key=lambda trial: naive.value(instance, trial, criterion))
    assert h.neh(instance, criterion).tolist() == order


def naive_lr(times):
    (n, m), order = times.shape, []

    def index(job):
        others = [other for other in range(n) if other not in [*order, job]]
        table = [*times.tolist(), times[others].mean(axis=0).tolist()]
        *_, last, appended, artificial = [[0] * m, *naive.ends(table, [*order, job, n])]
        k = len(order)
        idle = sum(
            m / (j + k * (m - j) / (n - 2)) * max(appended[j - 2] - last[j - 1], 0)
            for j in range(2, m + 1)
        )
        return (n - k - 2) * idle + appended[-1] + artificial[-1]

    while len(order) < n - 1:
        order.append(min(set(range(n)) - set(order), key=index))
    return order + list(set(range(n)) - set(order))


def test_lr_equals_the_naive_one(simd):
    for n, m in [(3, 2), (9, 1), (17, 6)]:
        instance = naive.random_instance(n, m, "f64")
        orders = h.lr(instance)
        assert orders[0, :-2].tolist() == naive_lr(instance.times)[:-2]
        assert sorted(orders[:, 0]) == list(range(n))


def test_johnson_is_optimal():
    for seed in range(20):
        instance = naive.random_instance(6, 2, seed=seed)
        assert evaluate(instance, h.johnson(instance), "cmax") == naive.optimum(instance, "cmax")
    with pytest.raises(ValueError, match="needs 2 machines"):
        h.johnson("ta001")


def test_rz_sorts_by_equation_3_10_and_then_improves():
    times, seeds = pgomea.taillard(1).times, h.rz_seeds("ta001")
    for k, seed in enumerate(seeds):
        assert (np.diff(times[seed, k:] @ np.arange(5 - k, 0, -1)) >= 0).all()
    assert len(seeds) == 5
    assert evaluate(times, h.rz(times)) < evaluate(times, seeds).min()


@pytest.mark.parametrize("method", ["neh", "lr"])
def test_a_long_construction_reports_and_stops(method):
    instance = pgomea.generate(6000, 60, seed=1)
    result = pgomea.solve(instance, method=method, callback=lambda _: True)
    assert result.stop_reason == "callback"
    assert result.value == evaluate(instance, result.order)

    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        pgomea.solve(instance, method=method, callback=interrupt)
    assert caught.value.result.value == evaluate(instance, caught.value.result.order)
