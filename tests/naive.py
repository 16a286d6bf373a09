"""Slow and obvious versions of the kernels, and instances to compare them on."""

from itertools import permutations

import numpy as np

import pgomea

CRITERIA = ["tft", "cmax"]
# Each range of times selects one lane type.
LANES = {"u16": 99, "u32": 10**6, "i64": 10**15, "f64": None}


def ends(times, order):
    front, rows = [0] * len(times[0]), []
    for job in order:
        end = 0
        for machine, time in enumerate(times[job]):
            end = front[machine] = max(end, front[machine]) + time
        rows.append(list(front))
    return rows


def value(instance, order, criterion):
    total = 0
    for row in ends(instance.times.tolist(), order):
        total = total + row[-1] if criterion == "tft" else row[-1]
    return total


def optimum(instance, criterion):
    orders = list(permutations(range(instance.n_jobs)))
    return pgomea.evaluate(instance, orders, criterion).min()


def moved(order, origin, target):
    order = list(order)
    order.insert(target, order.pop(origin))
    return order


def swapped(order, a, b):
    order = list(order)
    order[a], order[b] = order[b], order[a]
    return order


def random_instance(n, m, lane="u16", seed=0):
    rng = np.random.default_rng([seed, n, m])
    if LANES[lane] is None:
        return pgomea.Instance(rng.random((n, m)) * 10)
    return pgomea.Instance(rng.integers(0, LANES[lane], (n, m), endpoint=True))


def random_orders(count, n, seed=0):
    return np.random.default_rng(seed).random((count, n)).argsort()


def assert_consistent(result):
    assert sorted(result.order) == list(range(result.instance.n_jobs))
    assert result.value == value(result.instance, result.order, result.criterion)
    assert result.lower_bound <= result.value == result.history[-1].value
