"""What a run returns."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from pgomea.engine.checks import Order, shown

PICKLE_FORMAT = 1


class StopReason(StrEnum):
    """Why a run ended."""

    TIME_LIMIT = "time_limit"
    MAX_EVALUATIONS = "max_evaluations"
    MAX_STALL = "max_stall"
    TARGET = "target"
    OPTIMAL = "optimal"
    CONVERGED = "converged"
    FINISHED = "finished"
    CALLBACK = "callback"
    INTERRUPTED = "interrupted"


class Improvement(NamedTuple):
    """A new best value, and the component of the solver that found it."""

    seconds: float
    evaluations: int
    value: float
    component: str


class Generation(NamedTuple):
    """A population after a generation; generation 0 is its start.

    The last four fields are taken over all pairs of jobs, as in Figure 8.1 of the thesis.
    """

    population_size: int
    generation: int
    evaluations: int
    best: float
    mean: float
    ordering_mean: float
    ordering_std: float
    proximity_mean: float
    proximity_std: float


def check_format(what: str, found: object, known: int) -> None:
    if type(found) is not int or found < 1:
        raise ValueError(f"the version of this {what} is {shown(found)}, not a number such as 1")
    if found != known:
        raise ValueError(
            f"this {what} was stored in format {found}, and this pgomea reads format {known}; "
            "upgrade pgomea"
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """The best order of a run, and how it was found.

    Attributes
    ----------
    order
        The jobs, numbered from 0, in the order in which to process them.
    value
        The order's value.
    evaluations, runtime
        What the run has spent; the runtime is in seconds.
    seed
        The seed that was given or drawn.
    stop_reason
        Why the run ended; None while it goes on, as a callback sees it.
    history
        Every improvement, oldest first.
    generations
        Statistics of each generation, if `Gomea(statistics=True)` asked for them.
    lower_bound
        No order has a lower value. None unless the problem is a flowshop.
    """

    order: Order = field(repr=False)
    value: float
    evaluations: int
    runtime: float
    seed: int
    stop_reason: StopReason | None
    history: tuple[Improvement, ...] = field(repr=False)
    generations: tuple[Generation, ...] = field(default=(), repr=False)
    lower_bound: float | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {"format": PICKLE_FORMAT, **vars(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format("result", state.pop("format", None), PICKLE_FORMAT)
        vars(self).update(state)
