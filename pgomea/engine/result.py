"""What a run returns."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from numpy.typing import NDArray

from pgomea.engine.checks import MaybeNone, Order, check_format

PICKLE_FORMAT = 1


class StopReason(StrEnum):
    """Why a run ended. Each member equals its name in lower case, such as "time_limit".

    The first four name the limit that was reached. "optimal" means that the order is proved to be
    the best. "converged" means that the method can make no more progress, and "finished" that it
    has no work left, as after a constructive heuristic. "callback" means that the callback returned
    True or raised `StopIteration`, and "interrupted" that Ctrl-C or another exception ended it.
    """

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
    """A moment at which a run found a new best order.

    Attributes
    ----------
    seconds
        The time since the run began.
    evaluations
        The evaluations spent until then.
    value
        The new best value.
    component
        The part of the solver that found it, such as "beam" or "mixing".
    """

    seconds: float
    evaluations: int
    value: float
    component: str


class Generation(NamedTuple):
    """Statistics of one of pGOMEA's populations after a generation.

    Attributes
    ----------
    population_size
        The number of members, which also tells the populations apart.
    generation
        The population's own count of generations. Generation 0 is its start.
    evaluations
        The evaluations that the run had spent until then.
    best
        The lowest value in the population.
    mean
        The mean value in the population.
    ordering_mean
        How consistently one job precedes another, from 0 to 1, averaged over all pairs of jobs as
        in Figure 8.1 of the thesis.
    ordering_std
        The standard deviation of that measure over the pairs.
    proximity_mean
        How close together two jobs lie, from 0 to 1, averaged over all pairs of jobs.
    proximity_std
        The standard deviation of that measure over the pairs.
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


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """The best order of a run, and how it was found.

    Attributes
    ----------
    order
        The jobs, numbered from 0, in the order in which to process them.
    value
        The value of that order.
    evaluations
        The number of evaluations that the run has spent.
    runtime
        The seconds that the run has taken.
    seed
        The whole number that was given or drawn as the seed.
    stop_reason
        Why the run ended. It is None in the result that a callback gets while the run goes on.
    history
        An `Improvement` for each new best order, oldest first.
    generations
        A `Generation` for each generation, if `Gomea(statistics=True)` asked for them.
    lower_bound
        A value that no order can go below. It is None unless the problem is a flowshop.
    best_orders
        With `minimize(keep=...)`, the best distinct orders as rows, starting with `order`.
    best_values
        The value of each of those.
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
    best_orders: NDArray[Any] | MaybeNone = field(default=None, repr=False)
    best_values: NDArray[Any] | MaybeNone = field(default=None, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        return {"format": PICKLE_FORMAT, **vars(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format("result", state.pop("format", None), PICKLE_FORMAT)
        vars(self).update(state)
