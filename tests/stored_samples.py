"""A sample of everything that users store. `python stored_samples.py NEW_FOLDER` writes them."""

import contextlib
import hashlib
import json
import lzma
import pickle
import sys
from pathlib import Path

import numpy as np

import pgomea
from pgomea import experiments, heuristics
from pgomea.cli import main
from pgomea.kernels import Kernels

TIMES = [[40, 30.5, 20], [10, 50, 30], [30, 20, 60], [20, 40, 10]]
LABELS = {"jobs": ["A", "B 2", "Ç", "D"], "machines": ["Saw", "Paint", "Pack"]}
BY_JOB = {"due": [90, None, 140, 100], "release": [0, 20, 0, 10], "weights": [3, 1, 2, 0.5]}
STAGES = {"parallel": [1, 2, 1], "skips": np.arange(12).reshape(4, 3) == 4}
SETUPS = {
    "families": [0, 1, 0, 1],
    "setups": [[[0, 20], [10, 0]], [[1, 5], [15, 2]], [[0, 3], [4, 0]]],
    "first_setups": [[5, 6], [0, 7], [1, 2]],
    "available": [0, 45, 15],
}
CALENDAR = pgomea.Calendar(
    "2027-03-25 14:00", "minutes", "Mon-Fri 08:00-12:00,12:30-16:00", "2027-03-26"
)
# No shop can have both parallel machines and a flow, so it takes two to have every feature.
SHOPS = {
    "hybrid": CALENDAR.dated(
        pgomea.Instance(TIMES, "hybrid", **LABELS, **BY_JOB, **SETUPS, **STAGES)
    ),
    "blocking": CALENDAR.dated(
        pgomea.Instance(TIMES, "blocking", **LABELS, **BY_JOB, **SETUPS, flow="blocking")
    ),
    "plain": pgomea.Instance(TIMES, "plain", **LABELS),
}
INSTANCE_FILES = {f"{name}.json": shop for name, shop in SHOPS.items()} | {
    "labels.txt": SHOPS["plain"],
    "labels.pairs": SHOPS["plain"],
    "plain.csv": SHOPS["plain"],
    "features.csv": pgomea.Instance(
        np.where(STAGES["skips"], 0, TIMES), **LABELS, **BY_JOB, **STAGES
    ),
    "table-1.csv": pgomea.Instance(TIMES, jobs=["A", " B", "C", "Total"]),
    "table-2.csv": pgomea.Instance(TIMES, machines=["=Saw", "x;=1", "Due"]),
}
ORDER = [2, 0, 3, 1]
CRITERION = "cmax+10*weighted-tardiness"
MEASURES = ["rpd", "arpd", "mrpd", "amrpd", "excess", "bound-gap", "evaluations", "seconds", "hit"]
MEASURES += ["improvement"]
STUDY = """\
version = 1
instances = [
    "ta001",
    "blocking.json",
    { generate = "job", size = "6x3", alpha = 0.4, count = 1, seed = 2, due = 0.4 },
]
criterion = ["tft", "cmax"]
seeds = [1, 7]
budget = { evaluations = 300, by_size = { 6x3 = 0.5 } }

[methods.gomea]
statistics = true
then = ["swap"]

[methods.greedy]
method = "ig"
sweep.removed = [2, 3]
"""


def settings():
    """By class. No option has its default, which would hide that the option was lost."""
    seeding = pgomea.Seeding(heuristics.lr, count=2, improver=heuristics.swap, proportion=0.3)
    prior = pgomea.Prior(
        heuristics.palmer_dependencies, weight=2, cooling=0.5, population_weight=0.5
    )
    search = pgomea.LocalSearch(
        heuristics.swap, probability=0.5, depth=2, every=3, trigger="always"
    )
    flags = {"ordering": False, "reencoding": False, "forced_improvement": False}
    return [
        pgomea.Auto(max_memory=10**8),
        pgomea.Beam(max_memory=10**8),
        pgomea.Construct(heuristics.neh),
        pgomea.Gomea(seeding=seeding, prior=prior, local_search=search, statistics=True, **flags),
        pgomea.Gomea(model="random", transfer="edges", population_size=8),
        pgomea.Gomea(proximity=False, rescaling=0.2),
        pgomea.InformedGomea(max_seeds=3),
        pgomea.IteratedGreedy(removed=3, temperature=0.2, from_best=True),
        pgomea.Mrsils(pool_size=3),
        pgomea.Substructural(population=heuristics.lr, singletons=True),
        pgomea.Substructural(dependencies=heuristics.palmer_dependencies),
        pgomea.Vns4(shake=5),
        pgomea.Seeding(heuristics.neh, elitist=True),
        seeding,
        prior,
        search,
        experiments.Budget(evaluations=[5, 9], by_alpha=True, by_size={"20x5": 2}),
        experiments.Budget(seconds=2),
        experiments.Budget(ms_per_operation=3),
        experiments.Summary(1, 2, 3, ["ValueError: no"]),
        experiments.Sweep("ig", "removed", [2, 3]),
        experiments.Then("neh", [heuristics.swap]),
    ]


def records():
    return [
        CALENDAR,
        *SHOPS.values(),
        pgomea.Improvement(0.5, 10, 7, "mixing"),
        pgomea.Generation(16, 1, 200, 7, 8.5, 0.1, 0.2, 0.3, 0.4),
        *pgomea.StopReason,
    ]


def facts_of(result):
    """All that a result says, but for the seconds."""
    return {
        "order": result.order.tolist(),
        "value": result.value,
        "evaluations": result.evaluations,
        "seed": result.seed,
        "stop_reason": result.stop_reason,
        "lower_bound": result.lower_bound,
        "history": [list(x[1:]) for x in result.history],
        "generations": [list(x[:4]) for x in result.generations],
    }


N_ITEMS = 8  # an optimizer remembers the orders that it has seen, so more would take more room
COSTS = np.arange(N_ITEMS**2).reshape(N_ITEMS, N_ITEMS) ** 2 % 97


def costs_of(orders):
    """A quadratic assignment problem."""
    return (COSTS[orders[:, :, None], orders[:, None, :]] * COSTS.T).sum(axis=(1, 2))


def future_of(optimizer):
    """A digest of all that it asks for, until well into the rounds after the present one."""
    digest = hashlib.sha256()
    for _ in range(1000):
        orders = optimizer.ask()
        digest.update(str(orders.tolist()).encode())
        optimizer.tell(costs_of(orders))
    return {"asked": digest.hexdigest(), **facts_of(optimizer.result)}


def optimizers():
    """One in each phase. Only writing needs this, so it alone looks inside an optimizer."""

    def until(reached, costs=costs_of, after=0, **options):
        optimizer = pgomea.Optimizer(N_ITEMS, seed=1, **options)
        for batch in range(10_000):
            optimizer.tell(costs(optimizer.ask()))
            if batch >= after and reached(optimizer._exchange.search):
                return optimizer
        raise AssertionError("the phase never came")

    def asked(optimizer):
        optimizer.ask()
        return optimizer

    def mixing(search):
        return search.mixer is not None and search.mixing_left > 0

    def fractions_or_inf(orders):
        return np.where(orders[:, 0] == 3, np.inf, costs_of(orders) + 0.5)

    initial = [np.roll(np.arange(N_ITEMS), x) for x in range(5)]
    prior = pgomea.Prior(np.minimum(COSTS, COSTS.T) / 100, weight=2)
    gomea = pgomea.Gomea(seeding=pgomea.Seeding(initial), prior=prior, statistics=True)
    return {
        "fresh": pgomea.Optimizer(N_ITEMS, seed=1),
        "asked": asked(pgomea.Optimizer(N_ITEMS, seed=1)),
        "initial": until(lambda _: True, initial=initial, batch_size=2),
        "opening": until(lambda x: x.round.progress > 0.5),
        "founding": until(lambda x: x.round.elite_size and x.round.progress > 0.3),
        "founding-asked": asked(until(lambda x: x.elite and x.mixer is None)),
        "quenching": until(lambda x: x.round.elite_size and x.round.quench < 0.5),
        "mixing": until(mixing),
        "mixing-asked": asked(until(lambda x: mixing(x) and x.failed_mixings > 1)),
        "offspring": until(lambda x: x.receiver is not None and x.round.progress > 0.3),
        "repeated": until(lambda x: x.repeated and mixing(x)),
        "planned": until(mixing, planned_evaluations=5000, batch_size=8),
        "past-the-plan": until(lambda x: x.budget.evaluations > 300, planned_evaluations=200),
        "fractions": until(mixing, fractions_or_inf),
        "gomea": asked(until(lambda _: True, method=gomea, after=200)),
    }


def write_plans(name, folder):
    shop = SHOPS[name]
    for suffix in "json", "csv", "xlsx":
        pgomea.Schedule(shop, ORDER).write(folder / f"{name}-plan.{suffix}")


def write_output(path, *arguments):
    with open(path, "w", encoding="utf-8") as file, contextlib.redirect_stdout(file):
        assert main(list(arguments)) == 0


def write_pickle(name, thing):
    Path(f"{name}.pickle.xz").write_bytes(lzma.compress(pickle.dumps(thing)))


def write_all():
    for name, shop in INSTANCE_FILES.items():
        pgomea.write(shop, name)
    for name in SHOPS:
        write_plans(name, Path())
        criterion = "tft" if name == "plain" else CRITERION
        options = ["--criterion", criterion, "--seed", "1", "--workers", "1", "--json"]
        write_output(f"{name}-result.json", "solve", f"{name}.json", *options)
    assert main(["template", "template.xlsx"]) == 0
    pgomea.write(pgomea.read("template.xlsx"), "template.json")

    Path("study.toml").write_text(STUDY)
    study = experiments.read_study("study.toml")
    assert not experiments.run(study, "study.db", processes=1).failed
    report = experiments.Report("study.db")
    limits = {"method": pgomea.Gomea(statistics=True), "max_evaluations": 2000, "seed": 1}
    results = {
        "shop": pgomea.solve(SHOPS["hybrid"], CRITERION, **limits),
        "function": pgomea.minimize(lambda x: costs_of(x[None])[0], N_ITEMS, **limits),
    }
    things = {
        "settings": settings(),
        "records": records(),
        "results": results,
        "schedule": pgomea.Schedule(SHOPS["hybrid"], ORDER),
        "kernels": Kernels(SHOPS["blocking"], CRITERION),
        "errors": [x("no") for x in (pgomea.ReadError, pgomea.ReadError.MissingFile)],
        "warning": pgomea.ReadWarning("maybe"),
        "study": study,
        "report": report,
    }
    running = optimizers()
    write_pickle("things", things)
    write_pickle("optimizers", running)
    expected = {
        "results": {name: facts_of(x) for name, x in results.items()},
        "tables": {measure: report.table(measure) for measure in MEASURES},
        "futures": {name: future_of(x) for name, x in running.items()},
    }
    lines = (f"{json.dumps(key)}: {json.dumps(x)}" for key, x in expected.items())
    Path("expected.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir()
    with contextlib.chdir(sys.argv[1]):
        write_all()
