"""An instance as the text of each format."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from pgomea.files import entries, parts, stored
from pgomea.files.guards import NEEDS_GUARD, guarded
from pgomea.files.options import Options
from pgomea.files.output import plan
from pgomea.files.output.text import csv_bytes, csv_text, json_bytes
from pgomea.files.parsed import MAX_BYTES, ReadError
from pgomea.files.reading import to_instance
from pgomea.flowshop import benchmarks
from pgomea.flowshop._plain_bounds import makespan_bound
from pgomea.flowshop.instance import (
    Instance,
    described_keywords_of,
    due_dates_of,
    features_of,
    given_times,
    keywords_of,
    typed_keywords_of,
)

TAILLARD_HEADER = "number of jobs, number of machines, initial seed, upper bound and lower bound :"


def encode(instance: Instance, format: str) -> bytes:
    extras = list(keywords_of(instance))
    if "unit_times" in features_of(instance):
        extras.append("times by machine")
    held = stored.TABLE_FEATURES if format == "csv" else ()
    if format != "json" and (lost := [name for name in extras if name not in held]):
        raise _cannot_hold(format, lost)
    text = {"taillard": _taillard, "pairs": _pairs, "csv": _csv, "json": _json}[format](instance)
    data = csv_bytes(text) if format == "csv" else json_bytes(text)
    if len(data) > MAX_BYTES:
        raise ValueError(
            f"as {format} this instance exceeds the {MAX_BYTES // 2**20} MiB that can be read "
            "back; round its times, or save it with pickle"
        )
    return data


def _cannot_hold(format: str, names: Iterable[str]) -> ValueError:
    return ValueError(f"the {format} format cannot hold this shop's {', '.join(names)}; use JSON")


def _taillard(instance: Instance) -> str:
    known = benchmarks.find(instance)
    seed, upper = (known.seed, known.best["cmax"]) if known else (0, 0)
    numbers = (*instance.times.shape, seed, upper, int(makespan_bound(instance.times)))
    lines = [TAILLARD_HEADER, "".join(f" {number:11}" for number in numbers), "processing times :"]
    lines += ["".join(f" {time!r:>2}" for time in row) for row in instance.times.T.tolist()]
    return "\n".join(lines) + "\n" + _labels_comment(instance)


def _pairs(instance: Instance) -> str:
    lines = [f"{instance.n_jobs} {instance.n_machines}"]
    for row in instance.times.tolist():
        lines.append(" ".join(f"{machine} {time!r}" for machine, time in enumerate(row)))
    return "\n".join(lines) + "\n" + _labels_comment(instance)


def _labels_comment(instance: Instance) -> str:
    """It comes last, where other programs have stopped reading."""
    if instance.jobs is instance.machines is None:
        return ""
    return stored.comment(stored.LABELS_COMMENT, jobs=instance.jobs, machines=instance.machines)


def _csv(instance: Instance) -> str:
    """A plain table, unless names such as "Total" or " A" would not survive reading."""
    jobs, machines = instance.jobs, instance.machines
    labels = (jobs or ()) + (machines or ())
    if any("\0" in name or len(guarded(name)) > 100_000 for name in labels):
        raise ValueError("CSV cannot hold a name with a NUL or of over 100000 characters; use JSON")
    names = list(map(guarded, jobs)) if jobs else range(instance.n_jobs)
    table = [["job", *(map(guarded, machines) if machines else range(instance.n_machines))]]
    table += [[job, *times] for job, times in zip(names, instance.times.tolist(), strict=True)]
    table = _with_features(table, instance)
    if _reads_back(plain := csv_text(table), instance):
        return plain
    if instance.skips is not None and instance.times[instance.skips].any():
        raise _cannot_hold("csv", ["skips that have a time"])
    fields: dict[str, Any] = {"jobs": bool(jobs), "machines": bool(machines)}
    if given := features_of(instance):
        fields |= {"version": stored.TABLE_FEATURES_VERSION, "features": list(given)}
    elif any(map(NEEDS_GUARD.search, labels)):
        fields["version"] = stored.INNER_GUARDS_VERSION
    return stored.comment(stored.TABLE_COMMENT, **fields) + csv_text(table, quote_text=True)


def _with_features(table: list[list[Any]], instance: Instance) -> list[list[Any]]:
    header, *rows = table = [list(row) for row in table]
    for job, machine in np.argwhere(instance.skips) if instance.skips is not None else ():
        rows[job][1 + machine] = "-"
    for name, heading in stored.FEATURE_COLUMNS.items():
        if (values := getattr(instance, name)) is not None:
            header.append(heading)
            for row, value in zip(rows, values.tolist(), strict=True):
                row.append(plan.plain(value))
    if instance.parallel is not None:
        counts = [stored.COUNTS_LABEL, *instance.parallel.tolist()]
        table.append(counts + [None] * (len(header) - len(counts)))
    return table


def _reads_back(text: str, instance: Instance) -> bool:
    options = Options()
    try:
        parsed = entries.single(parts.text_parts(text, "shop.csv", "", [], options)[0], options)
        return not parsed.notes and to_instance(parsed) == instance
    except ReadError:
        return False


def _json(instance: Instance) -> str:
    fields = {
        "format": stored.INSTANCE,
        "version": stored.version_for(instance),
        "name": instance.name,
        "jobs": instance.jobs,
        "machines": instance.machines,
        "times": stored.as_json(given_times(instance)),
    }
    is_line = fields["version"] == stored.LINES_VERSION  # the others have working times for dates
    keywords = typed_keywords_of(instance) if is_line else keywords_of(instance)
    fields |= {name: stored.as_json(value) for name, value in keywords.items()}
    if instance.due is not None:
        fields["due"] = [None if x == math.inf else x for x in fields["due"]]
    if due_dates_of(instance):
        fields["version"] = max(stored.version_for(instance), stored.DUE_DATES_VERSION)
    if described := described_keywords_of(instance):
        fields |= described | {"version": max(stored.version_for(instance), stored.DETAILS_VERSION)}
    if instance.calendar:
        fields["calendar"] = stored.calendar_fields(keywords["calendar"])
    return stored.dumps(fields)
