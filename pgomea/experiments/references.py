"""The values from which deviations are measured."""

import math
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from pgomea.engine import checks
from pgomea.experiments.databases import refuse_database
from pgomea.experiments.observations import Floats, Observations
from pgomea.experiments.plan import OBJECTIVE, criterion_name
from pgomea.files import cells, delimited, loading
from pgomea.files.parsed import Row, warn

NAME_TITLES = ("name", "instance")
Given = dict[tuple[str, str], float]  # by instance and criterion


def reference_values(data: Observations, reference: Any) -> tuple[Floats, str]:
    """The values by criterion and instance, and what to call them."""
    plan = data.plan
    found = np.fmin.reduce(data.values, axis=(1, 3, 4))
    found[np.isinf(found)] = np.nan  # no feasible order is no reference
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
    bounds = np.array([[x.lower_bound[goal] for x in plan.instances] for goal in plan.criteria])
    for goal, case in np.argwhere(values < bounds - 1e-9 * abs(bounds)):
        raise ValueError(
            f"{name} have {plan.criteria[goal]} {values[goal, case]:.10g} for "
            f"{plan.instances[case].name}, below its lower bound of {bounds[goal, case]:.10g}; "
            "write numbers without separators of thousands"
        )
    if lacking.any():
        name = "the best values found" if lacking.all() else f"{name}, or else the best found"
    return np.where(lacking, found, values), name


def _given(reference: Any, criteria: list[str]) -> Given:
    if isinstance(reference, str | os.PathLike):
        with checks.within(os.fspath(reference)):
            refuse_database(reference, "a CSV file")
            return _from_csv(os.fspath(reference), criteria)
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
            what, least = f"the reference of {name}", -math.inf if goal == OBJECTIVE else 0
            given[name, criterion_name(goal)] = checks.number(what, value, least)
    return given


def _from_csv(path: str, criteria: list[str]) -> Given:
    """A column of names, and a column headed by each criterion. A cell may be empty."""
    notes: list[str] = []
    (header, *body), separator = _rows(path, notes)
    titles = [cell.lower() for cell in header.cells]
    goals = list(map(_criterion_in, titles))
    if ragged := [row.line for row in body if len(row.cells) > len(titles)]:
        raise ValueError(f"line {ragged[0]} has more cells than the header")
    body = [Row(line, row + [""] * (len(titles) - len(row))) for line, row in body]
    others = [at for at, goal in enumerate(goals) if goal is None]
    headed = [at for at in others if titles[at] in NAME_TITLES]
    name_columns = headed or [at for at in others if any(row.cells[at] for row in body)]
    if not name_columns:
        raise ValueError("it needs a column of instance names, headed 'name'")
    given: Given = {}
    for column, goal in enumerate(goals):
        filled = [row for row in body if row.cells[column] and goal in criteria]
        for row, [value] in zip(
            filled, cells.times(filled, [column], separator, notes), strict=True
        ):
            name = cells.label(row.cells[name_columns[0]])
            if given.setdefault((name, str(goal)), value) != value:
                raise ValueError(f"line {row.line} gives {name!r} a second {goal}")
    for note in notes:
        warn(f"{path}: {note}")
    return given


def _criterion_in(heading: str) -> str | None:
    try:
        return criterion_name(heading)
    except ValueError:
        return None


def _rows(path: str, notes: list[str]) -> tuple[list[Row], str]:
    """The rows from the header on, and what separates their cells."""
    lines = delimited.split_lines(loading.decode(loading.load(path), None, notes))
    separator = delimited.find_separator(lines)
    if separator.strip(" "):
        rows = list(delimited.trimmed(delimited.records(lines, separator, notes)))
    else:
        rows = list(delimited.trimmed(delimited.spaced_rows(lines)))
    for at, row in enumerate(rows):
        if any(map(_criterion_in, row.cells)):
            return rows[at:], separator
    raise ValueError("it needs a header such as name,tft,cmax, and values below it")
