"""Local search along a front. Each search is endless, and yields after a few milliseconds."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from pgomea.engine._archive import Archive, spans_of
from pgomea.engine._base import BATCH_SIZE
from pgomea.engine._criteria import Criteria
from pgomea.engine.checks import Orders
from pgomea.pareto._neighbours import Neighbours

Weights = NDArray[np.float64]

WALK_HEATS = 0.25, 0.5, 1, 2  # at the start; see Neighbours.walk
WALK_SWEEPS = 16, 32, 64, 128  # rows for each job
COOLING_STEPS = 8
SWAP, INSERTION, REVERSAL = range(3)
LONGEST_RUN = 3  # of items that an insertion moves
CREDIT_MEMORY = 0.98  # per batch


def random_weights(archive: Archive, rng: np.random.Generator) -> Weights:
    """A direction in which to push the front outwards, in the criteria's own units."""
    cuts = np.diff(np.sort(rng.random(archive.k - 1)), prepend=0, append=1)
    weights: Weights = cuts / spans_of(archive.values)
    return weights


def best_member(archive: Archive, weights: Weights) -> int:
    return int((archive.values * weights).sum(axis=1).argmin())


def explore(criteria: Criteria, rng: np.random.Generator, step: int) -> Iterator[None]:
    """Try all neighbours of each new member, and walk off from a member while none is new."""
    neighbours = Neighbours(criteria, rng.bit_generator.random_raw())
    while True:
        if not neighbours.explore(step):
            yield from walk(criteria, rng, step, neighbours)
        yield


def walk(
    criteria: Criteria, rng: np.random.Generator, step: int, neighbours: Neighbours | None = None
) -> Iterator[None]:
    """One cooling of a random weighted sum."""
    archive = criteria.archive
    neighbours = neighbours or Neighbours(criteria, rng.bit_generator.random_raw())
    weights = random_weights(archive, rng)
    start = best_member(archive, weights) if rng.random() < 0.5 else int(rng.integers(archive.size))
    neighbours.start_walk(archive.orders([start])[0], archive.values[start], weights)
    heat, rows = rng.choice(WALK_HEATS), rng.choice(WALK_SWEEPS) * criteria.n // COOLING_STEPS
    at_once = max(step // BATCH_SIZE, 1)
    for left in range(COOLING_STEPS - 1, -1, -1):
        for done in range(0, rows, at_once):
            neighbours.walk(min(at_once, rows - done), heat * left / COOLING_STEPS)
            yield


def mutate(criteria: Criteria, rng: np.random.Generator, length: int, width: int) -> Iterator[None]:
    """Pareto local search by single random moves, for an objective whose calls are dear.

    Kinds of move are drawn as often as they have lately entered the archive. Each starts among
    the first `length` items, which are all that the objective sees.
    """
    archive, entered, tried = criteria.archive, np.ones(3), np.ones(3)
    while True:
        rates = entered / tried
        kinds = rng.choice(3, width, p=0.1 / 3 + 0.9 * rates / rates.sum())
        parents = archive.orders(rng.integers(archive.size, size=width))
        first, second = rng.integers(length, size=width), rng.integers(criteria.n, size=width)
        known = archive.values[:, 0]
        found = criteria.evaluate(moved(parents, kinds, first, second, rng))[:, 0]
        is_new = np.isin(found, np.setdiff1d(archive.values[:, 0], known))
        entered = CREDIT_MEMORY * entered + np.bincount(kinds, is_new, 3) + 1e-3
        tried = CREDIT_MEMORY * tried + np.bincount(kinds, minlength=3) + 1e-3
        yield


def moved(
    orders: Orders, kinds: Orders, first: Orders, second: Orders, rng: np.random.Generator
) -> Orders:
    """Each row after one move between two of its positions."""
    low, high = np.minimum(first, second)[:, None], np.maximum(first, second)[:, None]
    places, kinds = np.arange(orders.shape[1]), kinds[:, None]
    shifts = rng.choice([*range(1, LONGEST_RUN + 1), 1, 1], (len(orders), 1))
    shifts = np.where(first < second, 1, -1)[:, None] * shifts
    rotated = low + (places - low + shifts) % (high - low + 1)
    sources = np.where(kinds == INSERTION, rotated, low + high - places)
    is_end = (places == low) | (places == high)
    is_moved = np.where(kinds == SWAP, is_end, (low <= places) & (places <= high))
    return np.take_along_axis(orders, np.where(is_moved, sources, places), axis=1)
