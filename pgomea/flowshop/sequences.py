"""A sequence of jobs for each machine, checked and laid out as the simulator takes it."""

from collections.abc import Sized
from typing import Any, NamedTuple

import numpy as np

from pgomea.engine.checks import shown
from pgomea.flowshop.instance import Instance, line_of, units_of
from pgomea.flowshop.times import Times

Sequences = list[list[list[int]]]  # [stage][unit]: the jobs in turn


class Turns(NamedTuple):
    jobs: Times  # [stage][i]: the stage's jobs, each machine's in its sequence
    units: Times  # [stage][job]: its machine, or -1 for a skip


def unit_counts(instance: Instance) -> list[int]:
    return units_of(instance).counts


def as_sequences(turns: Turns, counts: list[int]) -> Sequences:
    found: Sequences = [[[] for _ in range(count)] for count in counts]
    for machines, jobs, units in zip(found, turns.jobs, turns.units, strict=True):
        visitors = jobs[: np.count_nonzero(units >= 0)]
        for job, unit in zip(visitors.tolist(), units[visitors].tolist(), strict=True):
            machines[unit].append(job)
    return found


def checked_turns(instance: Instance, sequences: Any) -> Turns:
    shape = instance.n_machines, instance.n_jobs
    turns = Turns(np.zeros(shape, np.int32), np.full(shape, -1))
    _check_length("sequences", sequences, instance.n_machines, "stage")
    for stage, (machines, count) in enumerate(zip(sequences, unit_counts(instance), strict=True)):
        _check_length(f"sequences[{stage}]", machines, count, "machine of that stage")
        lists = [_jobs(f"sequences[{stage}][{at}]", x, instance) for at, x in enumerate(machines)]
        jobs = np.concatenate(lists)
        _check_visits(instance, stage, jobs)
        turns.jobs[stage, : len(jobs)] = jobs
        turns.units[stage, jobs] = np.repeat(np.arange(count), list(map(len, lists)))
    _check_machines(instance, turns.units)
    if instance.flow != "buffered" and (turns.jobs != turns.jobs[0]).any():
        raise ValueError(f"with {instance.flow} flow, all machines must have the same sequence")
    return turns


def _check_machines(instance: Instance, chosen: Times) -> None:
    if (usable := line_of(instance).usable) is None:
        return
    units, (stages, jobs) = units_of(instance), np.nonzero(chosen >= 0)
    is_usable = usable[jobs, np.take(units.firsts, stages) + chosen[stages, jobs]]
    if not is_usable.all():
        stage, job = stages[is_usable.argmin()], jobs[is_usable.argmin()]
        raise ValueError(
            f"sequences[{stage}] has job {job} on {units.title(stage, chosen[stage, job])}, "
            "which cannot run it"
        )


def _check_length(name: str, given: Any, wanted: int, what: str) -> None:
    if isinstance(given, str) or not isinstance(given, Sized) or getattr(given, "ndim", 1) == 0:
        raise TypeError(f"{name} must be a list with an entry for each {what}, not {shown(given)}")
    if len(given) != wanted:
        raise ValueError(f"{name} has {len(given)} entries, but needs {wanted}: one per {what}")


def _jobs(name: str, given: Any, instance: Instance) -> Times:
    try:
        jobs = np.asarray(given)
    except ValueError:
        jobs = np.array(None)
    if jobs.ndim != 1 or (jobs.size and jobs.dtype.kind not in "iu"):
        raise TypeError(f"{name} must be a list of job numbers, not {shown(given)}")
    if len(strays := jobs[(jobs < 0) | (jobs >= instance.n_jobs)] if jobs.size else jobs):
        last = instance.n_jobs - 1
        raise ValueError(f"{name} has {strays[0]}, but the jobs are numbered from 0 to {last}")
    return jobs.astype(np.int64)


def _check_visits(instance: Instance, stage: int, jobs: Times) -> None:
    visits = np.bincount(jobs, minlength=instance.n_jobs)
    skipped = np.zeros(len(visits), bool) if instance.skips is None else instance.skips[:, stage]
    for is_faulty, fault in [
        (visits > 1, "has job {} twice"),
        ((visits > 0) & skipped, "has job {}, which skips that stage"),
        ((visits == 0) & ~skipped, "lacks job {}"),
    ]:
        if is_faulty.any():
            raise ValueError(f"sequences[{stage}] {fault.format(is_faulty.argmax())}")
