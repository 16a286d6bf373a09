"""One run of a study: all that a worker needs, and all that it sends back."""

import json
import platform
import traceback
from contextlib import nullcontext, suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from pgomea._version import __version__
from pgomea.engine.result import Result
from pgomea.experiments.cases import Case
from pgomea.experiments.cores import reserved_core
from pgomea.experiments.plan import run_key
from pgomea.experiments.problems import Problem, minimized
from pgomea.experiments.variants import Variant
from pgomea.gomea.knowledge import improve
from pgomea.heuristics.problem import as_run
from pgomea.simd import dispatch
from pgomea.solvers.result import ShopResult
from pgomea.solvers.solve import solve

Row = dict[str, Any]


class Task(NamedTuple):
    case: Case
    criterion: str
    variant: Variant
    limit: dict[str, Any]
    seed: int

    @property
    def key(self) -> str:
        settings = self.variant.settings
        return run_key(self.case.fingerprint, self.criterion, settings, self.limit, self.seed)

    def row(self, outcome: Row) -> Row:
        return {
            "key": self.key,
            "instance": self.case.name,
            "fingerprint": self.case.fingerprint,
            "criterion": self.criterion,
            "method": self.variant.name,
            "settings": self.variant.settings,
            "budget": json.dumps(self.limit),
            "seed": self.seed,
            **outcome,
        }


def perform(task: Task) -> Row:
    """The outcome of a run, which may be an error."""
    machine = {"version": __version__, "cpu": f"{_processor()} ({dispatch.active})"}
    try:
        with reserved_core() if "time_limit" in task.limit else nullcontext():
            result, improved = _outcome(task)
    except Exception as error:
        return machine | failure(error)
    return machine | {
        "value": result.value,
        "job_order": json.dumps(result.order.tolist()),
        "evaluations": result.evaluations,
        "runtime": result.runtime,
        "stop_reason": str(result.stop_reason),
        "history": json.dumps(result.history),
        "generations": json.dumps(result.generations),
        "improved": json.dumps(improved),
    }


def _outcome(task: Task) -> tuple[Result, list[Row]]:
    """The result, and what each improver makes of it."""
    instance, method = task.case.instance, task.variant.method
    if isinstance(instance, Problem):
        return minimized(instance, method, task.seed, task.limit), []
    result = solve(instance, task.criterion, method=method, seed=task.seed, **task.limit)
    return result, [_improved(result, improver) for improver in task.variant.improvers]


def failure(error: BaseException) -> Row:
    """The error in one line, and then its traceback."""
    text = f"{type(error).__name__}: {error}\n" + "".join(traceback.format_exception(error))
    return {"error": text.encode(errors="replace").decode()}


def _improved(result: ShopResult, improver: Any) -> Row:
    run = as_run(result.instance, result.criterion, result.seed)
    score = run.scores(result.order)[0]
    order, score = improve(run, improver, result.order, score) or (result.order, score)
    value, spent = run.objective.value(score), run.budget.evaluations - 1
    return {"value": value, "evaluations": spent, "order": order.tolist()}


@cache
def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text(errors="replace").splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
