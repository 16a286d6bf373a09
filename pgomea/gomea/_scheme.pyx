"""The interleaved populations: whose turn it is, and what happens between generations."""

from libc.math cimport pow
from libc.string cimport memcmp, memcpy

import math

import numpy as np

from pgomea.engine._base cimport BATCH, WORST
from pgomea.gomea._linkage import certainty_table
from pgomea.gomea._transfer import Arcs, Edges, Positions

# Populations stop doubling once they hold this many keys together. The largest then restarts.
MAX_KEYS = 1 << 23
TRANSFERS = {"keys": None, "positions": Positions, "edges": Edges, "arcs": Arcs}


cdef class Scheme:
    """Populations of 2, 4, 8, ... members, or one of a fixed size.

    Each gets one generation per four of the next smaller. Lanes that the population whose turn
    it is cannot fill go to the next in line, so a large population may run ahead.
    """

    def __init__(self, Decoder decoder, settings, family, prior, uint64_t seed, max_keys=MAX_KEYS):
        """`family` is a list of fixed subsets or None, and `prior` is a matrix or None."""
        self.n = decoder.n
        self.decoder = decoder
        self.interleaved = settings.population_size is None
        self.first_size = settings.population_size or 2
        doublings = max(int(math.log2(max_keys / self.n)) - 1, 1)
        self.max_populations = min(doublings, MAX_POPULATIONS) if self.interleaved else 1
        self.random_model = settings.model == "random"
        self.ordering, self.proximity = settings.ordering, settings.proximity
        if settings.transfer != "keys":
            self.transfer, decoder.positional = TRANSFERS[settings.transfer](self.n), True
        self.reencoding = settings.reencoding and not decoder.positional
        self.forced_improvement = settings.forced_improvement
        self.seeds = []

        self.fixed_model, self.supplied_model = family is not None, callable(settings.model)
        if self.fixed_model:
            sizes = np.array([len(subset) for subset in family])
            self.family_jobs = np.concatenate(family)
            self.family_spans = np.column_stack([sizes.cumsum() - sizes, sizes])
            self.n_model_jobs, self.n_subsets = sizes.sum(), len(sizes)
        elif self.supplied_model:
            # The populations share one row of jobs, and each span says where it starts in that.
            self.n_model_jobs, self.n_subsets, self.regions = 0, 0, {}
        else:
            self.linkage = Linkage(self.n)
            self.n_model_jobs, self.n_subsets = self.n, max(1, 2 * self.n - 2)
        for level in range(MAX_POPULATIONS):
            self.model_sizes[level] = self.n_subsets
        if prior is not None:
            self.prior_matrix = np.ascontiguousarray(prior, np.float32)
            self.population_weight = settings.prior.population_weight
            self.prior_weight, self.cooling = settings.prior.weight, settings.prior.cooling

        self.restore({
            "random": np.array([seed], np.uint64),
            "populations": np.zeros((0, sizeof(Population) // 8), np.int64),
            "keys": np.zeros((0, self.n), np.int32),
            "parents": np.zeros((0, self.n), np.int32),
            "scores": np.zeros(0, np.int64),
            "model_jobs": np.zeros([0] if self.supplied_model else [0, self.n_model_jobs],
                                   np.int32),
            "model_spans": np.zeros((0, self.n_subsets, 2), np.int32),
        })

    def restore(self, dict state):
        self.state = state
        self._bind()

    def subsets(self, int level):
        """The model that a population is mixing with."""
        jobs = self.state["model_jobs"] if self.supplied_model else self.state["model_jobs"][level]
        jobs, spans = jobs.astype(np.int64), self.state["model_spans"][level]
        return [jobs[start:start + size] for start, size in spans[:self.model_sizes[level]]]

    cdef int next_population(self, Budget budget) except -2 nogil:
        """The level whose turn is first among those with a waiting member, or -1."""
        cdef int level, chosen = -1
        cdef int64_t turn, first_turn = WORST
        cdef const Population* population
        for level in range(self.n_populations):
            population = self.populations + level
            turn = max(population.generation, 1) << 2 * level
            if population.started < population.size and not population.converged:
                if turn < first_turn:
                    chosen, first_turn = level, turn
        level = self.n_populations
        if level < self.max_populations:
            if 1LL << 2 * level >= first_turn:
                return chosen
        elif not (chosen < 0 and self.interleaved and self.populations[level - 1].converged):
            return chosen
        with gil:
            return self._add_population(budget)

    cdef int start_member(self, int level, Budget budget) except -1 nogil:
        """Hand out a population's next member, by its row."""
        cdef Population* population = self.populations + level
        cdef size_t first = population.first * self.n
        if population.started == 0 and population.generation > 0:
            memcpy(self.parents + first, self.keys + first, population.size * self.n * 4)
            if self.supplied_model or self.watcher is not None:
                with gil:
                    self._build_model_with_hooks(level, budget)
            elif not self.fixed_model:
                self._measure(level, budget)
                self._build_tree(level, budget)
        population.started += 1
        return population.first + population.started - 1

    cdef int finish_member(self, int level, Budget budget) except -1 nogil:
        cdef Population* population = self.populations + level
        cdef int64_t row = population.first, end = population.first + population.size, member
        population.finished += 1
        if population.finished < population.size:
            return 0

        population.stall += 1
        for member in range(row, end):
            if self.scores[member] < population.best:
                population.best, population.stall = self.scores[member], 0
        population.converged = population.generation > 0 and self._has_converged(population)
        if self.observer is not None:
            with gil:
                self.observer(population.generation, self.state["keys"][row:end],
                              self.state["scores"][row:end])
        while self.reencoding and population.generation > 0 and row < end:
            self.decoder.refresh_rows(self.keys + row * self.n, min(end - row, BATCH), self.random)
            row += BATCH
            budget.check_clock()
        population.generation += 1
        population.started = population.finished = population.evaluations = 0
        return 0

    cdef bint _has_converged(self, const Population* population) noexcept nogil:
        cdef const int32_t* keys = self.keys + population.first * self.n
        cdef const score_t* scores = self.scores + population.first
        cdef size_t others = population.size - 1
        if population.evaluations == 0 or memcmp(keys, keys + self.n, others * self.n * 4) == 0:
            return True
        # Only forced improvement makes keys equal faster than re-encoding parts them.
        return (not self.forced_improvement and population.stall > population.stall_limit
                and memcmp(scores, scores + 1, others * sizeof(score_t)) == 0)

    cdef int _measure(self, int level, Budget budget) except -1 nogil:
        """Put the dependencies that a tree is built from into the linkage's matrix."""
        cdef const Population* population = self.populations + level
        if self.random_model:
            self.linkage.randomize(self.random, budget)
        elif self.transfer is not None:
            self.transfer.measure(self.keys + population.first * self.n, population.size,
                                  self.linkage.delta)
        else:
            self.linkage.measure(self.keys + population.first * self.n, population.size,
                                 self.certainty[level], self.proximity, budget)
        if self.prior != NULL:
            self.linkage.blend(self.population_weight, self.prior, self._prior_weight(level),
                               budget)
        return 0

    cdef double _prior_weight(self, int level) noexcept nogil:
        cdef int64_t generation = self.populations[level].generation
        cdef double weight = self.prior_weight * pow(self.cooling, generation - 1)
        # A negligible weight is dropped before it becomes a slow subnormal number.
        return weight if weight > 1e-20 else 0

    cdef int _build_tree(self, int level, Budget budget) except -1 nogil:
        self.linkage.build_tree(self.model_jobs + level * self.n_model_jobs,
                                self.model_spans + level * self.n_subsets, self.random, budget)
        return 0

    cdef int _build_model_with_hooks(self, int level, Budget budget) except -1:
        """It draws the same random numbers as without a watcher, so watching changes no run."""
        cdef const Population* population = self.populations + level
        members = slice(population.first, population.first + population.size)
        orders = self.decoder.orders_of(self.state["keys"][members])
        scores = self.state["scores"][members]
        if self.watcher is not None:
            if self.linkage is None:
                self.linkage = Linkage(self.n)
            self._measure(level, budget)
            dependencies = self._dependencies(level)  # before a tree uses them up
        if self.supplied_model:
            jobs, sizes = self.supplier(orders.copy(), scores.copy())
            self._store_model(level, jobs, sizes)
        elif not self.fixed_model:
            self._build_tree(level, budget)
        if self.watcher is not None:
            self.watcher(population.generation, orders, scores.copy(), dependencies,
                         self.subsets(level))
        budget.check_clock()
        return 0

    cdef object _dependencies(self, int level):
        """What `_measure` has left, as a symmetric matrix from 0 to 1."""
        lower = np.tril(self.linkage.matrix, -1)
        if self.prior != NULL:
            lower /= (self.population_weight + self._prior_weight(level)) or 1
        matrix = (lower + lower.T).clip(0, 1)
        np.fill_diagonal(matrix, 1)
        return matrix

    cdef int _store_model(self, int level, jobs, sizes) except -1:
        """Other populations' jobs stay in their places, since lanes are at work on them."""
        state = self.state
        start, room = self.regions.get(level, (0, 0))
        if len(jobs) > room:
            start, room = self.regions[level] = len(state["model_jobs"]), 2 * len(jobs)
            state["model_jobs"] = np.pad(state["model_jobs"], (0, room))
            self._bind()
        if len(sizes) > self.n_subsets:
            state["model_spans"] = np.pad(state["model_spans"], [(0, 0), (0, len(sizes)), (0, 0)])
            self.n_subsets += len(sizes)
            self._bind()
        state["model_jobs"][start:start + len(jobs)] = jobs
        starts = start + sizes.cumsum() - sizes
        state["model_spans"][level, :len(sizes)] = np.column_stack([starts, sizes])
        self.model_sizes[level] = len(sizes)
        return 0

    cdef int _add_population(self, Budget budget) except -1:
        """Start the next population, or the largest anew. Returns its level."""
        cdef int level = min(self.n_populations, self.max_populations - 1)
        cdef int64_t size = self.first_size << level, first = size - self.first_size, row, cell
        for name, array in list(self.state.items()):
            rows = first + size if name in ("keys", "parents", "scores") else level + 1
            if name != "random" and len(array) < rows:
                self.state[name] = np.zeros((rows, *array.shape[1:]), array.dtype)
                self.state[name][:len(array)] = array
        self._bind()
        if self.fixed_model:
            self.state["model_jobs"][level] = self.family_jobs
            self.state["model_spans"][level] = self.family_spans
        self.populations[level] = Population(
            first=first, size=size, generation=0, started=0, finished=0, evaluations=0, stall=0,
            stall_limit=int(10 + 10 * math.log10(size)), converged=False, best=WORST,
        )
        for row in range(first, first + size):
            if row - first < len(self.seeds):
                self.decoder.encode(self.seeds[row - first], self.keys + row * self.n, self.random)
            else:
                for cell in range(row * self.n, (row + 1) * self.n):
                    self.keys[cell] = self.decoder.random_key(self.random)
                if self.decoder.positional:
                    self.decoder.refresh_rows(self.keys + row * self.n, 1, self.random)
            if row % BATCH == BATCH - 1:
                budget.check_clock()
        return level

    cdef int _bind(self) except -1:
        cdef Scratch scratch = Scratch()
        state = self.state
        self.scratch = scratch
        self.random = <uint64_t*>scratch.hold(state["random"])
        self.populations = <Population*>scratch.hold(state["populations"])
        self.keys = <int32_t*>scratch.hold(state["keys"])
        self.parents = <int32_t*>scratch.hold(state["parents"])
        self.scores = <score_t*>scratch.hold(state["scores"])
        # Mixing reads up to three jobs past a subset.
        models, padded = state["model_jobs"], np.append(state["model_jobs"], np.zeros(3, np.int32))
        state["model_jobs"] = padded[:models.size].reshape(models.shape)
        self.model_jobs = <job_t*>scratch.hold(padded)
        self.model_spans = <Span*>scratch.hold(state["model_spans"])
        self.n_populations = len(state["populations"])
        if self.prior_matrix is not None:
            self.prior = <float*>scratch.hold(self.prior_matrix)
        for level in range(self.n_populations):
            table = certainty_table(self.first_size << level, self.ordering)
            self.certainty[level] = <float*>scratch.hold(table)
        return 0
