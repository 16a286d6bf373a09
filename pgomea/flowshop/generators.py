"""Random instances, uniform or with the structure of a real shop."""

from collections.abc import Sequence

import numpy as np

from pgomea.engine import checks
from pgomea.engine.execute import Seed, checked_seed
from pgomea.flowshop.benchmarks import MODULUS, taillard_times
from pgomea.flowshop.features import FlowName
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.random_features import (
    with_random_dates,
    with_random_features,
    with_random_line,
)
from pgomea.flowshop.times import Times, check_size

KINDS = ("taillard", "job", "machine", "mixed", "watson-job", "watson-machine", "watson-mixed")
# In Taillard's generator, seed k draws k times the numbers of seed 1, so the instances of small
# seeds would resemble each other. His own all lie in this range.
TAILLARD_SEEDS = range(10**7, MODULUS)


def generate(
    n_jobs: int,
    n_machines: int,
    kind: str = "taillard",
    *,
    alpha: float | None = None,
    low: int = 1,
    high: int = 99,
    seed: Seed = None,
    due: float | tuple[float, float] | None = None,
    release: float | None = None,
    weights: int | None = None,
    setups: int | None = None,
    families: int | None = None,
    flow: FlowName = "buffered",
    parallel: int | Sequence[int] | None = None,
    skips: float | None = None,
    unlike: float | None = None,
    lags: int | None = None,
    downtime: float | None = None,
    unbroken: float | None = None,
) -> Instance:
    """Make a random instance with whole processing times. Its name records the seed.

    Parameters
    ----------
    n_jobs, n_machines
        The size of the instance.
    kind
        How the times are drawn. "taillard" draws them uniformly with Taillard's (1993) generator,
        so that his seeds give his instances. "job", "machine" and "mixed" make the times of one
        job, of one machine or of both alike, as in Appendix A of the thesis. "watson-job",
        "watson-machine" and "watson-mixed" do so as Watson et al. (2002) describe, which gives
        their distributions but not their files.
    alpha
        How strongly the times are correlated, from 0 to 1. The default is 0.5.
    low, high
        The shortest and the longest processing time.
    seed
        As for `solve`. For the kind "taillard", a seed below ten million is scrambled first.
    due
        Adds due dates. Give the tardiness factor T, or a pair of T and the range R, which is 0.6 by
        default. Due dates are drawn from 1 - T - R/2 to 1 - T + R/2 times a lower bound on the
        makespan, as Vallada, Ruiz and Minella (2008) do.
    release
        Adds release times, from 0 up to this share of that lower bound.
    weights
        Adds weights, up to this one.
    setups
        Adds setup times, up to this length. Each machine has its own.
    families
        The number of families. Jobs of one family follow each other without a setup.
    flow, parallel
        As for `Instance`. One number of parallel machines serves for all stages.
    skips
        The probability that a job skips a stage. Each job keeps at least one stage.
    unlike
        Makes each parallel machine up to 1.5 times as slow. This is the probability that it cannot
        run a job. Each job keeps at least one machine of each stage.
    lags
        Adds a lag after each operation, up to this length.
    downtime
        Adds two periods for each machine, which together take up to this share of the lower bound.
    unbroken
        The probability that a stage's operations may not pause.
    """
    shape = checks.whole("n_jobs", n_jobs), checks.whole("n_machines", n_machines)
    check_size(*shape)
    kind, seed = checks.choice("kind", kind, KINDS), checked_seed(seed)
    low = checks.whole("low", low, 0, 10**9)
    high = checks.whole("high", high, low, 10**9)
    rng = np.random.default_rng(seed)
    if kind == "taillard":
        if alpha is not None:
            raise ValueError("kind 'taillard' has no correlation; drop alpha, or choose a kind")
        scrambled = int(rng.integers(1, MODULUS))
        times = taillard_times(*shape, seed if seed in TAILLARD_SEEDS else scrambled, low, high)
    else:
        alpha = checks.number("alpha", 0.5 if alpha is None else alpha, 0, 1)
        draw = _watson if kind.startswith("watson") else _appendix_a
        times = draw(rng, shape, kind.split("-")[-1], alpha, low, high)
        kind += f"-{alpha:g}"
    if parallel is not None and np.ndim(parallel) == 0:
        parallel = [checks.whole("parallel", parallel, 1, checks.MAX_ITEMS)] * shape[1]
    name = f"{kind}-{shape[0]}x{shape[1]}-{seed}"
    shop = Instance(times, name, flow=flow, parallel=parallel)
    shop = with_random_features(shop, seed, weights, setups, families, skips)
    shop = with_random_line(shop, seed, unlike, lags, unbroken)
    return with_random_dates(shop, seed, due, release, downtime)


def _appendix_a(
    rng: "np.random.Generator", shape: tuple[int, int], kind: str, alpha: float, low: int, high: int
) -> Times:
    def fractions(by: str) -> Times:
        """Each job, or each machine, draws from its own part of [0, 1)."""
        return alpha * rng.random(_one_per(by, shape)) + (1 - alpha) * rng.random(shape)

    times = np.minimum(low + (high + 1 - low) * fractions(kind), high).astype(np.int64)
    if kind == "mixed":
        ranks = fractions("job").argsort(axis=0).argsort(axis=0)
        times = np.take_along_axis(np.sort(times, axis=0), ranks, axis=0)
    return np.asarray(times)


def _watson(
    rng: "np.random.Generator", shape: tuple[int, int], kind: str, alpha: float, low: int, high: int
) -> Times:
    width = round(alpha * (high - low))
    start = rng.integers(low, high - width, endpoint=True)
    means = rng.integers(start, start + width, _one_per(kind, shape), endpoint=True)
    half_widths = rng.integers(1, 5, means.shape, endpoint=True)
    if kind == "mixed":
        offsets = np.rint(2 * half_widths * rng.random((shape[0], 1))).astype(np.int64)
    else:
        offsets = rng.integers(0, 2 * half_widths, shape, endpoint=True)
    return np.asarray(np.clip(means - half_widths + offsets, low, high))


def _one_per(kind: str, shape: tuple[int, int]) -> tuple[int, int]:
    return (shape[0], 1) if kind == "job" else (1, shape[1])
