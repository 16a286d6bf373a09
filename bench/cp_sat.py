"""pgomea against PyJobShop on CP-SAT, which `pip install pyjobshop` brings. Both get one thread.

python bench/cp_sat.py time    at equal time
python bench/cp_sat.py lists   the best priority list, and `plan`, against the proved optimum
"""

import sys
from collections.abc import Iterator
from itertools import pairwise, permutations
from statistics import mean
from typing import Any

import numpy as np
from common import deviation, print_table
from pyjobshop import Model, SolveStatus
from shops import SEED

import pgomea
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.periods import merged
from pgomea.flowshop.tables import tables_for

SECONDS = 2
OVERTAKING = {"parallel": 2, "skips": 0.2, "setups": 40, "families": 3, "due": 0.4, "weights": 5}
UNLIKE = {"parallel": 2, "unlike": 0.3, "lags": 50, "release": 0.2}
SHOPS = {
    "Tardiness": ("tardiness", {"due": 0.4}),
    "Setups, makespan": ("cmax", {"setups": 50}),
    "Blocking, makespan": ("cmax", {"flow": "blocking"}),
    "No-wait, makespan": ("cmax", {"flow": "no-wait"}),
    "Parallel machines, makespan": ("cmax", {"parallel": 3}),
    "Parallel machines, skips, families, weighted tardiness": ("weighted-tardiness", OVERTAKING),
}


def downtime(shop: pgomea.Instance, stage: int, unit: int) -> list[list[int]]:
    return merged([row[2:] for row in shop.downtime or () if row[:2] == (stage, unit)]).tolist()


def model_of(shop: pgomea.Instance, criterion: str) -> Model:
    """Its setups ignore downtime, so no shop here has both."""
    tables, model = tables_for(shop, as_criterion(criterion), for_sequences=True), Model()
    stages = [
        [model.add_machine(breaks=downtime(shop, k, unit)) for unit in range(count)]
        for k, count in enumerate(tables.parallel)
    ]
    tasks: list[dict[int, Any]] = [{} for _ in stages]
    for job, times in enumerate(tables.times.tolist()):
        weight, lags = max(int(tables.per_late[job]), 1), tables.more["lags"][job].tolist()
        model_job = model.add_job(weight, int(tables.release[job]), due_date=int(tables.due[job]))
        route = [k for k in range(len(stages)) if shop.skips is None or not shop.skips[job, k]]
        for k in route:
            tasks[k][job] = model.add_task(
                model_job,
                latest_end=tables.horizon,
                allow_idle=shop.flow == "blocking",
                allow_breaks=shop.downtime is not None and not tables.more["unbroken"][k],
            )
            for unit, machine in enumerate(stages[k]):
                time = times[k] if shop.unit_times[k] is None else shop.unit_times[k][job, unit]
                if time < np.inf:
                    model.add_mode(tasks[k][job], machine, int(time))
        link = model.add_end_before_start if shop.flow == "buffered" else model.add_end_at_start
        for before, after in pairwise(route):
            link(tasks[before][job], tasks[after][job], lags[before])
        if lags[route[-1]]:
            drying = model.add_task(model_job, latest_end=tables.horizon)
            model.add_mode(drying, model.add_machine(), lags[route[-1]])
            link(tasks[route[-1]][job], drying)
    for k, machines in enumerate(stages if shop.setups is not None else []):
        for before, after in permutations(tasks[k], 2):
            needed = int(tables.setups_between(before, after)[k])
            for machine in machines:
                model.add_setup_time(machine, tasks[k][before], tasks[k][after], needed)
    if not tables.hybrid and shop.flow == "buffered":  # the other flows keep the order themselves
        for k in range(1, len(stages)):
            model.add_same_sequence(stages[k - 1][0], stages[k][0])
    if criterion == "cmax":
        model.set_objective(weight_makespan=1)
    else:
        model.set_objective(weight_makespan=0, weight_total_tardiness=1)
    return model


def cp_sat(shop: pgomea.Instance, criterion: str, seconds: float) -> Any:
    # Interleaving lets one thread take turns at all of its searches, the large neighbourhoods too.
    options = {"num_workers": 1, "interleave_search": seconds == SECONDS}
    return model_of(shop, criterion).solve(time_limit=seconds, display=False, **options)


def at_equal_time(n: int, m: int) -> Iterator[list[object]]:
    for name, (criterion, features) in SHOPS.items():
        shops = [pgomea.generate(n, m, seed=SEED + i, **features) for i in range(2)]
        gaps = [
            deviation(
                cp_sat(x, criterion, SECONDS).objective,
                pgomea.solve(x, criterion, time_limit=SECONDS, seed=1).value,
            )
            for x in shops
        ]
        found = [gap for gap in gaps if np.isfinite(gap)]
        yield [name, f"{n}x{m}", f"{len(found)} of {len(gaps)}", mean(found) if found else ""]


def best_lists() -> Iterator[list[object]]:
    for name, (criterion, features) in {
        "2 machines per stage, makespan": ("cmax", {"parallel": 2}),
        "Skips, makespan": ("cmax", {"skips": 0.25}),
        "Both, families, weighted tardiness": ("weighted-tardiness", OVERTAKING),
        "Unlike machines, lags, families": ("weighted-tardiness", OVERTAKING | UNLIKE),
        "Unlike machines, lags, downtime": ("cmax", UNLIKE | {"downtime": 0.3, "unbroken": 0.4}),
    }.items():
        gaps, met = [], 0
        for i, n in enumerate([6, 7, 8] * 4):
            shop = pgomea.generate(n, 3, seed=SEED + i, **features)
            best = pgomea.evaluate(shop, list(permutations(range(n))), criterion).min()
            if (proved := cp_sat(shop, criterion, 5)).status == SolveStatus.OPTIMAL:
                assert pgomea.lower_bound(shop, criterion) <= proved.objective <= best
                gaps.append(deviation(best, proved.objective))
                planned = pgomea.plan(
                    shop, criterion, time_limit=3, target=proved.objective, seed=1
                )
                assert planned.lower_bound <= proved.objective <= planned.value
                met += planned.value == proved.objective
        yield [name, len(gaps), met, gaps.count(0), mean(gaps), max(gaps)]


if __name__ == "__main__":
    if sys.argv[1:] == ["time"]:
        rows = (row for size in [(15, 5), (40, 5)] for row in at_equal_time(*size))
        header = ["Shops", "Size", "With a schedule", "Percent above pgomea"]
        print_table(f"CP-SAT in {SECONDS} s, building its model aside", header, rows)
    elif sys.argv[1:] == ["lists"]:
        header = ["Shops of 6 to 8 jobs", "Proved", "Met by plan", "By the best list"]
        header += ["Its mean percent above", "Most"]
        print_table(
            "plan in 3 s, and the best priority list, against the optimum", header, best_lists()
        )
    else:
        sys.exit(__doc__)
