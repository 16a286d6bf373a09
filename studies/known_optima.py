"""The problems of 11-fundamentals.toml. Each takes a batch of orders, and its optimum is 0."""

from functools import cache

import numpy as np

BLOCK = 4  # items; larger traps need millions of evaluations
PAIRS = BLOCK * (BLOCK - 1) // 2


@cache
def blocks_of(n):
    """The items in rows, shuffled so that their numbers tell nothing."""
    return np.random.default_rng(n).permutation(n).reshape(-1, BLOCK)


@cache
def pairs_of(count):
    return np.triu_indices(count, 1)


def places_of(orders):
    """By item of a block, block and order. NumPy is fastest with the orders last."""
    return np.argsort(orders).astype(np.int16).T[blocks_of(orders.shape[1]).T]


def inversions(places):
    """The number of pairs that are out of order, along the first axis."""
    first, second = pairs_of(len(places))
    return (places[first] > places[second]).sum(axis=0)


def sorting(orders):
    """Every pair counts, and single moves lead straight to the optimum."""
    return inversions(places_of(orders).reshape(-1, len(orders)))


def trap(orders):
    """Only the order within a block counts, and single moves lead to its reverse."""
    wrong = inversions(places_of(orders))
    return np.where(wrong == 0, 0, 1 + PAIRS - wrong).sum(axis=0)


def gathering(orders):
    """Only nearness counts: the number of strangers between the items of each block."""
    return (np.ptp(places_of(orders), axis=0) + 1 - BLOCK).sum(axis=0)


def noisy_blocks(search, noise=0.0):
    """A prior of 1 within a block and 0 elsewhere, mixed with this share of uniform noise."""
    truth = np.zeros((search.n, search.n))
    for block in blocks_of(search.n):
        truth[np.ix_(block, block)] = 1
    draws = np.triu(search.rng.random(truth.shape), 1)
    return (1 - noise) * truth + noise * (draws + draws.T)


def true_blocks(orders, values):
    """The model that knows the answer: each block, and each item alone."""
    blocks = blocks_of(orders.shape[1])
    return [*blocks, *blocks.reshape(-1, 1)]
