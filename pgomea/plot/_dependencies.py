"""A dependency matrix, under its linkage tree."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike, NDArray

from pgomea.engine.checks import shown
from pgomea.gomea.population import flattened, listed_subsets
from pgomea.plot._common import LITERAL, axes, names, points, stride

# The tree's height, as a share of the matrix's.
TREE = 0.25
ROUNDING = 1e-6  # how far 32-bit floats may stray outside 0 to 1


def dependencies(
    matrix: ArrayLike,
    ax: Axes | None = None,
    *,
    labels: Sequence[object] | None = None,
    subsets: Iterable[Iterable[Any]] | None = None,
) -> Axes:
    """Plot a matrix of dependencies, under the linkage tree that pGOMEA would build from it.

    The jobs are shown in the order of the tree, which is built by average linkage (UPGMA).

    Parameters
    ----------
    matrix
        An n x n matrix of values from 0, for independent jobs, to 1. The diagonal is ignored, and
        the tree uses the mean of `matrix[i, j]` and `matrix[j, i]`.
    ax
        The axes to draw on. By default a new figure is made.
    labels
        The jobs' names, such as `instance.jobs`.
    subsets
        The tree to draw instead, such as `Population.subsets`. Of any two subsets that share a job,
        one must contain the other.
    """
    values = _checked(matrix)
    n = len(values)
    if labels is not None and len(labels) != n:
        raise ValueError(f"labels has {len(labels)} names, but the matrix has {n} jobs")
    leaves, branches = _tree(values) if subsets is None else _given_tree(values, subsets)
    side = min(max(6, 0.11 * n), 12)
    ax = axes(ax, (side + 1.2, side * (1 + TREE)))

    np.fill_diagonal(values, np.nan)
    in_tree_order = values[np.ix_(leaves, leaves)]
    image = ax.imshow(in_tree_order, "Blues", vmin=0, aspect="auto", interpolation="nearest")
    # The tree shares the axes, above row 0, so that the two stay aligned at any size.
    tallest = max(branches[..., 1].max(initial=0), ROUNDING)
    branches[..., 1] = -0.5 - branches[..., 1] * (0.97 * TREE * n / tallest)
    ax.add_collection(LineCollection(list(branches), colors="0.25", linewidths=0.8), autolim=False)
    ax.set_ylim(n - 0.5, -0.5 - TREE * n)
    ax.spines[:].set_visible(False)
    ax.figure.colorbar(image, ax.inset_axes((1.03, 0, 0.03, 1 / (1 + TREE))), label="Dependency")

    width, height = points(ax)
    room, jobs = min(width, height / (1 + TREE)), names(labels, n)
    size = min(max(room / n / 1.2, 5.5), 10)
    ticks = range(0, n, stride(n, room, size))
    named = [jobs[leaves[tick]] for tick in ticks]
    upright = 0.7 * size * max(map(len, named)) > room / n
    ax.set_xticks(ticks, named, size=size, rotation=90 if upright else 0, **LITERAL)
    ax.set_yticks(ticks, named, size=size, **LITERAL)
    ax.tick_params(length=0)
    ax.set_xlabel("Job")
    return ax


def _checked(matrix: ArrayLike) -> NDArray[np.float64]:
    try:
        values = np.array(matrix, np.float64)
    except (TypeError, ValueError):
        raise TypeError(f"matrix must be a table of numbers, not {shown(matrix)}") from None
    if values.ndim != 2 or not 0 < len(values) == values.shape[1]:
        raise ValueError(f"matrix must be n x n, not of shape {values.shape}")
    np.fill_diagonal(values, 1)
    outside = ~((values >= -ROUNDING) & (values <= 1 + ROUNDING))
    if outside.any():
        i, j = np.argwhere(outside)[0]
        raise ValueError(f"matrix[{i}, {j}] is {values[i, j]}; dependencies are from 0 to 1")
    return values.clip(0, 1)


def _tree(values: NDArray[np.float64]) -> tuple[list[int], NDArray[np.float64]]:
    """The leaves from left to right, and each merge as four points (leaf position, distance)."""
    from scipy.cluster import hierarchy

    n = len(values)
    if n == 1:
        return [0], np.empty((0, 4, 2))
    distances = 1 - (values + values.T)[np.triu_indices(n, 1)] / 2
    merges = hierarchy.linkage(distances, "average")
    leaves = hierarchy.leaves_list(merges)
    # SciPy's own dendrogram recurses, and fails on the deep trees of many jobs.
    x, y = np.argsort(leaves).tolist(), [0.0] * n
    branches = []
    for first, second, height, _ in merges:
        a, b = int(first), int(second)
        branches.append([(x[a], y[a]), (x[a], height), (x[b], height), (x[b], y[b])])
        x.append((x[a] + x[b]) / 2)
        y.append(height)
    return leaves.tolist(), np.array(branches, np.float64)


def _given_tree(values: NDArray[np.float64], given: Any) -> tuple[list[int], NDArray[np.float64]]:
    """As `_tree`. A subset is the higher, the less the parts that it joins depend on each other."""
    n, subsets = len(values), listed_subsets("subsets", given)
    flattened("subsets", subsets, n)
    # A part is a subset that no larger one has taken in yet. It goes by its first leaf.
    part_of, leaves_of = np.arange(n), {job: [job] for job in range(n)}
    # Heights start just above the strongest pair, or weak dependencies would give a flat tree.
    ground = 1.1 * np.triu((values + values.T) / 2, 1).max() + ROUNDING
    joins = []
    for subset in sorted(subsets, key=len):
        parts = [leaves_of.pop(part) for part in np.unique(part_of[subset]).tolist()]
        joined = [job for part in parts for job in part]
        if len(joined) > len(subset):
            raise ValueError(
                f"subsets form no tree: {shown(subset.tolist())} has only a part of another subset"
            )
        if len(parts) > 1:
            apart = part_of[joined, None] != part_of[joined]
            distance = ground - values[np.ix_(joined, joined)][apart].mean()
            joins.append(([part[0] for part in parts], distance))
        leaves_of[joined[0]], part_of[joined] = joined, joined[0]
    leaves = [job for part in sorted(leaves_of) for job in leaves_of[part]]
    x, y = np.argsort(leaves).astype(float), np.zeros(n)
    branches = []
    for (first, *others), distance in joins:
        height = max(distance, y[[first, *others]].max())
        for other in others:
            branches.append(
                [(x[first], y[first]), (x[first], height), (x[other], height), (x[other], y[other])]
            )
        x[first], y[first] = x[[first, *others]].mean(), height
    return leaves, np.array(branches, np.float64).reshape(-1, 4, 2)
