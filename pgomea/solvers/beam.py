"""Beam search as a whole solver."""

from collections.abc import Callable, Iterator
from contextlib import closing

from pgomea.beam.memory import DEFAULT_MEMORY, checked_memory
from pgomea.beam.tuning import TunedBeams
from pgomea.engine.crew import Crew
from pgomea.engine.settings import Method
from pgomea.flowshop.run import ShopRun
from pgomea.solvers.opening import open_run
from pgomea.solvers.strategies import strategy_for


class Beam(Method, kw_only=True):
    """The method "beam": beam search, which builds many orders at once, a job at a time.

    At each step a guide rates the partial orders, and only the best go on. Their number is the
    beam's width. The method tunes its guide to the instance on narrow beams, and spends the rest of
    the budget on wide ones. It cannot solve shops with parallel machines or skipped stages.

    Parameters
    ----------
    max_memory
        The bytes that the whole process may use. Beams are narrowed to fit.
    """

    max_memory: int = DEFAULT_MEMORY

    def __post_init__(self) -> None:
        self._settle(max_memory=checked_memory(self.max_memory))

    def together(self, run: ShopRun, make_crew: Callable[[], Crew]) -> Method:
        with closing(make_crew()) as crew:
            for _ in self.steps(run, crew):
                pass
        run.budget.stop("finished")

    def steps(self, run: ShopRun, crew: Crew | None = None) -> Iterator[None]:
        strategy = strategy_for(run)
        open_run(strategy)
        beams = TunedBeams(run, self.max_memory, crew=crew)
        while not beams.over:
            yield from beams.tune(strategy.tuning_share * beams.clock.left)
            yield from beams.search_wide(0.97 * beams.clock.left)
