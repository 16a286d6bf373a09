"""The values from which deviations are measured."""

import math
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from pgomea.engine import checks
from pgomea.experiments.observations import Floats, Observations
from pgomea.flowshop.criteria import NAMES, as_criterion
from pgomea.flowshop.files import cells, delimited, source

Given = dict[tuple[str, str], float]  # by instance and criterion


def reference_values(data: Observations, reference: Any) -> tuple[Floats, str]:
    """The values by criterion and instance, and what to call them."""
    plan = data.plan
    found = np.fmin.reduce(data.values, axis=(1, 3, 4))
    if reference == "found":
        return found, "the best values found"
    if reference is None or reference == "best-known":
        name = "the best-known values"
        table = [[x.best_known[goal] for x in plan.instances] for goal in plan.criteria]
    else:
        name, given = "the given values", _given(reference, plan.criteria)
        table = [[given.get((x.name, goal)) for x in plan.instances] for goal in plan.criteria]
    values = np.array(table, np.float64)
    lacking = np.isnan(values)
    if lacking.any() and reference is not None:
        goal, case = np.argwhere(lacking)[0]
        raise ValueError(
            f"{name} have no {plan.criteria[goal]} for {plan.instances[case].name}; "
            "give one, or use the reference 'found'"
        )
    if lacking.any():
        name = "the best values found" if lacking.all() else f"{name}, or else the best found"
    return np.where(lacking, found, values), name


def _given(reference: Any, criteria: list[str]) -> Given:
    if isinstance(reference, str | os.PathLike):
        with checks.within(os.fspath(reference)):
            return _from_csv(os.fspath(reference))
    if not isinstance(reference, Mapping):
        raise TypeError(
            "reference must be 'best-known', 'found', a CSV file or a dict, "
            f"not {checks.shown(reference)}"
        )
    given: Given = {}
    for name, entry in reference.items():
        if not isinstance(entry, Mapping) and len(criteria) > 1:
            raise ValueError(f"the reference of {name} needs a value for each criterion, in a dict")
        for goal, value in (entry if isinstance(entry, Mapping) else {criteria[0]: entry}).items():
            given[name, as_criterion(goal)] = checks.number(f"the reference of {name}", value, 0)
    return given


def _from_csv(path: str) -> Given:
    """Names in the first column, and a column headed by each criterion. A cell may be empty."""
    lines = delimited.split_lines(source.decode(source.load(path), None, []))
    separator = delimited.find_separator(lines)
    split = (
        delimited.records(lines, separator, [])
        if separator.strip(" ")
        else delimited.spaced_rows(lines)
    )
    rows = list(delimited.trimmed(split))
    while rows and not any(cell.lower() in NAMES for cell in rows[0].cells):
        del rows[0]  # a title
    if not rows:
        raise ValueError("it needs a header such as name,tft,cmax")
    header, *body = rows
    names = min((next(i for i, x in enumerate(row.cells) if x) for row in rows), default=0)
    given: Given = {}
    for column, title in enumerate(header.cells):
        if title.lower() in NAMES:
            filled = [row for row in body if any(row.cells[column : column + 1])]
            for row, [value] in zip(
                filled, cells.times(filled, [column], separator, []), strict=True
            ):
                key = cells.label(row.cells[names]), NAMES[title.lower()]
                if not math.isclose(given.setdefault(key, value), value):
                    raise ValueError(f"line {row.line} gives {key[0]} a second {key[1]}")
    return given
