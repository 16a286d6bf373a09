"""The settings of permutation GOMEA, and its assembly from them."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from pgomea._core import Mixer
from pgomea.engine import checks
from pgomea.engine.checks import Order, Orders
from pgomea.engine.result import Generation
from pgomea.engine.run import Run, Scores
from pgomea.engine.settings import Method
from pgomea.gomea._linkage import Linkage
from pgomea.gomea._scheme import MAX_KEYS, TRANSFERS, Scheme
from pgomea.gomea.decoding import make_decoder
from pgomea.gomea.knowledge import (
    LocalSearch,
    Prior,
    Seeding,
    given_dependencies,
    given_orders,
    improve,
)
from pgomea.gomea.population import ModelFunction, Population, ask_model, show_population

MODELS = ("tree", "univariate", "random")


class Gomea(Method, kw_only=True):
    """The method "gomea": permutation GOMEA, or pGOMEA (Bosman, Luong and Thierens, 2016).

    It is an evolutionary algorithm that sees only orders and their values. Each member of a
    population has a random key for every job, and sorting the keys gives its order. In each
    generation, pGOMEA learns which jobs depend on each other, and groups them into subsets. It then
    mixes each member: subset by subset, it copies the keys of another member, the donor, and keeps
    each change that is no worse. The defaults are those of the paper.

    Parameters
    ----------
    model
        How the subsets are chosen. "tree" clusters the jobs by their dependencies into a linkage
        tree, "random" builds that tree from random dependencies, and "univariate" takes each job
        alone. A list of lists of jobs gives fixed subsets. A function `model(orders, values)` gets
        a population as each of its generations begins, and returns the subsets to mix: any number
        of them, which may overlap.
    transfer
        What a donor passes on for a subset. Its "keys" say which job precedes which. The jobs'
        "positions" suit assignment problems, their "edges" to the next job suit tours, and "arcs"
        are edges with a direction. The last three measure dependencies in their own ways.
    ordering
        Whether the dependency of two jobs counts how consistently one precedes the other.
    proximity
        Whether the dependency of two jobs counts how close their keys are.
    rescaling
        The probability that donated keys are moved to a random interval, which moves the subset to
        another part of the order. With another transfer, one of its jobs gets a random position or
        neighbour.
    reencoding
        Whether members get fresh keys for the same orders after each generation.
    forced_improvement
        Whether a member that has stopped improving is mixed with the best order so far.
    population_size
        Run one population of this size until it converges. By default, populations of 2, 4, 8 and
        more members take turns, so that no size has to be chosen.
    seeding, prior, local_search
        Knowledge of the problem, as a `Seeding`, a `Prior` and a `LocalSearch`.
    statistics
        Whether to record each generation in `Result.generations`.
    on_generation
        A function that is given a `Population` as each generation begins. It does not change the
        run. With several workers, it and a `model` function are called from several threads.
    """

    model: Literal["tree", "univariate", "random"] | Sequence[Sequence[int]] | ModelFunction = (
        "tree"
    )
    transfer: Literal["keys", "positions", "edges", "arcs"] = "keys"
    ordering: bool = True
    proximity: bool = True
    rescaling: float = 0.1
    reencoding: bool = True
    forced_improvement: bool = True
    population_size: int | None = None
    seeding: Seeding | None = None
    prior: Prior | None = None
    local_search: LocalSearch | None = None
    statistics: bool = False
    on_generation: Callable[[Population], object] | None = None
    general: ClassVar[bool] = True

    def __post_init__(self) -> None:
        for name in ("ordering", "proximity", "reencoding", "forced_improvement", "statistics"):
            self._settle(**{name: checks.flag(name, getattr(self, name))})
        for name, kind in ("seeding", Seeding), ("prior", Prior), ("local_search", LocalSearch):
            given = getattr(self, name)
            if given is not None and not isinstance(given, kind):
                raise TypeError(f"{name} must be a {kind.__name__}(...), not {checks.shown(given)}")
        if isinstance(self.model, str):
            self._settle(model=checks.choice("model", self.model, MODELS))
        elif not callable(self.model):
            self._settle(model=checked_family(self.model, checks.MAX_ITEMS))
        if self.on_generation is not None:
            checks.function("on_generation", self.on_generation)
        self._settle(transfer=checks.choice("transfer", self.transfer, TRANSFERS))
        if self.transfer != "keys" and not (self.ordering and self.proximity and self.reencoding):
            raise ValueError("ordering, proximity and reencoding concern transfer='keys' alone")
        self._settle(rescaling=checks.number("rescaling", self.rescaling, 0, 1))
        if self.population_size is not None:
            self._settle(population_size=checks.whole("population_size", self.population_size, 2))
        if self.prior is not None and self.model not in ("tree", "random"):
            raise ValueError("a prior shapes a tree, so it needs model='tree' or 'random'")

    def steps(self, run: Run) -> Iterator[None]:
        budget = run.budget
        if run.n == 1:
            budget.component = "mixing"
            run.scores(np.zeros(1, np.int64))
            return
        mixer = make_mixer(self, run, self.seeds(run))
        while True:
            mixer.adopt(budget.order, budget.score)
            budget.component = "mixing"
            if not mixer.run(run.objective, budget, run.step):
                budget.stop("converged")
            yield

    def seeds(self, run: Run) -> Orders:
        """The orders that each population starts with, best first.

        :meta private:
        """
        if self.seeding is None or self.seeding.orders is None:
            return run.initial
        run.budget.component = "seeding"
        seeds = run.ranked(given_orders("seeds", self.seeding.orders, run))
        kept = 0 if self.seeding.elitist else self.seeding.count
        return np.concatenate([run.initial, seeds[:kept]])


def make_mixer(gomea: Gomea, run: Run, seeds: Orders, max_keys: int = MAX_KEYS) -> Mixer:
    n = run.n
    if (gomea.population_size or 0) * n > 4 * MAX_KEYS:
        raise ValueError(
            f"population_size={gomea.population_size} takes too much memory; "
            f"with {n} jobs the limit is {4 * MAX_KEYS // n}"
        )
    family: Sequence[Sequence[int]] | None = None
    if gomea.model not in ("tree", "random") and not callable(gomea.model):
        single = gomea.model == "univariate"
        family = [[job] for job in range(n)] if single else checked_family(gomea.model, n)
    prior = given_dependencies(gomea.prior.dependencies, run) if gomea.prior else None
    scheme = Scheme(make_decoder(n), gomea, family, prior, run.draw_seed(), max_keys)
    scheme.seeds = seeds
    if callable(gomea.model):
        scheme.supplier = partial(ask_model, gomea.model, run)
    if gomea.on_generation is not None:
        scheme.watcher = partial(show_population, gomea.on_generation, run)
    if gomea.statistics:
        scheme.observer = partial(_observe, run)
    return mixer_on(scheme, gomea, run)


def mixer_on(scheme: Scheme, gomea: Gomea, run: Run) -> Mixer:
    """A batch of lanes that take their receivers from `scheme`. Several may share one."""
    mixer = Mixer(scheme, gomea.rescaling)
    hooks = _Hooks(gomea, run, scheme)
    if gomea.seeding and gomea.seeding.improver:
        mixer.improve_new = hooks.improve_new
    if gomea.local_search:
        mixer.improve_mixed = hooks.improve_mixed
        mixer.improve_probability = gomea.local_search.probability
    return mixer


def checked_family(model: Any, n: int) -> tuple[tuple[int, ...], ...]:
    try:
        subsets = [list(subset) for subset in model]
    except TypeError:
        raise TypeError(
            f"model must be one of {', '.join(MODELS)} or a list of lists of jobs, "
            f"not {checks.shown(model)}"
        ) from None
    family = tuple(tuple(checks.whole("a job of the model", j, 0) for j in s) for s in subsets)
    if not family or not all(subset and len(set(subset)) == len(subset) for subset in family):
        raise ValueError(f"model needs subsets of distinct jobs, none empty: {checks.shown(model)}")
    if (job := max(map(max, family))) >= n:
        raise ValueError(f"the model has job {job}, but jobs are numbered from 0 to {n - 1}")
    return family


class _Hooks:
    """What the compiled loop calls back for local search."""

    def __init__(self, settings: Gomea, run: Run, scheme: Scheme) -> None:
        self.settings, self.run, self.scheme = settings, run, scheme

    def improve_new(
        self, level: int, member: int, order: Order, score: int
    ) -> tuple[Order, int] | None:
        seeding, size = self.settings.seeding, self.scheme.first_size << level
        assert seeding is not None
        # Count from the end, where the members are random.
        if size - member > round(seeding.proportion * size):
            return None
        return self._improve("seeding", level, seeding.improver, order, score, None)

    def improve_mixed(
        self, level: int, generation: int, order: Order, score: int, changed: bool
    ) -> tuple[Order, int] | None:
        local = self.settings.local_search
        assert local is not None
        if generation % local.every or local.trigger == ("unchanged" if changed else "changed"):
            return None
        return self._improve("local-search", level, local.improver, order, score, local.depth)

    def _improve(
        self, component: str, level: int, improver: Any, order: Order, score: int, depth: int | None
    ) -> tuple[Order, int] | None:
        run = self.run
        run.budget.component, run.model = component, partial(self.scheme.subsets, level)
        better = improve(run, improver, order, score, depth)
        run.budget.component, run.model = "mixing", None
        return better


def _observe(run: Run, generation: int, keys: NDArray[np.int32], scores: Scores) -> None:
    budget = run.budget
    linkage, pairs = Linkage(run.n), np.tril_indices(run.n, -1)
    ordering = linkage.dependencies(keys, True, False, budget)[pairs]
    proximity = linkage.dependencies(keys, False, True, budget)[pairs]
    values = run.objective.values(scores)
    figures = [values.min(), values.mean(), ordering.mean(), ordering.std()]
    figures += [proximity.mean(), proximity.std()]
    run.generations.append(
        Generation(len(keys), generation, budget.evaluations, *(x.item() for x in figures))
    )
