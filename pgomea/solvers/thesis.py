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
    """Run a constructive heuristic, such as `partial(heuristics.lr, x=5)`, and keep its best."""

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
    """pGOMEA as the thesis recommends it.

    For flowtime it is seeded by LR(n) (Algorithm 6). For makespan it is seeded by CDS, and
    NEH-insertion improves each member that mixing has changed (Algorithm 8).

    Parameters
    ----------
    max_seeds
        Use at most this many seeds.
    """

    max_seeds: int | None = None

    def __post_init__(self) -> None:
        if self.max_seeds is not None:
            self._settle(max_seeds=checks.whole("max_seeds", self.max_seeds))

    def steps(self, run: ShopRun) -> Iterator[None]:
        return strategy_for(run).informed_gomea(self.max_seeds).steps(run)
