"""Dominance, by its definition."""

import numpy as np


def front_of(points):
    """Sorted, and each once."""
    rest, found = np.unique(points, axis=0), []
    while len(rest):
        found.append(rest[0].tolist())
        rest = rest[(rest < rest[0]).any(axis=1)]
    return found
