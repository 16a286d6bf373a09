"""The `auto` method of `minimize` and `Optimizer`: annealing, and mixing of its results."""

import math
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any, ClassVar, cast

import numpy as np

from pgomea.blackbox._annealing import ScreenedAnnealer
from pgomea.blackbox.blocks import BlockMixer
from pgomea.blackbox.elite import MAX_MEMBERS, Elite
from pgomea.blackbox.neighbourhoods import MOVE_NAMES, TRANSFERS, neighbourhoods
from pgomea.blackbox.regression import Regression, suits_regression
from pgomea.blackbox.rounds import (
    MIXING_SHARE,
    Round,
    evaluations_left,
    next_round,
    planned_items,
    repair_round,
)
from pgomea.blackbox.space import Space, checked_space
from pgomea.engine._base import BATCH_SIZE
from pgomea.engine._functions import UserObjective
from pgomea.engine.checks import Orders
from pgomea.engine.run import Run, Scores
from pgomea.engine.settings import Method
from pgomea.gomea.method import Gomea
from pgomea.gomea.wide import WideMixer

ADJUSTMENTS = 500  # of the annealer, per round
REWARD_MEMORY = 0.1  # as a share of the round
MAX_MIXED_ITEMS = 1000  # a linkage tree costs n * n
PROBING_SWEEPS = 2  # what finding and mixing blocks may cost; it waits until it can afford that
# No hotter than a restart, so that what is inherited survives.
OFFSPRING_TEMPERATURE_SCALES = (0.2, 0.5, 1.0)
# The attributes that a pickled `Optimizer` stores as they are, and under these names.
PLAIN_STATE = (
    "until_adjustment",
    "receiver",
    "repeated",
    "transfer",
    "mixing_left",
    "mixed_score",
    "failed_mixings",
)


class Adaptive(Method, kw_only=True):
    """`width` fixes the size of a batch. `mixing=False` serves to measure what mixing adds."""

    mixing: bool = True
    width: int | None = None
    space: Space | None = None  # by default, all permutations
    noisy: bool = False
    general: ClassVar[bool] = True

    def steps(self, run: Run) -> Iterator[None]:
        if run.n == 1:
            run.budget.component = "start"
            run.scores(np.zeros(1, np.int64))
            return
        search = AdaptiveSearch(run, self)
        while True:
            search.plan(evaluations_left(run))
            search.spend()
            yield


class AdaptiveSearch:
    """Rounds of annealing, whose best orders are the population that is mixed after each.

    After `plan`, either `spend` evaluates until the next is due, or `ask` and `tell` do a batch.
    """

    def __init__(self, run: Run, method: Adaptive) -> None:
        self.run, self.budget, self.method = run, run.budget, method
        space = self.space = method.space or checked_space(run.n)
        self.neighbourhoods = neighbourhoods(space)
        self.n = planned_items(space)
        width = method.width or BATCH_SIZE
        self.annealer = ScreenedAnnealer(
            space, self.neighbourhoods, width, run.draw_seed(), method.noisy
        )
        self.round = Round(self.n, 0)
        self.until_adjustment = 0
        self.regression: Regression | None = None  # which may come before the first round
        self.elite = Elite()
        self.receiver: int | None = None  # the score of the member that the round descends from
        self.repeated = False  # whether the last round ended where another had
        self.blocks = BlockMixer(run, width)
        self.blocks_mixed = False  # since the round ended
        self.mixer: WideMixer | None = None
        self.transfer = "keys"
        self.mixing_left = 0.0
        self.mixed_score = 0  # the best when mixing last gained
        self.failed_mixings = 0  # those that have started since mixing last gained

    def plan(self, left: float, in_batches: bool = True) -> None:
        """Decide what comes next, given an estimate of the evaluations that are left.

        The regression needs `in_batches`: that no order is asked for while others are out.
        """
        if not in_batches:
            self.regression = None
        elif self._plan_regression(left):
            return
        if self.blocks.busy or (self.mixer is not None and self.mixing_left > 0):
            return
        if self.mixer is None and self.until_adjustment > 0:
            return
        current = self.round
        current.length = min(current.length, current.done + left)
        if current.done >= current.length:
            if self.mixer is None and self._start_mixing_blocks(left):
                return
            if self.mixer is None and current.elite_size:
                self.repeated = not self.elite.add(*self.annealer.best(), self.receiver)
                if self._start_mixing():
                    return
            self._start_round(left)
        self._adjust()

    def spend(self) -> None:
        run = self.run
        if self.is_annealing:
            objective = cast(UserObjective, run.objective)
            evaluations = min(self.until_adjustment, run.step)
            self.count(self.annealer.run(objective, self.budget, evaluations, self.finder))
        elif len(orders := self.ask()):
            self.budget.component = self.finder(0)
            self.tell(run.scores(orders))

    def ask(self) -> Orders:
        """No orders if mixing has converged; then plan again."""
        if self.regression is not None:
            return self.regression.ask(self.method.width or 1)
        if self.blocks.busy:
            return self.blocks.ask()
        if self.mixer is None:
            return self.annealer.ask()
        orders = self.mixer.ask()
        if not len(orders):
            self.mixing_left = 0
        return orders

    def tell(self, scores: Scores) -> None:
        if self.regression is not None:
            self.regression.tell(self.run.objective.values(scores).tolist())
            return
        if self.blocks.busy:
            self.blocks.tell(scores)
            return
        if self.mixer is None:
            self.annealer.tell(scores)
            self.count(len(scores))
            return
        self.mixer.tell(scores)
        self.mixing_left -= len(scores)
        if self.budget.score < self.mixed_score:
            self.failed_mixings = 0
            self._renew_mixing()

    @property
    def is_annealing(self) -> bool:
        return self.regression is None and self.mixer is None and not self.blocks.busy

    def finder(self, row: int) -> str:
        """The component that made a row of the batch."""
        if self.is_annealing:
            return MOVE_NAMES[self.annealer.kind_of(row)]
        return "mixing" if self.regression is None else "regression"

    def count(self, evaluations: int) -> None:
        self.round.done += evaluations
        self.until_adjustment -= evaluations

    def _plan_regression(self, left: float) -> bool:
        """Whether it has the next batch."""
        if self.regression is not None:
            if self.regression.finished:
                self.regression = None
        elif self.round.length == 0 and self.space.is_free and suits_regression(self.run.n, left):
            self.regression = Regression(self.run.n, int(left), self.run.rng)
        return self.regression is not None

    def _start_round(self, left: float) -> None:
        run, budget, elite = self.run, self.budget, self.elite
        max_stall = run.max_stall if run.max_stall < 2**62 else math.inf
        if self.round.length == 0 and budget.best()[2] in ("initial", "told"):
            self.round = repair_round(self.n, left, max_stall)
        else:
            self.round = next_round(self.n, budget.evaluations, left, max_stall)
        self.mixer = self.receiver = None
        self.blocks_mixed = False
        if elite:  # mixing, or another worker, may have found a better order
            elite.add(budget.order, budget.score, elite.scores[0])
        if budget.order is not None and not (self.round.elite_size and elite):
            self.annealer.start(budget.order, budget.score)
        elif self.repeated or len(elite) < min(max(self.round.elite_size, 2), MAX_MEMBERS):
            self.annealer.start(run.rng.permutation(run.n))
        else:
            # Towards the end, only the best members still get a turn.
            turns = math.ceil(min(len(elite), left / self.round.length - 0.5))
            self.receiver = elite.scores[run.rng.integers(max(turns, 1))]
            scales = OFFSPRING_TEMPERATURE_SCALES
            self.round.temperature_scale = scales[run.rng.integers(len(scales))]
            order = elite.members[self.receiver]
            if self.method.mixing:
                order = elite.offspring(self.receiver, self._best_transfer(), run.rng)
            self.annealer.start(order)

    def _adjust(self) -> None:
        current = self.round
        interval = max(current.length / ADJUSTMENTS, min(32, math.sqrt(current.length)))
        self.until_adjustment = math.ceil(min(interval, current.length - current.done))
        self.annealer.adjust(
            width=self.method.width or current.width,
            uphill_moves=current.uphill_moves * current.extra_heat(self.annealer.unevenness()),
            max_climbing=current.max_climbing,
            optimism=current.optimism,
            memory=1 - interval / max(REWARD_MEMORY * current.length, 20 * interval),
            quench=current.quench,
        )

    def _best_transfer(self) -> str:
        """Mixing passes on the features by which the annealer's best moves are predicted."""
        shares = dict.fromkeys(TRANSFERS.values(), 0.0)
        for neighbourhood, share in zip(self.neighbourhoods, self.annealer.shares(), strict=True):
            shares[TRANSFERS[neighbourhood.features]] += share
        return max(shares, key=shares.__getitem__)

    def _start_mixing_blocks(self, left: float) -> bool:
        affordable = min(self.budget.evaluations, left) >= PROBING_SWEEPS * self.run.n**2
        suits = self.method.mixing and self.space.length == self.space.n
        if not suits or self.blocks_mixed or not affordable:
            return False
        self.blocks_mixed = True
        self.blocks.start([self.annealer.best()[0], *self.elite.members.values()])
        return self.blocks.busy

    def _start_mixing(self) -> bool:
        if not self.method.mixing or len(self.elite) < 2 or self.run.n > MAX_MIXED_ITEMS:
            return False
        self.transfer = self._best_transfer()
        self._make_mixer()
        self._renew_mixing()
        self.failed_mixings += 1
        return True

    def _make_mixer(self) -> None:
        # Copies of the members fill a wide batch.
        size = max(len(self.elite), self.method.width or 0)
        gomea = Gomea(transfer=cast(Any, self.transfer), population_size=size)
        seeds = np.resize(self.elite.orders, (size, self.run.n))
        self.mixer = WideMixer(gomea, self.run, seeds, self.method.width)

    def _renew_mixing(self) -> None:
        """It goes on while it gains, and gets less after each time that it has not."""
        self.mixing_left = MIXING_SHARE * self.round.length / (1 + self.failed_mixings)
        self.mixed_score = self.budget.score

    @property
    def state(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in PLAIN_STATE} | {
            "elite": self.elite.members,
            "round": asdict(self.round),
            "annealer": self.annealer.state,
            "regression": self.regression and self.regression.state,
            "blocks": self.blocks.state,
            "blocks_mixed": self.blocks_mixed,
            "mixer": self.mixer and self.mixer.state,
            "random": self.run.rng.bit_generator.state,
        }

    def restore(self, state: dict[str, Any]) -> None:
        vars(self).update({name: state[name] for name in PLAIN_STATE})
        self.round, self.elite = Round(**state["round"]), Elite(state["elite"])
        self.annealer.restore({name: array.copy() for name, array in state["annealer"].items()})
        if state.get("regression") is not None:
            self.regression = Regression(self.run.n, 0, self.run.rng)
            self.regression.restore(state["regression"])
        if "blocks" in state:
            self.blocks.restore(state["blocks"])
            self.blocks_mixed = state["blocks_mixed"]
        if state["mixer"] is not None:
            self._make_mixer()
            cast(WideMixer, self.mixer).restore(state["mixer"])
        self.run.rng.bit_generator.state = state["random"]
