"""Fit a table of pgomea/beam/weights.py on generated shops, and check it on others.

python bench/fit_beams.py flowtime|makespan|priced [--steps 2000] [--from-scratch] [--write]

Each step draws a new shop, and compares narrow passes with random changes to its guide and with
their opposites. The table moves towards the better of each pair: an evolution strategy with
mirrored samples. No benchmark is ever drawn. The spreads set the sizes of the changes, and are not
fitted themselves.

After --write, run tests/beam/test_weights.py and measure docs/benchmarks.md again, since the check
here is of narrow passes without tuning.
"""

import argparse
import copy
import math
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
from common import deviation, print_table

import pgomea
from pgomea.beam import weights
from pgomea.beam.kinds import beams_for
from pgomea.beam.memory import DEFAULT_MEMORY
from pgomea.beam.passes import to_the_end
from pgomea.beam.tuning import FIRST_WIDTH
from pgomea.beam.weights import Guide, WeightTable
from pgomea.heuristics.priorities import rule_orders
from pgomea.heuristics.problem import as_shop_run

TABLES = {"flowtime": weights.FLOWTIME, "makespan": weights.MAKESPAN, "priced": weights.PRICED}
# The columns of each table vary up to these sizes.
MAX_JOBS = {"flowtime": 3200, "makespan": 512, "priced": 200}
MAX_MACHINES = {"flowtime": 40, "makespan": 60, "priced": 20}
PAIRS = 4  # of passes on each shop, which share its setting up
FITTING, HELD_OUT = 0, 1  # streams of random numbers, so that no seed gives both the same shop


class Case(NamedTuple):
    group: str  # its row in the check
    shop: pgomea.Instance
    criterion: str


def draw_case(name: str, max_jobs: int, rng: np.random.Generator) -> Case:
    def size(least: int, most: int) -> int:
        return round(math.exp(rng.uniform(math.log(least), math.log(most))))

    n, m = size(20, max_jobs), size(5, MAX_MACHINES[name])
    seed = int(rng.integers(10**7))  # these are scrambled, so none is one of Taillard's
    if name != "priced":
        group = "up to 200 jobs" if n <= 200 else "over 200 jobs"
        criterion = "tft" if name == "flowtime" else "cmax"
        return Case(group, pgomea.generate(n, m, seed=seed), criterion)
    group = str(rng.choice(["sums", "buffered", "blocking", "no-wait"]))
    criterion, features = draw_features(group, rng)
    return Case(group, pgomea.generate(n, m, seed=seed, **features), criterion)


def draw_features(group: str, rng: np.random.Generator) -> tuple[str, dict[str, object]]:
    """A criterion and features: for a sum in any flow, or for the makespan in the named flow."""
    setups = int(rng.choice([10, 50, 100]))
    if group == "buffered":
        return "cmax", {"setups": setups}
    features: dict[str, object] = {"setups": setups} if rng.random() < 0.5 else {}
    if group != "sums":
        return "cmax", features | {"flow": group}
    features["flow"] = str(rng.choice(["buffered", "buffered", "blocking", "no-wait"]))
    if rng.random() < 0.5:
        return "weighted-flowtime", features | {"weights": 9}
    # With looser due dates the tardiness may be 0, and then differences have no percentage.
    return "tardiness", features | {"due": rng.uniform(0.4, 0.6)}


class Passes:
    """The beams of one shop, as a run with this table has them after its first pass."""

    def __init__(self, case: Case, table: WeightTable, width: int) -> None:
        run = as_shop_run(case.shop, case.criterion, seed=1)
        self.beams, self.width = beams_for(run, DEFAULT_MEMORY), width
        self.family = self.beams.family
        self.family.centre = self.family.centre_of(table)
        if run.problem.plain:
            run.scores(np.arange(run.n))
        else:  # prices go by the best order so far
            run.scores(rule_orders(run.problem.tables))
            self.value(self.family.centre)
            self.beams.renew()

    def value(self, guide: Guide) -> float:
        outcome = to_the_end(self.beams.search(guide, self.width, pruning=False))
        return self.beams.run.objective.value(outcome.score)


def better_direction(passes: Passes, rng: np.random.Generator) -> Guide:
    """Only signs count, so that no criterion or size of shop outweighs the others."""
    centre, steps = passes.family.centre, []
    for _ in range(PAIRS):
        step = passes.family.step(rng)
        steps.append(step * np.sign(passes.value(centre - step) - passes.value(centre + step)))
    return np.mean(steps, axis=0)


def fit(start: WeightTable, options: argparse.Namespace) -> WeightTable:
    table, rng = copy.deepcopy(start), np.random.default_rng([FITTING, options.seed])
    for step in range(options.steps):
        passes = Passes(draw_case(options.table, options.max_jobs, rng), table, options.width)
        rate = options.rate * (1 - step / options.steps)  # so that the noise dies down
        move = rate * better_direction(passes, rng)
        # The least change to the columns that moves this shop's centre that far.
        factors = passes.family.column_factors
        norm = sum(factor**2 for factor in factors.values())
        for column, factor in factors.items():
            table.columns[column] += move * factor / norm
    return WeightTable(as_text(table))  # so that the check is of the rounded figures


def check(tables: dict[str, WeightTable], options: argparse.Namespace) -> None:
    rng = np.random.default_rng([HELD_OUT, options.seed])
    gaps: dict[str, list[list[float]]] = {}
    for _ in range(options.held_out):
        case = draw_case(options.table, options.max_jobs, rng)
        today = centre_value(case, TABLES[options.table], options.width)
        row = [deviation(centre_value(case, x, options.width), today) for x in tables.values()]
        gaps.setdefault(case.group, []).append(row)
    groups = dict(sorted(gaps.items())) | {"all": [row for rows in gaps.values() for row in rows]}
    print_table(
        "Mean percent above today's table on held-out shops, with its standard error",
        ["Shops", "Count", *tables],
        (
            [group, len(rows), *map(mean_and_error, np.transpose(rows))]
            for group, rows in groups.items()
        ),
    )


def centre_value(case: Case, table: WeightTable, width: int) -> float:
    passes = Passes(case, table, width)
    return passes.value(passes.family.centre)


def mean_and_error(gaps: np.ndarray) -> str:
    return f"{gaps.mean():z.2f} ({gaps.std() / math.sqrt(max(len(gaps) - 1, 1)):.2f})"


def as_text(table: WeightTable) -> str:
    columns = [["name", *table.rows]]
    for name, values in (table.columns | {"spread": table.spread}).items():
        columns.append([name, *(f"{round(value, 3):zg}" for value in values.tolist())])
    names, *numbers = columns
    aligned = [[name.ljust(max(map(len, names))) for name in names]]
    aligned += [[cell.rjust(max(map(len, column))) for cell in column] for column in numbers]
    return "\n".join(map("  ".join, zip(*aligned, strict=True)))


def as_source(name: str, table: WeightTable) -> str:
    return f'{name.upper()} = WeightTable("""\n{as_text(table)}\n""")'


def write(name: str, table: WeightTable) -> None:
    path = Path(weights.__file__)
    old = re.compile(rf'^{name.upper()} = WeightTable\(""".*?"""\)', re.M | re.S)
    path.write_text(old.sub(as_source(name, table), path.read_text()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("table", choices=TABLES)
    add("--steps", type=int, default=2000, help="shops to fit on")
    add("--held-out", type=int, default=200, help="shops to check on")
    add("--max-jobs", type=int, help="the largest shop to draw")
    add("--width", type=int, default=FIRST_WIDTH)
    add("--rate", type=float, default=0.2, help="the first move, in steps; try 1 from scratch")
    add("--seed", type=int, default=1)
    add("--from-scratch", action="store_true", help="start from a table of zeros")
    add("--swap", nargs=2, metavar="COLUMN", help="start with these swapped, to test the fitting")
    add("--write", action="store_true", help="put the fitted table into the source")
    options = parser.parse_args()
    options.max_jobs = options.max_jobs or MAX_JOBS[options.table]

    start = copy.deepcopy(TABLES[options.table])
    if options.from_scratch:
        start.columns = {name: np.zeros(len(start.rows)) for name in start.columns}
    if options.swap:
        if not set(options.swap) <= set(start.columns):
            parser.error(f"the columns are {', '.join(start.columns)}")
        first, second = options.swap
        start.columns[first], start.columns[second] = start.columns[second], start.columns[first]
    fitted = fit(start, options)
    print(as_source(options.table, fitted), end="\n\n")
    changed_start = options.from_scratch or options.swap
    check({"Start": start, "Fitted": fitted} if changed_start else {"Fitted": fitted}, options)
    if options.write:
        write(options.table, fitted)


if __name__ == "__main__":
    main()
