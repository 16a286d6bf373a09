"""Solution quality at 3 ms per operation, one thread and one run per instance.

python bench/quality.py classes [--processes N] [--seed N]
python bench/quality.py families [--processes N] [FILE ...]

The families are generated, or else each FILE or folder of files is one.
"""

import argparse
from concurrent.futures import Executor, ProcessPoolExecutor
from itertools import product
from pathlib import Path
from statistics import mean
from typing import Any

from common import CLASSES, deviation, keep_records, print_table, taillard_class

import pgomea
from pgomea.solvers.components import BeamComponent, GreedyComponent, MixingComponent


class NoBeam(pgomea.Auto):
    components = GreedyComponent, MixingComponent


class NoIg(pgomea.Auto):
    components = MixingComponent, BeamComponent


class NoMixing(pgomea.Auto):
    components = GreedyComponent, BeamComponent


def run(instance: pgomea.Instance, criterion: str, method: Any, seed: int = 1) -> pgomea.Result:
    seconds = min(0.003 * instance.times.size, 30)
    return pgomea.solve(instance, criterion, method=method, time_limit=seconds, seed=seed)


def classes(pool: Executor, seed: int) -> None:
    places = product(CLASSES, ("tft", "cmax"))
    started = {
        (size, goal): [pool.submit(run, x, goal, "auto", seed) for x in taillard_class(size)]
        for size, goal in places
    }

    def figures(size: str, goal: str) -> list[object]:
        results = [future.result() for future in started[size, goal]]
        gaps = [deviation(x.value, pgomea.best_known(x.instance, goal)) for x in results]
        better = [(x.instance.name, x) for x, gap in zip(results, gaps, strict=True) if gap < 0]
        keep_records("records.csv", better, f"python bench/quality.py classes --seed {seed}")
        proved = sum(x.stop_reason == "optimal" for x in results)
        return [f"{mean(gaps):z.3f}", sum(gap < 0 for gap in gaps) if goal == "tft" else proved]

    print_table(
        "Mean percent above the best published values",
        ["Class", "Flowtime", "Below them", "Makespan", "Proved optimal"],
        ([size, *figures(size, "tft"), *figures(size, "cmax")] for size in CLASSES),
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


def family_in(path: Path) -> list[pgomea.Instance]:
    return [x for file in sorted(path.glob("*.txt")) or [path] for x in pgomea.read_all(file)]


def families(pool: Executor, paths: list[Path]) -> None:
    methods: dict[str, Any] = {name: name for name in ("auto", "beam", "ig", "informed-gomea")}
    if not paths:
        methods |= {"auto, no beam": NoBeam(), "no IG": NoIg(), "no mixing": NoMixing()}
    chosen = {path.stem: family_in(path) for path in paths} or generated_families()
    started = {
        (goal, name): [[pool.submit(run, x, goal, how) for how in methods.values()] for x in shops]
        for goal, (name, shops) in product(("tft", "cmax"), chosen.items())
    }

    def figures(runs: list[list[Any]]) -> list[str]:
        values = [[future.result().value for future in row] for row in runs]
        gaps = [[deviation(value, min(row)) for value in row] for row in values]
        return [f"{mean(column):.3f}" for column in zip(*gaps, strict=True)]

    print_table(
        "Mean percent above the best of these methods",
        ["Criterion", "Family", *methods],
        ([*key, *figures(runs)] for key, runs in started.items()),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("table", choices=["classes", "families"])
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--processes", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_intermixed_args()
    with ProcessPoolExecutor(options.processes) as executor:
        if options.table == "classes":
            classes(executor, options.seed)
        else:
            families(executor, options.files)
