"""A chain of simulated annealing over the machines' sequences, with a lane for each move."""

cimport cython
from libc.float cimport DBL_MIN
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

import numpy as np

from pgomea.engine._base cimport Scratch, random_bits
from pgomea.simd.lanes cimport (
    FLOATING, LANE_MAX, TABLE, WIDTH, accumulate, accumulate_product, add_capped, bits_of, choose,
    equal, excess, gather, keep, lane_t, lanes_in, less, look_up, mask, mul, no_sums, splat,
    splat_spread, spread, spread_t, store, store_sums, sub, sums, table_key, total_t, vec, vmax,
    vmin,
)

cdef enum:
    MOVES = 16  # in a step, whatever the vectors' width, so that every CPU takes one path
    MOST_LANES = 32
    THRESHOLDS = 1024
    MOST_STALE = 24  # moves between two records, which then take 3% of the time

cdef uint32_t ALL_LANES = 0xffffffffU

include "timing.pxi"
include "sequences.pxi"
include "moves.pxi"

MOVES_PER_STEP = MOVES
# The quantiles of an exponential distribution, rounded so that no platform's logarithm shows.
QUANTILES = np.round(-np.log((np.arange(THRESHOLDS) + 0.5) / THRESHOLDS), 6)


@cython.final
cdef class Chain:
    """Each step rates MOVES moves, and makes the one that is furthest within its threshold.

    The energy of a plan is its value, plus `guide` times the sum of its completion times.
    """

    cdef Scratch scratch
    cdef object layout
    cdef Plan plan
    cdef Move moves[MOVES]
    cdef const double* quantiles
    cdef const int32_t* kinds
    cdef int setup_size  # of a row
    cdef int stale       # the moves made since the plan was recorded
    cdef readonly Outcome current, best
    cdef object best_array
    cdef int32_t* best_data

    def __init__(self, layout, uint64_t seed):
        self.scratch, self.layout, self.plan.random = Scratch(), layout, seed
        self.quantiles = <double*>self.scratch.hold(QUANTILES)
        self.kinds = <int32_t*>self.scratch.hold(KINDS)
        cdef Line* line = &self.plan.line
        line.m, line.n = layout.lags.shape
        line.n_units, line.cap = len(layout.available), layout.cap
        self.plan.n_cells = line.m * line.n
        self._make_room()
        self._read_jobs()
        self._read_machines()
        self._read_operations()
        if layout.old_ends is not None:
            self._read_old_plan()

    cdef int _make_room(self) except -1:
        cdef Plan* plan = &self.plan
        cdef Line* line = &plan.line
        cdef size_t placed = plan.n_cells + line.n_units + 1
        cdef int i
        cdef size_t most_edits = max(2 * LONGEST_BATCH * line.m, 2 * LONGEST_PIECE)
        line.operations = <Operation*>self.scratch.zeros(
            (placed + MOVES * most_edits) * sizeof(Operation))
        line.ends = <float*>self.scratch.zeros(placed * sizeof(float))
        line.arrivals = <vec*>self.scratch.zeros(line.n * sizeof(vec))
        plan.places = <Place*>self.scratch.zeros((1 + placed + most_edits) * sizeof(Place)) + 1
        plan.by_time, plan.relatives = self._indices(plan.n_cells), self._indices(2 * plan.n_cells)
        plan.anchors = self._indices(2 * (line.n_units + 1) * line.n)
        plan.places[NOTHING].unit = line.n_units
        clear_machine(plan, line.n_units)
        for i in range(2 * line.n):
            plan.anchors[2 * line.n_units * line.n + i] = placed - 1
        plan.latest = self._indices(max(line.n_units, self.layout.families.max() + 1))
        for i in range(MOVES):
            self.moves[i].edits = <Edit*>self.scratch.zeros(most_edits * sizeof(Edit))
        self.best_array = np.zeros((2, line.m, line.n), np.int32)
        self.best_data = <int32_t*>self.scratch.hold(self.best_array)
        return 0

    cdef int32_t* _indices(self, size_t count) except NULL:
        return <int32_t*>self.scratch.zeros(count * sizeof(int32_t))

    cdef int _read_jobs(self) except -1:
        layout, tables = self.layout, self.layout.tables
        cdef Line* line = &self.plan.line
        cdef JobTerms* terms = <JobTerms*>self.scratch.zeros(line.n * sizeof(JobTerms))
        columns = layout.release, layout.due, tables.per_flow, tables.per_late, tables.per_tardy
        cdef const lane_t* numbers = <lane_t*>self.scratch.hold(
            np.column_stack([x.astype(layout.due.dtype) for x in columns]))
        cdef int job, i
        for i in range(5 * line.n):
            (<spread_t*>terms)[i] = spread(numbers[i])
        for job in range(line.n):
            line.arrivals[job] = splat_spread(terms[job].release)
        line.terms, line.has_flow = terms, tables.per_flow.any()
        line.has_late, line.has_tardy = tables.per_late.any(), tables.per_tardy.any()
        line.per_makespan, line.per_max_late = tables.per_makespan, tables.per_max_late
        line.per_setup, line.origin = tables.per_setup, tables.origin
        line.tolerated = tables.tolerated
        return 0

    cdef int _read_machines(self) except -1:
        layout, tables = self.layout, self.layout.tables
        cdef Line* line = &self.plan.line
        cdef Machine* machine
        cdef const lane_t* available = <lane_t*>self.scratch.hold(layout.available)
        cdef int unit, stage, kind = self._read_setups()
        line.machines = <Machine*>self.scratch.zeros(line.n_units * sizeof(Machine))
        line.breaks = <Break*>self.scratch.hold(layout.breaks)
        line.last_break = line.breaks + <size_t>len(layout.breaks)
        self.plan.first_units = <int32_t*>self.scratch.hold(
            np.append(0, tables.parallel.cumsum()).astype(np.int32))
        self.plan.reach = 3 + 3 * tables.parallel.max()
        for stage in range(line.m):
            has_setups = kind != NO_SETUPS and layout.setups[stage % len(layout.setups)].any()
            for unit in range(self.plan.first_units[stage], self.plan.first_units[stage + 1]):
                machine = line.machines + unit
                machine.head = line.operations + self.plan.n_cells + unit
                machine.head.facts.family = self._key(layout.first_families[unit])
                machine.available = available[unit]
                machine.setup_kind = kind if has_setups else NO_SETUPS
                machine.unbroken = tables.more["unbroken"][stage]
                machine.pauses = <Period*>self.scratch.hold(layout.pauses[unit])
                machine.last_pause = machine.pauses + <size_t>len(layout.pauses[unit])
        return 0

    cdef int _read_operations(self) except -1:
        cdef Plan* plan = &self.plan
        plan.families = <int32_t*>self.scratch.hold(self.layout.families)
        plan.times = self._spread(self.layout.times)
        plan.usable = <unsigned char*>self.scratch.hold(self.layout.usable)
        cdef const lane_t* lags = <lane_t*>self.scratch.hold(self.layout.lags)
        cdef bint by_stage = self.layout.setups is not None and len(self.layout.setups) > 1
        cdef Operation* operation
        cdef int index, row
        for index in range(plan.n_cells):
            operation, row = plan.line.operations + index, plan.families[index]
            if by_stage:
                row += index // plan.line.n * self.layout.setups.shape[1]
            operation.lanes = ALL_LANES
            operation.facts = Facts(index % plan.line.n, row * self.setup_size,
                                    self._key(plan.families[index]), spread(lags[index]))
        return 0

    cdef int _read_old_plan(self) except -1:
        cdef Line* line = &self.plan.line
        cdef const spread_t* old_ends = self._spread(self.layout.old_ends)
        cdef int unit
        for unit in range(line.n_units):
            line.machines[unit].old_ends = old_ends + <size_t>unit * line.n
        line.per_move = self.layout.tables.per_move
        self.plan.old_places = <OldPlace*>self.scratch.hold(self.layout.old_places)
        self.kinds = <int32_t*>self.scratch.hold(KINDS_NEAR_A_PLAN)
        cdef const lane_t* shifts = <lane_t*>self.scratch.hold(self.layout.shifts)
        line.near, line.far = shifts[0], shifts[1]
        return 0

    cdef const spread_t* _spread(self, numbers) except NULL:
        cdef const lane_t* given = <lane_t*>self.scratch.hold(numbers)
        cdef size_t at, size = numbers.size
        cdef spread_t* found = <spread_t*>self.scratch.zeros(size * sizeof(spread_t))
        for at in range(size):
            found[at] = spread(given[at])
        return found

    cdef int _read_setups(self) except -1:
        """Return how they are looked up."""
        if (setups := self.layout.setups) is None:
            return NO_SETUPS
        self.setup_size = setups.shape[2]
        padded = np.append(setups, np.zeros(TABLE, setups.dtype))  # a shuffle reads so many
        self.plan.line.setups = <lane_t*>self.scratch.hold(padded)
        if self.setup_size <= TABLE:
            return FEW_FAMILIES if self.setup_size <= TABLE // 2 else SOME_FAMILIES
        return MANY_FAMILIES

    cdef spread_t _key(self, int family) noexcept:
        return spread(table_key(family) if self.setup_size <= TABLE else family)

    def start(self, turns):
        """From `Turns`, which are also the best until it finds better."""
        cdef const int32_t[:, ::1] jobs = np.ascontiguousarray(turns[0], np.int32)
        cdef const int32_t[:, ::1] units = np.ascontiguousarray(turns[1], np.int32)
        cdef Plan* plan = &self.plan
        cdef int n = plan.line.n, stage, job, unit, i, index
        for index in range(plan.n_cells):
            plan.places[index] = Place(NOTHING, NOTHING, plan.line.n_units)
        for unit in range(plan.line.n_units):
            plan.latest[unit] = clear_machine(plan, unit)
        for stage, visitors in enumerate(np.count_nonzero(turns[1] >= 0, axis=1)):
            for i in range(visitors):
                job = jobs[stage, i]
                unit = plan.first_units[stage] + units[stage, job]
                put_behind(plan, stage * n + job, plan.latest[unit])
                plan.latest[unit] = stage * n + job
        cdef Outcome outcomes[MOVES]
        time_lanes(&plan.line, outcomes, True)
        for stage in range(plan.line.m):
            _time_skips(plan, stage)
        ends = np.asarray(<float[:plan.line.m, :n]>plan.line.ends)
        np.asarray(<int32_t[:plan.line.m, :n]>plan.by_time)[:] = ends.argsort(kind="stable")
        self.current = self.best = record(plan)
        write_turns(plan, self.best_data)

    def turns(self):
        """The two arrays of `Turns`, as one."""
        found = np.zeros_like(self.best_array)
        cdef int32_t[:, :, ::1] view = found
        write_turns(&self.plan, &view[0, 0, 0])
        return found

    def best_turns(self):
        """Those of the lowest value, and then of the lowest sum of completion times."""
        return self.best_array.copy()

    def anneal(self, int64_t steps, double temperature, double guide):
        with nogil:
            for _ in range(steps):
                self._step(temperature, guide)

    cdef void _step(self, double temperature, double guide) noexcept nogil:
        cdef Plan* plan = &self.plan
        cdef Outcome outcomes[MOVES]
        cdef Choice choice = draw_choice(plan, self.kinds, random_bits(&plan.random))
        cdef double rise, margin, widest = 0
        cdef int lane, first = 0, chosen = NOTHING
        cdef uint64_t bits = 0
        for lane in range(MOVES):
            draw_move(plan, self.moves + lane, choice, random_bits(&plan.random))
        while first < MOVES:
            self._rate(first, min(first + <int>WIDTH, <int>MOVES), outcomes + first)
            first += WIDTH
        for lane in range(MOVES):
            bits = bits if lane % 4 else random_bits(&plan.random)
            rise = (outcomes[lane].value - self.current.value) + guide * (
                outcomes[lane].completions - self.current.completions)
            margin = temperature * self.quantiles[_take(&bits, THRESHOLDS)] - rise
            # A move that changes no end is the last resort, or it would crowd out the others.
            margin = margin if rise != 0 else DBL_MIN * self.moves[lane].changes
            if margin > widest:
                chosen, widest = lane, margin
        if chosen != NOTHING:
            make_move(plan, self.moves + chosen)
            self._arrive(outcomes[chosen])

    cdef inline void _rate(self, int first, int last, Outcome* outcomes) noexcept nogil:
        """The moves of one vector. The plan stays as it is."""
        cdef Operation* copy = first_copy(&self.plan)
        cdef int lane
        for lane in range(first, last):
            copy = splice(&self.plan, self.moves + lane, 1U << (lane - first), copy)
        time_lanes(&self.plan.line, outcomes, False)
        for lane in range(last - 1, first - 1, -1):
            copy = unsplice(&self.plan, self.moves + lane, copy)

    cdef inline void _arrive(self, Outcome outcome) noexcept nogil:
        self.current, self.stale = outcome, self.stale + 1
        if self.stale >= MOST_STALE:
            record(&self.plan)
            self.stale = 0
        if outcome.value < self.best.value or (
                outcome.value == self.best.value and outcome.completions < self.best.completions):
            self.best = outcome
            write_turns(&self.plan, self.best_data)
