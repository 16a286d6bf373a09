"""Dispatch rules: orders that cost no more than a sort, for shops with features."""

import math

import numpy as np

from pgomea.engine.checks import Orders
from pgomea.flowshop.tables import Tables
from pgomea.flowshop.times import Times


def rule_orders(tables: Tables) -> Orders:
    """The orders of the classic rules, and of blends between them. The first is by due date."""
    times = tables.times / tables.parallel
    n, m = times.shape
    loads = times.sum(axis=0)
    lengths = (times * (loads / max(loads.sum(), 1e-300))).sum(axis=1)
    weights = tables.per_flow + tables.per_late + tables.per_tardy / max(lengths.mean(), 1e-300)
    keys = [
        tables.due,
        tables.due - tables.times.sum(axis=1),  # least slack
        lengths / np.maximum(weights, 1e-9 * weights.max() or 1),  # Smith's rule
        (times * np.linspace(1, -1, m)).sum(axis=1),  # Palmer's rule
    ]
    moments = [_ranks(key) * loads.max() / n for key in keys]
    moments += [share * moments[0] + (1 - share) * moments[2] for share in (0.8, 0.6, 0.4)]
    moments = [np.maximum(x, tables.release) + x / n for x in moments]
    orders = [np.argsort(x, kind="stable") for x in [*moments, tables.release + moments[0] / n]]
    if tables.has_batches:
        orders += [_in_batches(tables, x, count) for x in orders[:5] for count in (1, 2, 4)]
    return np.array(orders)


def _ranks(key: Times) -> Times:
    return np.argsort(np.argsort(key, kind="stable"))


def _in_batches(tables: Tables, order: Times, periods: int) -> Times:
    """Cut the order into periods, and within each put the jobs of a family together."""
    places = np.arange(len(order))
    period = places // math.ceil(len(order) / periods)
    labels = tables.families[order] * periods + period
    batches = np.unique(labels, return_inverse=True)[1]
    middles = np.bincount(batches, places) / np.bincount(batches)
    return order[np.lexsort((batches, middles[batches]))]
