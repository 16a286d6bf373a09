"""The components of the default solver that serve only some shops."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from pgomea.beam.memory import BEAM_SHARE, worker_memory
from pgomea.solvers._annealing import Annealer
from pgomea.solvers._tours import Tours
from pgomea.solvers.components import Component
from pgomea.solvers.strategies import Stage
from pgomea.solvers.subsets import SUBSETS_SUPPORT, n_states, subset_search
from pgomea.solvers.tours import promising_successors, tour_costs

FIRST_POPULATION = 24
LIKELY_STATES = 2**18  # up to which an exact search tends to end within a second


class AnnealingComponent(Component):
    """Each stage or turn is one cooling, from the best order so far."""

    name = "annealing"

    @cached_property
    def annealer(self) -> Annealer:
        tables = self.run.problem.tables
        families = None if tables.setups is None else tables.families
        return Annealer(self.run.new_solution(), families, 0.002 * self.strategy.delay_cost)

    def stage(self, stage: Stage, allowance: float) -> Iterator[None]:
        return self._cool(self.strategy.cooling.stage_start, allowance)

    def work(self, allowance: float) -> Iterator[None]:
        return self._cool(self.strategy.cooling.turn_start, allowance)

    def _cool(self, hottest: float, allowance: float) -> Iterator[None]:
        budget, start, known_best = self.budget, self.clock.now, None

        def step(evaluations: int) -> None:
            nonlocal known_best
            progress = min((self.clock.now - start) / max(allowance, 1e-12), 1)
            # While it is hot, another worker's best order is no better a place to be.
            if known_best is None or (budget.score < known_best and progress > 0.5):
                self.annealer.restart(budget.order, budget.score)
            budget.component = self.name
            coldest = self.strategy.cooling.end
            self.annealer.run(evaluations, hottest * (coldest / hottest) ** progress)
            known_best = budget.score

        yield from self.repeat(step, allowance)
        self.seeds.offer(budget.order, budget.score)


class TourComponent(Component):
    """Edge assembly crossover. A population that has converged gives way to a larger one."""

    name = "tours"
    size = FIRST_POPULATION // 2
    tours: Tours | None = None

    @cached_property
    def graph(self) -> tuple[Any, Any]:
        costs = tour_costs(self.run.problem.reduced)
        return costs, promising_successors(costs, self.budget)

    def work(self, allowance: float) -> Iterator[None]:
        return self.repeat(self.step, allowance)

    def step(self, evaluations: int) -> None:
        if self.tours is None or self.tours.converged:
            room = worker_memory(self.run, self.max_memory) / (16 * self.run.n)
            self.size = int(max(min(2 * self.size, room), 2))
            self.tours = Tours(*self.graph, self.size, self.budget, self.run.draw_seed())
        self.budget.component = self.name
        self.tours.run(evaluations)
        self.run.scores(self.tours.shortest)


class ExactComponent(Component):
    """A search over sets of jobs, which ends the run with a proof unless it runs out of memory."""

    name = "exact"
    support = SUBSETS_SUPPORT
    search: Any = None

    @cached_property
    def states(self) -> int | None:
        return n_states(self.run) if self.run.worker == 0 else None

    @property
    def usable(self) -> bool:
        return self.states is not None

    @property
    def likely(self) -> bool:
        return self.states is not None and self.states <= LIKELY_STATES

    def work(self, allowance: float) -> Iterator[None]:
        return self.repeat(self.step, allowance)

    def step(self, evaluations: int) -> None:
        if self.search is None:
            memory = BEAM_SHARE / 2 * worker_memory(self.run, self.max_memory)
            self.search = subset_search(self.run, memory)
        self.budget.component = self.name
        self.search.run(evaluations)
        if self.search.full:
            self.search = self.states = None
        elif self.search.finished:
            if (order := self.search.best_order()) is not None:
                self.run.scores(order)
            self.budget.stop("optimal")
