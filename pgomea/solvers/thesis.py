"""The solvers of the thesis's chapter 10, and its constructive heuristics as solvers."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, ClassVar

from numpy.typing import ArrayLike

from pgomea.engine import checks
from pgomea.engine.settings import Method
from pgomea.flowshop.run import ShopRun
from pgomea.gomea.knowledge import given_orders
from pgomea.solvers.strategies import strategy_for


class Construct(Method):
    """The method that runs a constructive heuristic once, and returns the best of its orders.

    Parameters
    ----------
    heuristic
        A function that takes a `Search` and returns one order or several, such as `heuristics.neh`
        or `partial(heuristics.lr, x=5)`.
    """

    heuristic: Callable[[Any], ArrayLike]
    uses_workers: ClassVar[bool] = False

    def __post_init__(self) -> None:
        checks.function("heuristic", self.heuristic)

    def steps(self, run: ShopRun) -> Iterator[None]:
        function = self.heuristic.func if isinstance(self.heuristic, partial) else self.heuristic
        run.budget.component = getattr(function, "__name__", "construction")
        run.scores(given_orders("the heuristic's order", self.heuristic, run))
        yield


class InformedGomea(Method, kw_only=True):
    """The method "informed-gomea": pGOMEA with the heuristics that the thesis recommends.

    For flowtime, the populations start from the orders of LR(n) (Algorithm 6). For makespan, they
    start from those of CDS, and insertion moves improve each member that mixing has changed
    (Algorithm 8). Other problems start from dispatch rules and NEH.

    Parameters
    ----------
    max_seeds
        Start from at most this many of the heuristic's orders.
    """

    max_seeds: int | None = None

    def __post_init__(self) -> None:
        if self.max_seeds is not None:
            self._settle(max_seeds=checks.whole("max_seeds", self.max_seeds))

    def steps(self, run: ShopRun) -> Iterator[None]:
        return strategy_for(run).informed_gomea(self.max_seeds).steps(run)
