"""Solution quality on shops with features, on one thread at 3 ms per operation and at most 10 s.

python bench/shops.py published FOLDER [SET ...] [--seed N]
python bench/shops.py annealing
python bench/shops.py ablation

FOLDER has the third-party instances that docs/benchmarks.md credits, and a best.csv with the
columns set, instance, criterion and best.
"""

import argparse
import csv
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

from common import (
    NoAnnealing,
    NoBeam,
    NoIg,
    NoMixing,
    deviation,
    gaps_to_the_best,
    keep_records,
    pool,
    print_table,
    solve_timed,
)
from scalar_shops import scalar

import pgomea
from pgomea.flowshop.features import FLOWS

Problem = tuple[pgomea.Instance, str]
SEED = 2000  # the solver was tuned on other seeds
MOST_SECONDS = 10
RUNS = 5  # one run on weighted tardiness says more about its seed than about the method
TITLES = {
    "tardiness": "Tardiness, 50 to 350 jobs",
    "weighted": "Weighted tardiness and flowtime",
    "setups-20": "Setups, 20 jobs",
    "setups": "Setups, 50 and 100 jobs",
    "blocking": "Blocking, ta031, ta041, ... ta111",
    "no-wait-cmax": "No-wait makespan, ta031, ta041, ... ta111",
    "no-wait-tft": "No-wait flowtime, ta001 to ta030",
    "hybrid": "Parallel machines, 50 to 200 jobs",
}
MIXED = [
    (40, 5, "weighted-tardiness", {"setups": 60, "families": 6, "due": 0.3}),
    (60, 8, "weighted-tardiness", {"setups": 99, "families": 8, "due": 0.4, "release": 0.3}),
    (100, 5, "weighted-tardiness", {"setups": 40, "families": 10, "due": 0.3, "release": 0.5}),
    (80, 10, "weighted-flowtime", {"setups": 150, "families": 5, "release": 0.6}),
    (60, 10, "tardiness", {"setups": 30, "due": 0.3, "release": 0.2}),
    (100, 10, "cmax", {"setups": 99, "families": 12, "release": 0.5}),
]
OVERTAKING = [
    (n, m, "weighted-tardiness", {"setups": setups, "families": families, "due": 0.4, "skips": 0.2})
    for n, m, setups, families in [(40, 5, 40, 5), (60, 6, 60, 8), (100, 5, 40, 6), (60, 4, 99, 6)]
    for _ in range(2)
]


def generated(kinds: list[Any], **more: Any) -> list[Problem]:
    return [
        (pgomea.generate(n, m, weights=5, seed=SEED + i, **features, **more), criterion)
        for i, (n, m, criterion, features) in enumerate(kinds)
    ]


def overtaking() -> list[Problem]:
    return generated(OVERTAKING[::2], parallel=2) + generated(OVERTAKING, parallel=3)[1::2]


def seconds_for(shop: pgomea.Instance) -> float:
    return min(0.003 * shop.times.size, MOST_SECONDS)


run = partial(solve_timed, most=MOST_SECONDS)


def solved(shop: pgomea.Instance, criterion: str, method: Any = "auto") -> float:
    return mean(run(shop, criterion, method, seed).value for seed in range(1, RUNS + 1))


class Published(NamedTuple):
    name: str
    shop: pgomea.Instance
    criterion: str
    best: int


def published_sets(folder: Path) -> dict[str, list[Published]]:
    """Of Taillard's makespans without buffers, the first of each class from 50 jobs on."""
    sets = defaultdict(list)
    with open(folder / "best.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        group, name, criterion = row["set"], row["instance"], row["criterion"]
        if group not in FLOWS:
            shop = pgomea.read(folder / name)
        elif criterion == "tft" or (name.endswith("1") and name > "ta030"):
            shop = pgomea.taillard(name).replace(flow=group)
        else:
            continue
        if group == "no-wait" or (group == "setups" and shop.n_jobs == 20):
            group += f"-{criterion}" if group == "no-wait" else "-20"
        full_name = f"{row['set']}/{Path(name).name}"
        sets[group].append(Published(full_name, shop, criterion, int(row["best"])))
    return sets


def published(runs: Executor, folder: Path, wanted: list[str], seed: int) -> Iterator[list[object]]:
    sets = {x: cases for x, cases in published_sets(folder).items() if x in wanted or not wanted}
    started = {
        group: [runs.submit(run, case.shop, case.criterion, seed=seed) for case in cases]
        for group, cases in sets.items()
    }
    for group, futures in started.items():
        gaps, met = [], 0
        for case, future in zip(sets[group], futures, strict=True):
            result = future.result()
            if result.value < case.best:
                command = f"python bench/shops.py published FOLDER {group} --seed {seed}"
                keep_records("shop_records.csv", [(case.name, result)], command)
            if result.value <= case.best:
                met += 1
            if case.best:
                gaps.append(deviation(result.value, case.best))
        yield [TITLES.get(group, group), len(futures), met, mean(gaps), min(gaps), max(gaps)]


def annealed(shop: pgomea.Instance, criterion: str, factor: int, first_come: bool) -> float:
    anneal = partial(scalar, "anneal", shop, criterion, factor * seconds_for(shop))
    return mean(anneal(seed, first_come)[-1] for seed in range(1, RUNS + 1))


def against_annealing(runs: Executor) -> Iterator[list[object]]:
    for name, problems, rivals in [
        ("Six with releases and weights", generated(MIXED), [(1, False)]),
        ("Eight with parallel machines", overtaking(), [(1, False), (10, False), (10, True)]),
    ]:
        shops, criteria = zip(*problems, strict=True)
        ours = list(runs.map(solved, shops, criteria))
        for factor, first_come in rivals:
            rival = partial(annealed, factor=factor, first_come=first_come)
            gaps = list(map(deviation, ours, runs.map(rival, shops, criteria)))
            given = "The same time" if factor == 1 else f"{factor} times the time"
            if first_come:
                given += ", and first come, first served"
            yield [name, given, mean(gaps), min(gaps), max(gaps)]


ABLATIONS = {
    "`auto`": "auto",
    "No beam or tours": NoBeam(),
    "No annealing": NoAnnealing(),
    "No IG": NoIg(),
    "No mixing": NoMixing(),
    "`ig`": "ig",
    "`informed-gomea`": "informed-gomea",
    "`gomea`": "gomea",
}


def ablation(runs: Executor) -> Iterator[list[object]]:
    def sizes(criterion: str, **features: Any) -> list[Problem]:
        return generated([(n, m, criterion, features) for n, m in [(30, 10), (50, 5), (50, 10)]])

    for name, problems in {
        "Tardiness": sizes("tardiness", due=0.3),
        "Setups, makespan": sizes("cmax", setups=50),
        "Blocking, makespan": sizes("cmax", flow="blocking"),
        "No-wait, makespan": sizes("cmax", flow="no-wait"),
        "Families, weighted tardiness": generated(MIXED[:3]),
        "Parallel machines, makespan": sizes("cmax", parallel=4),
        "Parallel machines, families, weighted tardiness": overtaking()[:3],
    }.items():
        futures = [[runs.submit(solved, *x, how) for how in ABLATIONS.values()] for x in problems]
        yield [name, *gaps_to_the_best([x.result() for x in row] for row in futures)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("table", choices=["published", "annealing", "ablation"])
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("sets", nargs="*")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_intermixed_args()
    with pool() as executor:
        if options.table == "published":
            folder = options.folder or parser.error("this table needs a FOLDER")
            header = ["Set", "Instances", "Met or beaten", "Mean", "Best", "Worst"]
            rows = published(executor, folder, options.sets, options.seed)
            print_table("Percent above the best published values", header, rows)
        elif options.table == "annealing":
            header = ["Shops", "The annealer has", "Mean", "Best", "Worst"]
            title = f"Percent above scalar annealing, with the mean of {RUNS} runs on each shop"
            print_table(title, header, against_annealing(executor))
        else:
            header = ["Shops", *ABLATIONS]
            title = f"Mean percent above the best of these methods, with {RUNS} runs on each shop"
            print_table(title, header, ablation(executor))
