"""The solvers of the thesis's chapter 10, and its constructive heuristics as solvers."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, ClassVar

from numpy.typing import ArrayLike

from pgomea.engine import checks
from pgomea.engine.gomea import Gomea
from pgomea.engine.knowledge import LocalSearch, Seeding, given_orders
from pgomea.engine.search import Method
from pgomea.flowshop.search import ShopSearch
from pgomea.heuristics import cds, lr, neh_insertion


class Construct(Method):
    """Run a constructive heuristic, such as `partial(heuristics.lr, x=5)`, and keep its best."""

    heuristic: Callable[[Any], ArrayLike]
    _parallel: ClassVar[bool] = False

    def __post_init__(self) -> None:
        checks.function("heuristic", self.heuristic)

    def _steps(self, search: ShopSearch) -> Iterator[None]:
        function = self.heuristic.func if isinstance(self.heuristic, partial) else self.heuristic
        search._budget.component = getattr(function, "__name__", "construction")
        search._scores(given_orders("the heuristic's order", self.heuristic, search))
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

    def _steps(self, search: ShopSearch) -> Iterator[None]:
        if search.criterion == "tft":
            gomea = Gomea(seeding=Seeding(partial(lr, x=self.max_seeds)))
        else:
            seeding = Seeding(cds, count=self.max_seeds)
            gomea = Gomea(seeding=seeding, local_search=LocalSearch(neh_insertion))
        return gomea._steps(search)
