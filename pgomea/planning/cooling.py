"""The fine search of `plan`: a chain of annealing, cooled over a part of the budget."""

from collections.abc import Iterator
from typing import NamedTuple

from pgomea.engine.clock import Clock
from pgomea.flowshop.tables import Tables
from pgomea.planning.layout import lay_out
from pgomea.planning.run import PlanRun
from pgomea.simd import dispatch

LEVELS = 100  # of temperature, at least
X = dict(hot=2.5, warm=.7, steps=800, power=.4, end=.12, g0=.03, g1=.005, span=.15, sg=10, tardy=5, batches=.45, plain=.8, slow=.05, fast=.45, most=400)


class Heat(NamedTuple):
    """The temperature is in a mean operation's delay of one job, and the guide in its cost."""

    temperature: float
    guide: float

    def towards(self, other: "Heat", progress: float) -> "Heat":
        return Heat(*(a * _power(b / a, progress) for a, b in zip(self, other, strict=True)))


TIDYING = Heat(0.002, 0.002), Heat(0.0002, 0.002)


def _power(base: float, exponent: float) -> float:
    """Rounded, so that no platform's library shows in the result."""
    return round(float(base**exponent), 9)


class Scale(NamedTuple):
    """What a criterion charges for delays, so that one `Heat` suits all."""

    operation: float  # the mean time for which a job takes up a stage
    per_delay: float  # of one job
    per_completion: float  # the same, if all are delayed

    @classmethod
    def of(cls, tables: Tables) -> "Scale":
        operation = float((tables.times / tables.parallel).mean()) or 1
        by_job = float(tables.per_flow.mean() + tables.per_late.mean())
        by_job += float(tables.per_tardy.mean()) / (X["tardy"] * operation)
        by_job += tables.per_setup * X["span"]
        longest_paths = X["span"] * (tables.per_makespan + tables.per_max_late)
        shared = longest_paths * min(X["sg"] / len(tables.times), 1)
        return cls(operation, by_job + longest_paths or 1, by_job + shared or 1)


class Cooling:
    """One chain, which starts from the run's best plan."""

    def __init__(self, run: PlanRun) -> None:
        self.run, self.clock, self.scale = run, Clock(run), Scale.of(run.problem.tables)
        layout = lay_out(run.problem.tables, run.best.makespan)
        kernel = dispatch.kernel("chain", layout.lane)
        self.chain, self.moves = kernel.Chain(layout, run.draw_seed()), kernel.MOVES_PER_STEP
        self.n_operations = run.problem.instance.times.size
        self.turn = run.step // self.moves + 1  # the steps between two looks at the budget

    def anneal(self, allowance: float, from_afar: bool) -> Iterator[None]:
        """The more steps there are for each operation, the more of the plan it can melt."""
        run, end = self.run, self.clock.now + allowance
        self.chain.start(run.best_turns())
        cold, started = Heat(X["end"], X["g1"]), self.clock.now
        steps = min(self.turn, self.n_operations)
        self._take(steps, TIDYING[0])
        steps *= allowance / max(self.clock.now - started, 1e-12)
        steps = min(steps, X["most"] * run.n * self.n_operations)
        depth = _power(steps / self.n_operations / X["steps"], X["power"])
        hottest = min((X["hot"] if from_afar else X["warm"]) * depth, 3)
        hot = Heat(hottest + 1e-3, X["g0"])
        cold = Heat(min(cold.temperature, hot.temperature / 4), cold.guide)
        yield from self._cool(hot, cold, 1.5 * steps, end - 0.03 * allowance, steps)
        yield from self.tidy(end - self.clock.now)

    def tidy(self, allowance: float) -> Iterator[None]:
        """Let jobs end sooner where that costs nothing."""
        self.chain.start(self.run.best_turns())
        steps = 2 * self.run.n * self.n_operations
        yield from self._cool(*TIDYING, steps, self.clock.now + allowance, steps)

    def _cool(self, hot: Heat, cold: Heat, most: float, end: float, expected: float) -> Iterator[None]:
        """Until that many steps or that moment, whichever comes first."""
        start, taken, progress = self.clock.now, 0, 0.0
        steps = min(self.turn, int(expected / LEVELS) + 1)
        while progress < 1:
            self._take(steps, hot.towards(cold, progress))
            yield
            taken += steps
            progress = max(taken / most, (self.clock.now - start) / max(end - start, 1e-12))
            if self.run.is_at_bound() and hot is not TIDYING[0]:
                return

    def _take(self, steps: int, heat: Heat) -> None:
        budget, chain, scale = self.run.budget, self.chain, self.scale
        steps = max(min(steps, budget.left // self.moves), 1)
        budget.book(steps * self.moves)
        before = chain.best
        temperature = heat.temperature * scale.operation * scale.per_delay
        chain.anneal(steps, temperature, heat.guide * scale.per_completion)
        if chain.best != before:
            budget.component = "sequences"
            self.run.offer(chain.best_turns())
        budget.check()
