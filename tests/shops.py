"""Shops with every mix of features, and a slow and obvious simulator for them."""

from itertools import permutations, product

import numpy as np

import pgomea

LONGEST_PATHS = ["cmax", "max-tardiness"]
BY_JOB = [
    "tft",
    "weighted-flowtime",
    "tardiness",
    "weighted-tardiness",
    "tardy-jobs",
    "weighted-tardy-jobs",
]
SUMS = [{"weighted-tardiness": 10, "cmax": 2, "tft": 1, "tardy-jobs": 7, "max-tardiness": 3}]
OF_COMPLETIONS = [*LONGEST_PATHS, *BY_JOB, *SUMS]
WITH_SETUP_TIME = ["setup-time", {"setup-time": 3, "weighted-tardiness": 2, "cmax": 1}]
CRITERIA = [*OF_COMPLETIONS, *WITH_SETUP_TIME]
FLOWS = ["buffered", "blocking", "no-wait"]
SETUPS = ["none", "shared", "by machine", "families", "first only"]
# Each range of times selects one lane type.
LANES = {"u16": 20, "u32": 10**5, "i64": 10**11, "f64": None}
MIXES = list(product(FLOWS, SETUPS))
EXAMPLE = {
    "times": [[4, 3, 2], [1, 5, 3], [3, 2, 6], [2, 4, 1]],
    "due": [9, 12, 14, 10],
    "weights": [3, 1, 2, 1],
    "release": [0, 2, 0, 1],
    "families": [0, 1, 0, 1],
    "setups": [[0, 2], [1, 0]],
}


def random_shop(n, m, flow="buffered", setups="none", lane="u16", seed=0, hybrid=False):
    """It has due dates, and by chance each feature that is not named."""
    rng = np.random.default_rng([seed, n, m, FLOWS.index(flow), SETUPS.index(setups)])

    def draw(*shape, scale=1):
        top = LANES[lane]
        return rng.random(shape) * 9 * scale if top is None else rng.integers(0, top * scale, shape)

    due = (draw(n, scale=n + m) - draw(n)).tolist()
    given = {"due": [None if rng.random() < 0.1 else x for x in due], "flow": flow}
    count = 3 if setups == "families" else n
    optional = {"release": draw(n, scale=n // 2 + 1), "available": draw(m, scale=3)}
    optional["weights"] = rng.integers(0, 6, n)
    if setups == "families":
        given["families"] = rng.integers(count, size=n)
    if setups == "first only":
        given["first_setups"] = draw(m, n)
    elif setups != "none":
        by_machine = setups == "by machine" or (setups == "families" and rng.random() < 0.5)
        given["setups"] = draw(*[m] * by_machine, count, count)
        optional["first_setups"] = draw(*[m] * (rng.random() < 0.5), count)
    if hybrid:
        given["parallel"] = np.append(rng.integers(1, 5, m - 1), rng.integers(2, 7))
        optional["skips"] = rng.random((n, m)) < 0.3
        if rng.random() < 0.2:
            given |= {"parallel": None, "skips": np.arange(n * m).reshape(n, m) % 3 == 0}
    given |= {name: x for name, x in optional.items() if rng.random() < 0.6 and name not in given}
    return pgomea.Instance(draw(n, m), **given)


def setup_of(shop, machine, before, job):
    family = (lambda x: x) if shop.families is None else shop.families.item
    if before is None:
        table, cell = shop.first_setups, (family(job),)
    else:
        table, cell = shop.setups, (family(before), family(job))
    return 0 if table is None else table.item((machine, *cell)[-table.ndim :])


def given_or(array, default, count):
    return [default] * count if array is None else array.tolist()


def simulate(shop, order):
    """Each job's (start, end, leaves) on each machine, where no job overtakes."""
    m, before, rows = shop.n_machines, None, {}
    free, release = given_or(shop.available, 0, m), given_or(shop.release, 0, shop.n_jobs)
    for job in order:
        times, arrival, rows[job] = shop.times[job].tolist(), release[job], []
        ready = [free[k] + setup_of(shop, k, before, job) for k in range(m)]
        if shop.flow == "no-wait":
            arrival = max(arrival, *(ready[k] - sum(times[:k]) for k in range(m)))
        for k in range(m):
            start = max(arrival, ready[k])
            arrival = end = start + times[k]
            if shop.flow == "blocking" and k + 1 < m:
                arrival = max(end, ready[k + 1])
            free[k] = arrival
            rows[job].append((start, end, arrival))
        before = job
    return rows


def ends_of_sequences(shop, sequences):
    """Each job's completion time, if each machine does the jobs `sequences[stage][unit]`."""
    ends = dict(enumerate(given_or(shop.release, 0, shop.n_jobs)))
    for stage, machines in enumerate(sequences):
        for jobs in machines:
            free = given_or(shop.available, 0, shop.n_machines)[stage]
            for before, job in zip([None, *jobs], jobs, strict=False):
                start = max(ends[job], free + setup_of(shop, stage, before, job))
                free = ends[job] = start + shop.times.item(job, stage)
    return ends


def setup_time(shop, sequences):
    return sum(
        setup_of(shop, stage, *pair)
        for stage, machines in enumerate(sequences)
        for jobs in machines
        for pair in zip([None, *jobs], jobs, strict=False)
    )


def value_of_ends(shop, ends, criterion, sequences=None):
    """Without `sequences`, every machine takes the jobs as `ends` lists them."""
    sequences = sequences or [[list(ends)]] * shop.n_machines
    n = shop.n_jobs
    due, release = given_or(shop.due, np.inf, n), given_or(shop.release, 0, n)
    due = [int(x) if x == np.floor(x) < np.inf else x for x in due]
    late = {job: max(end - due[job], 0) for job, end in ends.items()}
    amounts = {
        "flowtime": {job: end - release[job] for job, end in ends.items()},
        "tardiness": late,
        "tardy-jobs": {job: int(x > 0) for job, x in late.items()},
    }
    weights = given_or(shop.weights, 1, n)
    values = {"cmax": max(ends.values()), "max-tardiness": max(late.values())}
    values["setup-time"] = setup_time(shop, sequences)
    for name, by_job in amounts.items():
        values["tft" if name == "flowtime" else name] = sum(by_job.values())
        values[f"weighted-{name}"] = sum(weights[job] * x for job, x in by_job.items())
    factors = criterion if isinstance(criterion, dict) else {criterion: 1}
    return sum(factor * values[name] for name, factor in factors.items())


def value(shop, order, criterion):
    ends = {job: row[-1][1] for job, row in simulate(shop, order).items()}
    return value_of_ends(shop, ends, criterion)


def optimum(shop, criterion):
    return pgomea.evaluate(shop, list(permutations(range(shop.n_jobs))), criterion).min()


def assert_same(found, expected, lane):
    if lane == "f64":
        np.testing.assert_allclose(found, expected, rtol=1e-11, atol=1e-9)
    else:
        assert np.asarray(found).tolist() == np.asarray(expected).tolist()
