"""Run scalar_shops.cpp on a shop with whole times, whose machines are all free at the start."""

import subprocess

import numpy as np
from common import compiled

import pgomea
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.dispatching import rule_for
from pgomea.flowshop.features import FLOWS
from pgomea.flowshop.tables import tables_for

HYBRID, FIRST_COME = 3, 4  # as in its enum Flow


def shop_text(shop: pgomea.Instance, criterion: str, first_come: bool) -> str:
    tables, (n, m) = tables_for(shop, as_criterion(criterion)), shop.times.shape
    count, setups = 0, np.zeros(0, int)
    if tables.setups is not None:
        count = tables.setups.shape[-1]
        setups = np.zeros((count + 1, count + 1, m + 1), int)
        setups[:-1, :-1, :-1] = tables.setups.transpose(1, 2, 0)
    flow = FLOWS.index(shop.flow)
    if tables.hybrid:
        flow = FIRST_COME if first_come else HYBRID
    due = np.where(tables.per_flow > 0, tables.release, tables.due)  # flowtime as a tardiness
    skips = np.zeros((n, m), int) if tables.skips is None else tables.skips.astype(int)
    arrays = [tables.times, due, tables.per_late + tables.per_flow, tables.release]
    arrays += [np.append(tables.families, count), setups, *rule_for(tables), skips]
    numbers = [n, m, flow, tables.per_makespan, count + 1]
    return " ".join(map(str, numbers + [x for a in arrays for x in (a.size, *a.ravel().tolist())]))


def scalar(
    task: str,
    shop: pgomea.Instance,
    criterion: str,
    seconds: float,
    seed: int = 1,
    first_come: bool = False,
) -> list[float]:
    """The last two numbers that it prints."""
    command = [str(compiled("scalar_shops")), task, str(seconds), str(seed)]
    text = shop_text(shop, criterion, first_come)
    output = subprocess.run(command, input=text, text=True, capture_output=True, check=True)
    return list(map(float, output.stdout.split()[-2:]))
