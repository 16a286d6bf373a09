"""Taillard's (1993) 120 instances, regenerated from their seeds."""

import os
import re
from functools import cache
from typing import NamedTuple

import numpy as np

from pgomea.engine import checks
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.times import Times

MODULUS = 2**31 - 1
NAME = re.compile(r"ta([0-9]{1,3})", re.IGNORECASE)


class Benchmark(NamedTuple):
    n_jobs: int
    n_machines: int
    seed: int
    best: dict[str, int]  # by criterion


@cache
def table() -> list[Benchmark]:
    with open(os.path.join(os.path.dirname(__file__), "taillard.csv"), encoding="utf-8") as file:
        rows = [list(map(int, line.split(",")[1:])) for line in file if line.startswith("ta")]
    return [Benchmark(n, m, seed, {"cmax": cmax, "tft": tft}) for n, m, seed, cmax, tft in rows]


def taillard_times(n_jobs: int, n_machines: int, seed: int, low: int = 1, high: int = 99) -> Times:
    """His generator, `seed = 16807 * seed mod (2**31 - 1)`, drawn machine by machine."""
    states = np.array([16807 * seed % MODULUS], np.int64)
    while len(states) < n_jobs * n_machines:
        states = np.append(states, states * pow(16807, len(states), MODULUS) % MODULUS)
    times = low + (high + 1 - low) * states[: n_jobs * n_machines] // MODULUS
    return times.reshape(n_machines, n_jobs).T


def taillard(which: int | str) -> Instance:
    """Return one of Taillard's (1993) benchmark instances.

    `which` is its number from 1 to 120, or a name such as "ta051".
    """
    if isinstance(which, str):
        match = NAME.fullmatch(which.strip())
        if match is None or not 1 <= int(match[1]) <= 120:
            raise ValueError(f"unknown benchmark {which!r}; the names are ta001 to ta120")
        which = int(match[1])
    number = checks.whole("the number of a Taillard instance", which, 1, 120)
    return Instance(taillard_times(*table()[number - 1][:3]), name=f"ta{number:03}")


def find(instance: Instance) -> Benchmark | None:
    """The benchmark that has these times, whatever the instance's name."""
    for benchmark in table():
        if benchmark[:2] == instance.times.shape and np.array_equal(
            taillard_times(*benchmark[:3]), instance.times
        ):
            return benchmark
    return None
