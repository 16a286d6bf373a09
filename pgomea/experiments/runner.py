"""Run what a study's results file still lacks."""

import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass, field

from tqdm import tqdm

from pgomea.engine import checks
from pgomea.engine.calls import DistinctCall
from pgomea.engine.cpus import physical_cores, usable_cores
from pgomea.experiments.cluster import dask_cluster
from pgomea.experiments.pools import LocalPool, make_room_for
from pgomea.experiments.reuse import count_reused
from pgomea.experiments.store import Store, opened
from pgomea.experiments.study import Study, is_timed, methods_of, plan_of, problems_of, tasks_of
from pgomea.experiments.task import Row, Task, failure, perform

MAX_ERRORS = 10  # that a summary quotes; the results file has them all
POLL_SECONDS = 1  # between looks for a cluster's new workers and for cancelled runs


@dataclass
class Summary:
    """What a call of `run` did.

    Attributes
    ----------
    reused
        The number of runs that were already in the results file.
    finished
        The number of runs that were done now.
    failed
        The number of runs that ended with an error.
    errors
        A line for each of the first ten failures.
    """

    reused: int = 0
    finished: int = 0
    failed: int = 0
    errors: list[str] = field(default_factory=list)


def run(
    study: Study,
    results: str | os.PathLike[str],
    *,
    processes: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Summary:
    """Carry out the runs of a study that are not yet in the results file.

    Each run is saved as it ends, so an interrupted study can be resumed by calling this again. Runs
    that failed before are tried again.

    Parameters
    ----------
    study
        The study to carry out.
    results
        An SQLite file, which is made if it does not exist. Studies may share one.
    processes
        How many runs go at once. The default is one per core, or one per thread of a Dask cluster.
        A run with a time limit always waits for a free physical core before its clock starts.
    executor
        Any `concurrent.futures.Executor`, to use in place of local processes.
    scheduler
        The address of a Dask scheduler, to use in place of local processes.
    progress
        Whether to show a progress bar with the time left, on standard error.
    """
    if not isinstance(study, Study):
        raise TypeError(f"study must be a Study, not {checks.shown(study)}; see read_study")
    if executor is not None and scheduler is not None:
        raise ValueError("give an executor or a scheduler, not both")
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must be an Executor, not {checks.shown(executor)}")
    processes = None if processes is None else checks.whole("processes", processes)
    with opened(results, create=True) as store:
        store.add_plan(plan_of(study))
        summary = Summary(reused=count_reused(study, store))
        if summary.reused < len(study):
            with (
                _workers(study, executor, scheduler, processes) as (pool, capacity),
                tqdm(
                    total=len(study),
                    initial=summary.reused,
                    unit="run",
                    smoothing=0,
                    disable=not progress,
                ) as bar,
            ):
                for row in _finished_rows(study, store, pool, capacity):
                    _tally(summary, row)
                    bar.update()
    # Methods of equal settings share their runs.
    summary.reused = len(study) - summary.finished - summary.failed
    return summary


def _check_reach(study: Study, pool: Executor) -> None:
    """Fail once, and not in every run, if a new process cannot have the functions."""
    parts: list[tuple[str, object]] = [(f"method {x.name!r}", x) for x in methods_of(study)]
    parts += [(f"problem {x.name!r}", x) for x in problems_of(study)]
    for name, part in parts:
        if (error := pool.submit(bool, part).exception()) is not None:
            raise TypeError(
                f"{name} cannot be sent to a new process ({error}); call run() "
                "under `if __name__ == '__main__':` and define functions at the top of a module, "
                "or give executor=ThreadPoolExecutor()"
            )


@contextmanager
def _workers(
    study: Study, executor: Executor | None, scheduler: str | None, processes: int | None
) -> Iterator[tuple[Executor, Callable[[], int]]]:
    cores = physical_cores() if is_timed(study) else usable_cores()
    at_once = processes or len(cores)
    if scheduler is not None:
        with dask_cluster(scheduler, methods_of(study)) as cluster:

            def capacity() -> int:
                threads = cluster.threads()
                # A second run for each thread hides the round trip.
                return (processes or 2 * threads) if threads else 0

            yield cluster, capacity
    elif executor is not None:
        yield executor, lambda: at_once
    else:
        at_once = make_room_for(min(at_once, len(study)))
        with LocalPool() as pool:
            _check_reach(study, pool)
            yield pool, lambda: at_once


def _finished_rows(
    study: Study, store: Store, pool: Executor, capacity: Callable[[], int]
) -> Iterator[Row]:
    """Only a few runs are under way at a time, so memory does not grow with the study."""
    running: dict[Future[Row], Task] = {}
    keys: set[str] = set()
    waiting = (x for x in tasks_of(study) if x.key not in keys and not store.release_of(x.key))
    try:
        while True:
            room = capacity()
            for _, task in zip(range(room - len(running)), waiting, strict=False):
                running[pool.submit(DistinctCall(perform), task)] = task
                keys.add(task.key)
            if not running:
                if room or all(store.release_of(x.key) for x in tasks_of(study)):
                    return
                time.sleep(POLL_SECONDS)  # for workers to come
                continue
            wait(running, POLL_SECONDS, FIRST_COMPLETED)
            # `wait` never counts a run as done that a shutdown has cancelled.
            done = [future for future in running if future.done()]
            rows = [running.pop(x).row(_outcome(x)) for x in done if not x.cancelled()]
            store.add(rows)
            keys -= {row["key"] for row in rows}
            yield from rows
            if len(rows) < len(done):
                raise OSError("the executor has cancelled a run; run the study again to go on")
    finally:
        for future in running:
            future.cancel()


def _outcome(future: Future[Row]) -> Row:
    error = future.exception()
    return future.result() if error is None else failure(error)


def _tally(summary: Summary, row: Row) -> None:
    if "error" not in row:
        summary.finished += 1
        return
    summary.failed += 1
    if len(summary.errors) < MAX_ERRORS:
        cause = row["error"].partition("\n")[0]
        summary.errors.append(f"{row['method']} on {row['instance']}, seed {row['seed']}: {cause}")
