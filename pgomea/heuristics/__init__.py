"""The thesis's heuristics, as plain functions.

The first argument of each is an instance, or anything that `solve` takes for one. Inside a run it
is the run's `Search`, so each can be handed to `Seeding`, `Prior` or `LocalSearch` as it is, or
with options through `functools.partial`.

Those that compare orders take a `criterion` when on their own, by default "tft". `beam`, `cds`,
`lr` and `rz_seeds` return several orders, as rows.
"""

from pgomea.engine.pickles import publish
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
publish(__name__)
