"""The fine search of `plan`: a chain of annealing, cooled over a part of the budget.

Its constants are from regressions over random settings, on lines with families and weighted
tardiness. The steps that a budget allows matter more than any of them.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pgomea.engine.clock import Clock
from pgomea.flowshop.tables import Tables
from pgomea.planning.layout import lay_out
from pgomea.planning.run import PlanRun
from pgomea.simd import dispatch


class Heat(NamedTuple):
    """The temperature is in a mean operation's delay of one job, and the guide in its cost."""

    temperature: float
    guide: float

    def towards(self, other: "Heat", progress: float) -> "Heat":
        return Heat(*(a * _power(b / a, progress) for a, b in zip(self, other, strict=True)))


# The first temperature at so many steps per operation, from a good plan and from a poor one.
USUAL_STEPS, WARM, HOT = 800, 0.7, 2.5
NEAR = 0.5  # from a previous plan
GROWTH = 0.4  # the first temperature goes with this power of the steps
HOTTEST, FIRST_GUIDE, COLD = 3, 0.03, Heat(0.12, 0.005)
TIDYING = Heat(0.002, 0.002), Heat(0.0002, 0.002)
TIDYING_SHARE = 0.03
MOST_STEPS = 400  # per operation and job; after that, a new chain gains more
LEVELS = 100  # of temperature, at least
# A delay makes a job late once in about this many operations, and is this often on a longest path.
OPERATIONS_TO_TARDY, ON_LONGEST_PATH = 5, 0.15
JOBS_PER_PATH = 10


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
        by_job += float(tables.per_tardy.mean()) / (OPERATIONS_TO_TARDY * operation)
        by_job += tables.per_setup * ON_LONGEST_PATH
        longest_paths = ON_LONGEST_PATH * (tables.per_makespan + tables.per_max_late)
        shared = longest_paths * min(JOBS_PER_PATH / len(tables.times), 1)
        return cls(operation, by_job + longest_paths or 1, by_job + shared or 1)


class Cooling:
    """One chain, which starts from the run's best plan."""

    def __init__(self, run: PlanRun) -> None:
        self.run, self.clock, self.scale = run, Clock(run), Scale.of(run.problem.tables)
        layout = lay_out(run.problem.chain_tables, run.best.makespan)
        kernel = dispatch.kernel("chain", layout.lane)
        self.chain, self.moves = kernel.Chain(layout, run.draw_seed()), kernel.MOVES_PER_STEP
        self.n_operations = run.problem.instance.times.size
        self.turn = run.step // self.moves + 1  # the steps between two looks at the budget

    def anneal(self, allowance: float, temperature: float, guide: float = 1) -> Iterator[None]:
        """The more steps there are for each operation, the more of the plan it can melt."""
        run, end = self.run, self.clock.now + allowance
        self.chain.start(run.best_turns())
        steps = min(self._steps_in(allowance), MOST_STEPS * run.n * self.n_operations)
        temperature *= _power(steps / self.n_operations / USUAL_STEPS, GROWTH)
        hot = Heat(min(temperature, HOTTEST) + 1e-3, guide * FIRST_GUIDE)
        cold = Heat(min(COLD.temperature, hot.temperature / 4), guide * COLD.guide)
        # The steps are an estimate, so the clock decides unless they are far off.
        for _ in self._cool(hot, cold, 1.5 * steps, end - TIDYING_SHARE * allowance):
            yield
            if run.is_at_bound():
                return
        yield from self.tidy(end - self.clock.now)

    def tidy(self, allowance: float) -> Iterator[None]:
        """Let jobs end sooner where that costs nothing."""
        self.chain.start(self.run.best_turns())
        steps = 2 * self.run.n * self.n_operations
        yield from self._cool(*TIDYING, steps, self.clock.now + allowance)

    def _steps_in(self, allowance: float) -> float:
        """It takes a few to find out."""
        started, steps = self.clock.now, min(self.turn, self.n_operations)
        self._take(steps, TIDYING[0])
        return steps * allowance / max(self.clock.now - started, 1e-12)

    def _cool(self, hot: Heat, cold: Heat, most: float, end: float) -> Iterator[None]:
        """Until that many steps or that moment, whichever comes first."""
        start, taken, progress = self.clock.now, 0, 0.0
        steps = min(self.turn, int(most / LEVELS) + 1)
        while progress < 1:
            self._take(steps, hot.towards(cold, progress))
            yield
            taken += steps
            progress = max(taken / max(most, 1), (self.clock.now - start) / max(end - start, 1e-12))

    def _take(self, steps: int, heat: Heat) -> None:
        budget, chain, scale = self.run.budget, self.chain, self.scale
        steps = max(min(steps, budget.left // self.moves), 1)
        budget.book(steps * self.moves)
        before = chain.best
        temperature = heat.temperature * scale.operation * scale.per_delay
        chain.anneal(steps, temperature, heat.guide * scale.per_completion)
        if chain.best != before:
            budget.component = "sequences"
            self.run.offer(self.run.problem.from_chain(chain.best_turns()))
        budget.check()
