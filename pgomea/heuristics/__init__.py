"""Heuristics that build orders, improve them, or say which jobs belong together.

The first argument of each, `problem`, is an instance or anything else that `solve` takes for one.
It may also be the `Search` of a run, so each function can be handed to `Seeding`, `Prior` or
`LocalSearch` as it is, or with options through `functools.partial`.

Those that compare orders take a `criterion`, which is "tft" by default. Inside a run, they use the
run's criterion and seed. Those that take an `order` return one that is no worse. `beam`, `cds`,
`lr` and `rz_seeds` return several orders, as the rows of an array.

There are n jobs and m machines. Numbers of sections, equations and algorithms are the thesis's.
"""

from pgomea.engine import pickles as _pickles
from pgomea.heuristics.constructive import cds, johnson, lr, neh, palmer, ra, rz, rz_seeds
from pgomea.heuristics.dependencies import (
    palmer_dependencies,
    population_dependencies,
    rz_dependencies,
)
from pgomea.heuristics.improvement import (
    bpe,
    fpe,
    insertion,
    model_swap,
    racs,
    raes,
    reversal,
    rz_ls,
    suliman,
    swap,
    swap_then_insert,
)
from pgomea.heuristics.informed import cut_and_repair, ho_chang, neh_insertion, random_swaps
from pgomea.heuristics.seeds import beam

__all__ = [
    "beam",
    "bpe",
    "cds",
    "cut_and_repair",
    "fpe",
    "ho_chang",
    "insertion",
    "johnson",
    "lr",
    "model_swap",
    "neh",
    "neh_insertion",
    "palmer",
    "palmer_dependencies",
    "population_dependencies",
    "ra",
    "racs",
    "raes",
    "random_swaps",
    "reversal",
    "rz",
    "rz_dependencies",
    "rz_ls",
    "rz_seeds",
    "suliman",
    "swap",
    "swap_then_insert",
]
_pickles.publish(__name__)
