"""`plan` on real lines, on one thread at 10 ms per operation and at least 3 s.

python bench/lines.py speed           its moves a second, beside plain re-timing in C++
python bench/lines.py quality FOLDER  against the best values known, and `solve`
python bench/lines.py hybrid FOLDER   against `solve` on the published shops of bench/shops.py
python bench/lines.py mixing FOLDER   what optimal mixing between chains adds
python bench/lines.py large           the time and memory for thousands of jobs

The FOLDER of lines has JSON objects of the keywords of `Instance`, and a best.csv with the columns
shop and best.
"""

import csv
import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
from common import compiled, deviation, pool, print_table, seconds
from scipy.cluster.hierarchy import linkage
from shops import SEED, published_sets

import pgomea
from pgomea.flowshop import evaluators
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.tables import Tables, tables_for
from pgomea.planning.cooling import Scale
from pgomea.planning.layout import Layout, lay_out
from pgomea.simd import dispatch

CRITERION = "weighted-tardiness"
SEEDS = 3
ALIKE = {"parallel": 3, "setups": 40, "families": 6, "due": 0.4, "release": 0.3, "weights": 5}
UNLIKE = ALIKE | {"unlike": 0.3, "lags": 50, "downtime": 0.05}
TEMPERATURE, STEPS = 0.3, 40_000
Rows = Iterator[list[object]]


def seconds_for(shop: pgomea.Instance) -> float:
    return max(3, 0.01 * shop.times.size)


def value_of(search: Callable[..., Any], shop: pgomea.Instance, criterion: str, seed: int) -> float:
    return search(shop, criterion, time_limit=seconds_for(shop), seed=seed).value


def lines_in(folder: Path) -> Iterator[tuple[str, pgomea.Instance, int]]:
    with open(folder / "best.csv", newline="") as file:
        for row in csv.DictReader(file):
            keywords = json.loads((folder / f"{row['shop']}.json").read_text())
            yield row["shop"], pgomea.Instance(**keywords), int(row["best"])


def as_text(layout: Layout, schedule: pgomea.Schedule) -> str:
    tables, unit = layout.tables, 0
    numbers = [*tables.times.shape, tables.setups.shape[-1]]
    numbers += [*tables.release, *tables.due, *tables.per_late, *tables.families]
    for stage, sequences in enumerate(schedule.sequences):
        numbers += [*layout.lags[stage], *tables.setups[stage].ravel(), len(sequences)]
        for jobs in sequences:
            times = np.where(layout.usable[unit], layout.times[unit].astype(int), -1)
            pauses = layout.pauses[unit].ravel()
            numbers += [*times, len(pauses), *pauses, len(jobs), *jobs]
            unit += 1
    return " ".join(map(str, numbers))


def speed() -> Rows:
    for name, features in ("Like machines", ALIKE), ("Unlike machines, lags, downtime", UNLIKE):
        for n, m in (40, 5), (80, 7), (200, 10):
            shop = pgomea.generate(n, m, seed=SEED, **features)
            start = pgomea.plan(shop, CRITERION, max_evaluations=500_000, seed=1)
            tables = tables_for(shop, as_criterion(CRITERION), for_sequences=True)
            layout, scale = lay_out(tables, start.schedule.makespan), Scale.of(tables)
            temperature = TEMPERATURE * scale.operation * scale.per_delay
            command = [compiled("plain_retiming"), "0.3", str(temperature)]
            run = partial(subprocess.check_output, command, text=True)
            outputs = [run(input=as_text(layout, start.schedule)).split() for _ in range(3)]
            assert int(outputs[0][0]) == start.value
            plain = max(float(output[1]) for output in outputs)
            kernel, steps = dispatch.kernel("chain", layout.lane), STEPS * 200 // (n * m)
            chain = kernel.Chain(layout, 1)
            chain.start(np.array(start.schedule._turns))
            lap = seconds(partial(chain.anneal, steps, temperature, 0.01), 3)
            ours = steps * kernel.MOVES_PER_STEP / lap
            yield [name, f"{n}x{m}", ours / 1e6, plain / 1e6, f"{ours / plain:.1f}x"]


def quality(folder: Path) -> Rows:
    with pool() as runs:
        started = [
            (name, best, [runs.submit(value_of, x, shop, CRITERION, seed) for x, seed in searches])
            for searches in [[(pgomea.solve, 0), *((pgomea.plan, seed) for seed in range(SEEDS))]]
            for name, shop, best in lines_in(folder)
        ]
        figures = []
        for name, best, futures in started:
            solved, *planned = (future.result() for future in futures)
            gaps = deviation(solved, best), deviation(mean(planned), best)
            figures.append([*gaps, deviation(max(planned), min(planned))])
            yield [name, *figures[-1]]
    yield ["Mean", *map(mean, zip(*figures, strict=True))]


def hybrid(folder: Path) -> Rows:
    cases = published_sets(folder)["hybrid"]
    with pool() as runs:
        planned, solved = (
            [runs.submit(value_of, search, case.shop, case.criterion, 1) for case in cases]
            for search in (pgomea.plan, pgomea.solve)
        )
        gaps = [deviation(a.result(), b.result()) for a, b in zip(planned, solved, strict=True)]
    yield [len(gaps), sum(x < 0 for x in gaps), sum(x > 0 for x in gaps), mean(gaps), max(gaps)]


def job_subsets(plans: list[pgomea.Schedule]) -> list[list[int]]:
    """A linkage tree, in which jobs are close if they start close together on one machine."""
    n = plans[0].instance.n_jobs
    apart = sum(
        (np.abs(x.start[:, None] - x.start) / x.makespan + 0.1 * (x.unit[:, None] != x.unit)).sum(2)
        for x in plans
    )
    subsets = [[job] for job in range(n)]
    for a, b, *_ in linkage(apart[np.triu_indices(n, 1)], "average")[:-1].astype(int):
        subsets.append(subsets[a] + subsets[b])
    return subsets


def mixed(tables: Tables, plans: list[pgomea.Schedule], seed: int) -> float:
    """The first plan's value, after each subset has tried each donor's machines and starts."""
    simulator, (best, *donors) = evaluators.simulator(tables), plans
    starts, units, subsets = best.start.T, best.unit.T, job_subsets(plans)
    score, rng = simulator.time_sequences(*best._turns), np.random.default_rng(seed)
    for at in rng.permutation(3 * len(subsets) * len(donors)):
        jobs, donor = subsets[at % len(subsets)], donors[at // len(subsets) % len(donors)]
        keys, machines = starts.copy(), units.copy()
        keys[:, jobs], machines[:, jobs] = donor.start.T[:, jobs], donor.unit.T[:, jobs]
        turns = np.lexsort((keys, machines < 0))  # jobs that skip a stage come last
        found = simulator.time_sequences(turns, machines)
        if found <= score:
            score, starts, units = found, simulator.arrays["start"].copy(), machines
    return simulator.value(score)


def with_mixing(shop: pgomea.Instance, chains: int = 4) -> list[float]:
    limit = seconds_for(shop) / chains
    results = [pgomea.plan(shop, CRITERION, time_limit=limit, seed=x) for x in range(chains)]
    results.sort(key=lambda result: result.value)
    tables = tables_for(shop, as_criterion(CRITERION), for_sequences=True)
    after = mixed(tables, [result.schedule for result in results], 1)
    return [value_of(pgomea.plan, shop, CRITERION, 0), results[0].value, after]


def mixing(folder: Path) -> Rows:
    _, shops, bests = zip(*lines_in(folder), strict=True)
    with pool() as runs:
        values = np.array(list(runs.map(with_mixing, shops)))
    yield (100 * (values / np.array(bests)[:, None] - 1)).mean(axis=0).tolist()


def time_and_memory(n: int, features: dict[str, Any], limit: float = 5) -> list[object]:
    def megabytes() -> float:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

    before, shop = megabytes(), pgomea.generate(n, 20, seed=SEED, **features)
    started = time.perf_counter()
    result = pgomea.plan(shop, CRITERION, time_limit=limit, seed=1)
    assert result.schedule.makespan > 0
    return [f"{n}x20", time.perf_counter() - started, round(megabytes()), megabytes() - before]


def large() -> Rows:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for name, features in ("Like", ALIKE), ("Unlike", UNLIKE):
            for n in 200, 2000:
                yield [name, *fresh.submit(time_and_memory, n, features).result()]


TABLES: dict[str, tuple[Callable[..., Rows], str, list[str]]] = {
    "speed": (speed, "Millions of moves a second", ["Shop", "Size", "plan", "Plain C++", "Ratio"]),
    "quality": (
        quality,
        "Percent above the best weighted tardiness known",
        ["Shop", "solve", f"plan, {SEEDS} seeds", "Worst seed above best"],
    ),
    "hybrid": (
        hybrid,
        "plan against solve on the published shops with parallel machines",
        ["Shops", "Better", "Worse", "Mean percent above", "Most"],
    ),
    "mixing": (
        mixing,
        "Mean percent above the best weighted tardiness known",
        ["One run", "Best of four, each a quarter as long", "Those four mixed, in extra time"],
    ),
    "large": (
        large,
        "With a limit of 5 s",
        ["Machines", "Size", "Seconds", "Peak MB", "MB beyond the import"],
    ),
}

if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in TABLES:
        sys.exit(__doc__)
    rows, title, header = TABLES[sys.argv[1]]
    print_table(title, header, rows(*map(Path, sys.argv[2:])))
