"""Run a method under limits, and report on it."""

import math
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from pgomea.engine import checks
from pgomea.engine._budget import Budget, Stopped
from pgomea.engine._objective import Objective
from pgomea.engine.cpus import usable_cores
from pgomea.engine.crew import Crew
from pgomea.engine.errors import attach_result, undisguised
from pgomea.engine.result import Improvement, StopReason
from pgomea.engine.run import Run
from pgomea.engine.settings import Method

MAX_WORKERS = 1024  # each is a thread, so more is surely a mistake
DERIVED_SEEDS = 2**53  # too many to meet one twice, and each is exact as a double, as in JSON

Seed: TypeAlias = "int | np.integer[Any] | np.random.Generator | np.random.SeedSequence | None"
AnyResult = TypeVar("AnyResult")


def checked_seed(seed: object) -> int:
    """The whole number that fixes a run, and with which it can be replayed."""
    if seed is None:
        return int.from_bytes(os.urandom(4))
    if isinstance(seed, Real):  # before the rest, since NumPy loads `random` on its first use
        return checks.whole("seed", seed, least=0)
    if isinstance(seed, np.random.Generator | np.random.SeedSequence):
        return int(np.random.default_rng(seed).integers(DERIVED_SEEDS))
    raise TypeError(
        "seed must be a whole number, or a NumPy Generator or SeedSequence, "
        f"not {checks.shown(seed)}"
    )


def checked_workers(workers: object, name: str = "workers") -> int:
    wanted = len(usable_cores()) if workers == -1 else workers
    return checks.whole(f"{name} (or -1 for all cores)", wanted, 1, MAX_WORKERS)


@dataclass(kw_only=True)
class Options:
    """The keywords that `solve` and `minimize` share."""

    time_limit: float | None
    max_evaluations: int | None
    max_stall: int | None
    target: float | None
    initial: ArrayLike | None
    workers: int
    callback: Callable[[Any], object] | None
    progress: bool

    def __post_init__(self) -> None:
        if self.time_limit is not None:
            self.time_limit = checks.number("time_limit", self.time_limit, least=0)
        if self.max_evaluations is not None:
            self.max_evaluations = checks.whole("max_evaluations", self.max_evaluations)
        if self.max_stall is not None:
            self.max_stall = checks.whole("max_stall", self.max_stall)
        if self.target is not None:
            self.target = checks.number("target", self.target)
        if self.callback is not None:
            checks.function("callback", self.callback)
        self.progress = checks.flag("progress", self.progress)
        self.workers = checked_workers(self.workers)

    def budget(
        self,
        objective: Objective,
        started: float,
        default_seconds: float,
        bound: float | None = None,
        pace: int = 1,
    ) -> Budget:
        # A target may be out of reach, so it does not lift the default.
        unlimited = self.time_limit is self.max_evaluations is self.max_stall is None
        return Budget(
            started=started,
            time_limit=min(max(default_seconds, 1), 30) if unlimited else self.time_limit,
            max_evaluations=self.max_evaluations,
            max_stall=self.max_stall,
            target=None if self.target is None else objective.score_at_most(self.target),
            bound=None if bound is None else objective.score_at_most(bound),
            pace=pace,
        )


class Reporter(Generic[AnyResult]):
    """Turns the state of a run into a result, at any moment."""

    def __init__(self, run: Run, make_result: Callable[..., AnyResult]) -> None:
        self.run = run
        self.make_result = make_result
        self.history: tuple[Improvement, ...] = ()

    def result(self, reason: str | None = None) -> AnyResult:
        run, budget, value = self.run, self.run.budget, self.run.objective.value
        self.history += tuple(
            Improvement(seconds, evaluations, value(score), component)
            for seconds, evaluations, score, component in budget.history[len(self.history) :]
        )
        order, score = (budget.order, budget.score) if budget.history else run.completed()
        return self.make_result(
            order=order.copy(),
            value=value(score),
            evaluations=budget.evaluations,
            runtime=budget.elapsed,
            seed=run.seed,
            stop_reason=None if reason is None else StopReason(reason),
            history=self.history,
            generations=tuple(run.generations),
        )


def execute(
    method: Method,
    options: Options,
    run: Run,
    fork: Callable[[Budget, int], Run],
    make_result: Callable[..., AnyResult],
) -> AnyResult:
    """Run `method` to its end. `fork` makes another worker's run, from its budget and number."""
    budget, reporter = run.budget, Reporter(run, make_result)
    initial = [] if options.initial is None else run.checked_initial(options.initial)
    try:
        with _listening(budget, reporter, options):
            try:
                if initial:
                    run.start_from(initial)
                _take_steps(method, run, fork, options.workers)
            except Stopped:
                run.keep_completion()
        return reporter.result(budget.reason)
    except BaseException as caught:
        error = undisguised(caught)
        with on_ctrl_c(lambda: None):  # a press now would lose the result
            attach_result(error, _rescued(reporter))
        if error is caught:
            raise
    raise error  # out here, so that its disguise does not become its context


def _rescued(reporter: Reporter[Any]) -> object:
    """The best result of a run that an exception has ended, if it has an order."""
    run = reporter.run
    with suppress(MemoryError):  # it must not take the place of that exception
        if run.completion is not None:  # only flowshops construct, so this calls no user's function
            run.keep_completion()
        if run.budget.order is not None:
            return reporter.result("interrupted")
    return None


def _take_steps(method: Method, run: Run, fork: Callable[[Budget, int], Run], workers: int) -> None:
    budget = run.budget
    if workers > 1 and method.uses_workers and run.n > 1:
        from pgomea.engine.workers import Workers  # importing threads takes a while

        Workers(method.together(run, partial(Crew, run, fork, workers)), run, fork, workers).work()
    else:
        for _ in method.steps(run):
            pass
    budget.stop("finished")


@contextmanager
def _listening(budget: Budget, reporter: Reporter[Any], options: Options) -> Iterator[None]:
    """Connect the callback and the progress bar to the budget."""
    callback = options.callback
    bar = progress_bar(budget) if options.progress else None

    def listener() -> bool:
        if not budget.history and reporter.run.completion is None:
            return False
        result = reporter.result()
        if bar is not None:
            bar.set_description_str(f"best {result.value}", refresh=False)
            bar.update(min(budget.spent, 1) - bar.n)
        return callback is not None and wants_to_stop(callback, result)

    if callback is not None or bar is not None:
        budget.listener = listener
    try:
        yield
    finally:
        budget.listener = None
        if bar is not None:
            bar.close()


def wants_to_stop(callback: Callable[[Any], object], result: object) -> bool:
    try:
        answer = callback(result)
    except StopIteration:
        return True
    # Only True stops a run: a callback may end in a call that returns something else.
    return answer is True or answer is np.True_


def progress_bar(budget: Budget) -> Any:
    from tqdm import tqdm

    ends = budget.counted or budget.time_limit < math.inf
    layout = (
        "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}" if ends else "{desc} {elapsed}"
    )
    return tqdm(total=1, bar_format=layout, leave=False, miniters=0)


@contextmanager
def on_ctrl_c(action: Callable[[], object]) -> Iterator[None]:
    """In here, Ctrl-C calls `action` and does not raise `KeyboardInterrupt` by itself."""
    before = signal.getsignal(signal.SIGINT)
    with ExitStack() as stack:
        if callable(before):  # or else Python does not hear Ctrl-C, and that stays so
            with suppress(ValueError):  # only the main thread hears it, and may set a handler
                signal.signal(signal.SIGINT, lambda *_: action())
                stack.callback(signal.signal, signal.SIGINT, before)
        yield
