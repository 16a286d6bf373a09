"""The settings of permutation GOMEA, and its assembly from them."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from pgomea._core import Mixer
from pgomea._linkage import Linkage
from pgomea._scheme import MAX_KEYS, Scheme
from pgomea.engine import checks
from pgomea.engine.checks import Order, Orders
from pgomea.engine.decoding import make_coder
from pgomea.engine.knowledge import (
    LocalSearch,
    Prior,
    Seeding,
    given_dependencies,
    given_orders,
    improve,
)
from pgomea.engine.result import Generation
from pgomea.engine.search import Method, Scores, Search

MODELS = ("tree", "univariate", "random")


class Gomea(Method, kw_only=True):
    """Permutation GOMEA (Bosman, Luong and Thierens, 2016). The defaults are theirs.

    Parameters
    ----------
    model
        The subsets of jobs that are mixed as one: "tree" learns a linkage tree each generation,
        "random" builds it from random dependencies, and "univariate" takes each job alone. A
        list of lists of jobs is a fixed family, such as a marginal product.
    ordering, proximity
        Whether the dependency of two jobs counts how steadily one precedes the other, and how
        close their keys are.
    rescaling
        The probability that donated keys are moved to a random interval.
    reencoding
        Whether members get fresh keys for the same orders after each generation.
    forced_improvement
        Whether a member that is stuck is mixed with the best order so far.
    population_size
        Run one population of this size until it converges. By default, populations of 2, 4,
        8, ... members run interleaved.
    seeding, prior, local_search
        Domain knowledge: see `Seeding`, `Prior` and `LocalSearch`.
    statistics
        Whether to fill `Result.generations`.
    """

    model: Literal["tree", "univariate", "random"] | Sequence[Sequence[int]] = "tree"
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
    _general: ClassVar[bool] = True

    def __post_init__(self) -> None:
        for name in ("ordering", "proximity", "reencoding", "forced_improvement", "statistics"):
            self._settle(**{name: checks.flag(name, getattr(self, name))})
        for name, kind in ("seeding", Seeding), ("prior", Prior), ("local_search", LocalSearch):
            given = getattr(self, name)
            if given is not None and not isinstance(given, kind):
                raise TypeError(f"{name} must be a {kind.__name__}(...), not {checks.shown(given)}")
        if isinstance(self.model, str):
            self._settle(model=checks.choice("model", self.model, MODELS))
        else:
            self._settle(model=checked_family(self.model, checks.MAX_ITEMS))
        self._settle(rescaling=checks.number("rescaling", self.rescaling, 0, 1))
        if self.population_size is not None:
            self._settle(population_size=checks.whole("population_size", self.population_size, 2))
        if self.prior is not None and self.model not in ("tree", "random"):
            raise ValueError("a prior shapes a tree, so it needs model='tree' or 'random'")

    def _steps(self, search: Search) -> Iterator[None]:
        budget = search._budget
        if search.n == 1:
            budget.component = "mixing"
            search._scores(np.zeros(1, np.int64))
            return
        mixer = self._mixer(search, self._seeds(search))
        while True:
            mixer.adopt(budget.order, budget.score)
            budget.component = "mixing"
            if not mixer.run(search._objective, budget, search._step):
                budget.stop("converged")
            yield

    def _mixer(self, search: Search, seeds: Orders, max_keys: int = MAX_KEYS) -> Mixer:
        n = search.n
        if (self.population_size or 0) * n > 4 * MAX_KEYS:
            raise ValueError(
                f"population_size={self.population_size} takes too much memory; "
                f"with {n} jobs the limit is {4 * MAX_KEYS // n}"
            )
        prior = given_dependencies(self.prior.dependencies, search) if self.prior else None
        scheme = Scheme(make_coder(n), self, self._family(n), prior, search._draw_seed(), max_keys)
        scheme.seeds = seeds
        mixer = Mixer(scheme, self.rescaling)
        hooks = _Hooks(self, search, scheme)
        if self.seeding and self.seeding.improver:
            mixer.improve_new = hooks.improve_new
        if self.local_search:
            mixer.improve_mixed = hooks.improve_mixed
            mixer.improve_probability = self.local_search.probability
        if self.statistics:
            scheme.observer = partial(_observe, search)
        return mixer

    def _family(self, n: int) -> Sequence[Sequence[int]] | None:
        if isinstance(self.model, str):
            return [[job] for job in range(n)] if self.model == "univariate" else None
        return checked_family(self.model, n)

    def _seeds(self, search: Search) -> Orders:
        """The orders that each population starts with, best first."""
        if self.seeding is None or self.seeding.orders is None:
            return search._initial
        search._budget.component = "seeding"
        seeds = search._ranked(given_orders("seeds", self.seeding.orders, search))
        kept = 0 if self.seeding.elitist else self.seeding.count
        return np.concatenate([search._initial, seeds[:kept]])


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

    def __init__(self, settings: Gomea, search: Search, scheme: Scheme) -> None:
        self.settings, self.search, self.scheme = settings, search, scheme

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
        if local is None or not local._is_due(generation, changed):
            return None
        return self._improve("local-search", level, local.improver, order, score, local.depth)

    def _improve(
        self, component: str, level: int, improver: Any, order: Order, score: int, depth: int | None
    ) -> tuple[Order, int] | None:
        search = self.search
        search._budget.component, search._model = component, partial(self.scheme.subsets, level)
        better = improve(search, improver, order, score, depth)
        search._budget.component, search._model = "mixing", None
        return better


def _observe(search: Search, generation: int, keys: NDArray[np.int32], scores: Scores) -> None:
    budget = search._budget
    linkage, pairs = Linkage(search.n), np.tril_indices(search.n, -1)
    ordering = linkage.dependencies(keys, True, False, budget)[pairs]
    proximity = linkage.dependencies(keys, False, True, budget)[pairs]
    values = search._objective.values(scores)
    figures = [values.min(), values.mean(), ordering.mean(), ordering.std()]
    figures += [proximity.mean(), proximity.std()]
    search._generations.append(
        Generation(len(keys), generation, budget.evaluations, *(x.item() for x in figures))
    )
