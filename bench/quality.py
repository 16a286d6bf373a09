"""Solution quality on the plain flowshop, on one thread at 3 ms per operation and at most 30 s.

python bench/quality.py classes [--seed N]
python bench/quality.py peers
python bench/quality.py vrf FOLDER
python bench/quality.py families

FOLDER has vrf_best.csv, with the columns name and cmax, and the instances in vrf/.
"""

import argparse
import csv
from concurrent.futures import Executor
from itertools import product
from pathlib import Path
from statistics import mean
from typing import Any

from common import (
    CLASSES,
    NoBeam,
    NoIg,
    NoMixing,
    deviation,
    gaps_to_the_best,
    keep_records,
    pool,
    print_table,
    solve_timed,
    taillard_class,
)

import pgomea

CRITERIA = {"tft": "Flowtime", "cmax": "Makespan"}
MAKESPAN_SEEDS = 3  # its runs differ more from each other than flowtime's do
PEERS_INSTANCES = ["ta051", "ta081", "ta101"]


def gap(result: pgomea.Result) -> float:
    return deviation(result.value, pgomea.best_known(result.instance, result.criterion))


def classes(runs: Executor, seed: int) -> None:
    seeds = {"tft": [seed], "cmax": range(seed, seed + MAKESPAN_SEEDS)}
    started = {
        (size, goal): [
            runs.submit(solve_timed, shop, goal, seed=run_seed)
            for shop, run_seed in product(taillard_class(size), seeds[goal])
        ]
        for size, goal in product(CLASSES, CRITERIA)
    }

    def figures(size: str, goal: str) -> list[object]:
        results = [future.result() for future in started[size, goal]]
        better = [(x.instance.name, x) for x in results if gap(x) < 0]
        keep_records("records.csv", better, f"python bench/quality.py classes --seed {seed}")
        proved = sum(x.stop_reason == "optimal" for x in results)
        return [f"{mean(map(gap, results)):z.3f}", len(better) if goal == "tft" else proved]

    print_table(
        "Mean percent above the best published values",
        ["Class", "Flowtime", "Of 10 runs, below them", "Makespan", "Of 30 runs, proved optimal"],
        ([size, *figures(size, "tft"), *figures(size, "cmax")] for size in CLASSES),
    )


def peers(runs: Executor) -> None:
    shops = list(map(pgomea.taillard, PEERS_INSTANCES))
    started = {goal: [runs.submit(solve_timed, x, goal) for x in shops] for goal in CRITERIA}
    print_table(
        "Percent above the best published values, in one run each",
        ["Criterion", "Solver", *PEERS_INSTANCES],
        ([CRITERIA[x], "pgomea", *(gap(run.result()) for run in started[x])] for x in CRITERIA),
    )


def vrf(runs: Executor, folder: Path) -> None:
    with open(folder / "vrf_best.csv", newline="") as file:
        best = {row["name"]: int(row["cmax"]) for row in csv.DictReader(file)}
    shops = {x.stem.removesuffix("_Gap"): pgomea.read(x) for x in folder.glob("vrf/*.txt")}
    names = sorted(shops, key=lambda name: shops[name].times.shape)
    started = {name: runs.submit(solve_timed, shops[name], "cmax") for name in names}
    values = ((name, future.result().value) for name, future in started.items())
    print_table(
        "Makespans, in one run each",
        ["Instance", "Best published", "pgomea", "Percent above"],
        ([name, best[name], value, deviation(value, best[name])] for name, value in values),
    )


def generated_families() -> dict[str, list[pgomea.Instance]]:
    sizes, seed = [(100, 20), (53, 13)], 1000  # the solver was tuned on other seeds
    made = {"uniform": [pgomea.generate(*x, seed=seed + i) for x, i in product(sizes, range(3))]}
    for kind in ("job", "machine", "mixed"):
        made[kind] = [
            pgomea.generate(*size, kind, alpha=alpha, seed=seed + i)
            for i, (size, alpha) in enumerate(product(sizes, (0.2, 0.4, 0.6)))
        ]
    return made


def families(runs: Executor) -> None:
    methods: dict[str, Any] = {f"`{x}`": x for x in ("auto", "beam", "ig", "informed-gomea")}
    methods |= {"No beam": NoBeam(), "No IG": NoIg(), "No mixing": NoMixing()}
    started = {
        (CRITERIA[goal], name): [
            [runs.submit(solve_timed, shop, goal, how) for how in methods.values()]
            for shop in shops
        ]
        for goal, (name, shops) in product(CRITERIA, generated_families().items())
    }

    def figures(futures: list[list[Any]]) -> list[str]:
        gaps = gaps_to_the_best([future.result().value for future in row] for row in futures)
        return [f"{x:.3f}" for x in gaps]

    print_table(
        "Mean percent above the best of these methods",
        ["Criterion", "Family", *methods],
        ([*key, *figures(futures)] for key, futures in started.items()),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("table", choices=["classes", "peers", "vrf", "families"])
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_intermixed_args()
    with pool() as executor:
        if options.table == "classes":
            classes(executor, options.seed)
        elif options.table == "vrf":
            vrf(executor, options.folder or parser.error("this table needs a FOLDER"))
        else:
            {"peers": peers, "families": families}[options.table](executor)
