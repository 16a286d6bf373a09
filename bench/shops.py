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
from pathlib import Path
from statistics import mean
from typing import Any

from common import deviation, keep_records, print_table
from scalar_shops import scalar

import pgomea
from pgomea.flowshop.features import FLOWS
from pgomea.flowshop.instance import with_features

Problem = tuple[pgomea.Instance, str]
SEED = 2000  # the solver was tuned on other seeds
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
    return min(0.003 * shop.times.size, 10)


def run(shop: pgomea.Instance, criterion: str, method: Any = "auto", seed: int = 1) -> Any:
    return pgomea.solve(shop, criterion, method=method, time_limit=seconds_for(shop), seed=seed)


def published_sets(folder: Path) -> dict[str, list[tuple[str, pgomea.Instance, str, int]]]:
    """Of Taillard's makespans without buffers, the first of each class from 50 jobs on."""
    sets = defaultdict(list)
    with open(folder / "best.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        group, name, criterion = row["set"], row["instance"], row["criterion"]
        if group not in FLOWS:
            shop = pgomea.read(folder / name)
        elif criterion == "tft" or (name.endswith("1") and name > "ta030"):
            shop = with_features(pgomea.taillard(name), flow=group)
        else:
            continue
        if group == "no-wait" or (group == "setups" and shop.n_jobs == 20):
            group += f"-{criterion}" if group == "no-wait" else "-20"
        sets[group].append((f"{row['set']}/{Path(name).name}", shop, criterion, int(row["best"])))
    return sets


def published(folder: Path, wanted: list[str], seed: int) -> Iterator[list[object]]:
    for group, cases in published_sets(folder).items():
        if wanted and group not in wanted:
            continue
        gaps, zeros = [], []
        for name, shop, criterion, best in cases:
            result = run(shop, criterion, seed=seed)
            if result.value < best:
                command = f"python bench/shops.py published FOLDER {group} --seed {seed}"
                keep_records("shop_records.csv", [(name, result)], command)
            if best:
                gaps.append(deviation(result.value, best))
            else:
                zeros.append(result.value)
        yield [group, len(gaps), mean(gaps), min(gaps), max(gaps), ", ".join(map(str, zeros))]


def against_annealing() -> Iterator[list[object]]:
    for name, problems, rivals in [
        ("Families, setups, releases, weights", generated(MIXED), [(1, False)]),
        ("Parallel machines, skips, setups", overtaking(), [(1, False), (10, False), (10, True)]),
    ]:
        ours = [run(*problem).value for problem in problems]
        for factor, first_come in rivals:
            theirs = [
                scalar("anneal", shop, goal, factor * seconds_for(shop), first_come=first_come)[-1]
                for shop, goal in problems
            ]
            gaps = list(map(deviation, ours, theirs))
            rival = f"{factor}x the time" + ", first come first served" * first_come
            yield [name, rival, mean(gaps), min(gaps), max(gaps)]


def without(*names: str) -> pgomea.Auto:
    kinds = tuple(kind for kind in pgomea.Auto.components if kind.name not in names)
    return type("Without", (pgomea.Auto,), {"components": kinds})()


ABLATIONS = {
    "auto": "auto",
    "no beam or tours": without("beam", "tours"),
    "no annealing": without("annealing"),
    "no IG": without("ig"),
    "no mixing": without("mixing"),
    "ig": "ig",
    "informed-gomea": "informed-gomea",
    "gomea": "gomea",
}


def ablation() -> Iterator[list[object]]:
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
        values = [[run(*problem, how).value for how in ABLATIONS.values()] for problem in problems]
        gaps = [[deviation(value, min(row)) for value in row] for row in values]
        yield [name, *map(mean, zip(*gaps, strict=True))]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("table", choices=["published", "annealing", "ablation"])
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("sets", nargs="*")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_intermixed_args()
    if options.table == "published":
        if options.folder is None:
            parser.error("this table needs a FOLDER")
        header = ["Set", "Instances", "Mean", "Best", "Worst", "Our values where the best is 0"]
        rows = published(options.folder, options.sets, options.seed)
        print_table("Percent above the best published values", header, rows)
    elif options.table == "annealing":
        header = ["Shops", "Scalar annealing with", "Mean", "Best", "Worst"]
        print_table("Percent above scalar annealing", header, against_annealing())
    else:
        print_table("Mean percent above the best of these", ["Shops", *ABLATIONS], ablation())
