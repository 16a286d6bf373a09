"""Times a schedule one operation at a time. This is where a feature of the shop gets its meaning.

Every `Schedule` is timed here, and so is every order of a problem that no vector kernel supports.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

import numpy as np

from pgomea.engine._base cimport BATCH, encode_double, job_t, score_t
from pgomea.engine._criteria cimport Timed
from pgomea.flowshop._codes cimport BLOCKING, BUFFERED, NO_WAIT
from pgomea.simd.lanes cimport FLOATING, LANE_MAX, lane_t

from pgomea.flowshop._codes import FLOW_CODES

# A shop with any other feature is refused, so that none can be ignored.
KNOWN_FEATURES = {
    "release", "available", "setups", "first_setups", "parallel", "skips", "blocking flow",
    "no-wait flow", "lags", "downtime", "unbroken", "hours", "overtime", "unit_times",
    "unit_available", "stage_families", "past",
}

ctypedef lane_t number_t  # an int64 or a double, as the numbers of the tables are

include "pause_lists.pxi"

cdef enum:
    NOBODY = -1

cdef struct Machine:
    number_t free
    job_t last
    int64_t unit             # among the machines of all stages
    const PauseList* pauses  # or NULL
    bint resumes             # whether it has done only kept work so far

# What happened, by [stage][job].
cdef struct Operations:
    number_t* start
    number_t* end
    number_t* setup
    number_t* blocked
    number_t* arrival
    int64_t* unit  # -1 for a skip

# As in past.py, but by [stage][job].
cdef struct Past:
    const unsigned char* is_kept  # NULL if the shop has no past
    const int64_t* unit
    const int64_t* turns          # [stage][i]: the jobs whose work is kept
    const int64_t* counts         # of those, by stage
    const number_t* start
    const number_t* end
    const number_t* lag_end
    const number_t* setup
    const number_t* next_setups   # [unit][family]
    const number_t* setups_left
    const int64_t* old_unit
    const number_t* old_end
    number_t now, near, far
    double per_move


@cython.final
cdef class Simulator(Timed):
    """`tables` is the shop with its criterion, and `rule` is its dispatching `Rule`."""

    cdef object dtype
    cdef int m, flow, n_families
    cdef number_t horizon
    # The shop. Tables by job and stage are stored as [stage][job].
    cdef const number_t* times
    cdef const number_t* release
    cdef const number_t* available
    cdef const number_t* setups        # [stage][before][after], or NULL
    cdef const number_t* first_setups  # [stage][family]
    cdef bint shared_setups, shared_first_setups  # whether one table serves all stages
    cdef const int64_t* families       # [stage][job]
    cdef const unsigned char* skips    # or NULL
    cdef const int64_t* parallel
    cdef const int64_t* first_units    # by stage
    cdef const number_t* unit_times    # [unit][job], or NULL
    cdef const unsigned char* usable   # [unit][job], or NULL
    cdef const number_t* unit_available  # or NULL
    cdef const number_t* lags          # or NULL
    cdef const int64_t* unbroken
    cdef PauseList* pause_lists        # or NULL
    cdef const int64_t* list_of_unit
    cdef PauseList breaks
    cdef Past past
    # The rule, by stage.
    cdef const int64_t* units
    cdef const int64_t* windows
    cdef const number_t* waits
    # The criterion.
    cdef const number_t* due
    cdef const number_t* flow_from
    cdef const number_t* per_flow
    cdef const number_t* per_late
    cdef const number_t* per_tardy
    cdef number_t per_makespan, per_max_late, per_setup, origin, tolerated
    # The schedule at hand.
    cdef readonly dict arrays  # those of the next three, by name
    cdef Operations operations
    cdef job_t* turns        # [stage][i]: the stage's jobs, each machine's in its sequence
    cdef number_t* arrivals  # by job, when it can go on; in the end, its completion time
    cdef Machine* machines   # those of the stage at hand; without buffers, one for each stage
    cdef job_t* jobs

    def __init__(self, tables, rule):
        for name in tables.features:
            if name not in KNOWN_FEATURES:
                raise NotImplementedError(f"the simulator does not know the feature {name}")
        n, self.m = tables.times.shape
        super().__init__(n, FLOATING or tables.per_move > 0)
        self.takes_partial, self.dtype, self.arrays = True, tables.times.dtype, {}
        self.group = 1
        self._read_shop(tables)
        self._read_line(tables)
        if tables.past is not None:
            self._read_past(tables.past, tables.per_move)
        self.units, self.windows = self._whole(rule.units), self._whole(rule.windows)
        self.waits = self._numbers(rule.waits)
        self._read_criterion(tables)
        self._make_room(max(self.m, tables.parallel.max()))

    cdef int _read_shop(self, tables) except -1:
        self.flow, self.horizon = FLOW_CODES[tables.flow], self._numbers(tables.horizon)[0]
        self.times = self._numbers(tables.times.T)
        self.release = self._numbers(tables.release)
        self.available = self._numbers(tables.available)
        self.parallel = self._whole(tables.parallel)
        if tables.setups is not None:
            self.families = self._whole([tables.families_at(stage) for stage in range(self.m)])
            self.n_families = len(tables.setups[0])
            self.setups, self.shared_setups = self._numbers(tables.setups), len(tables.setups) == 1
            self.first_setups = self._numbers(tables.first_setups)
            self.shared_first_setups = len(tables.first_setups) == 1
        if tables.skips is not None:
            self.skips = <unsigned char*>self.scratch.hold(np.ascontiguousarray(tables.skips.T))
        return 0

    cdef int _read_line(self, tables) except -1:
        self.first_units = self._whole(tables.parallel.cumsum() - tables.parallel)
        if tables.unit_times is not None:
            self.unit_times = self._numbers(tables.unit_times.T)
        if tables.usable is not None:
            self.usable = <unsigned char*>self.scratch.hold(np.ascontiguousarray(tables.usable.T))
        if tables.unit_available is not None:
            self.unit_available = self._numbers(tables.unit_available)
        if "lags" in tables.features:
            self.lags = self._numbers(tables.more["lags"].T)
        if (pauses := tables.pauses) is not None:
            self.unbroken = self._whole(tables.more["unbroken"])
            self.list_of_unit = self._whole(pauses.of_unit)
            self.pause_lists = <PauseList*>self.scratch.zeros(len(pauses.lists) * sizeof(PauseList))
            for i, listed in enumerate(pauses.lists):
                self._read_pauses(self.pause_lists + <size_t>i, listed, pauses.week)
            self._read_pauses(&self.breaks, pauses.breaks, pauses.week)
        return 0

    cdef int _read_pauses(self, PauseList* pauses, listed, week) except -1:
        if len(listed.periods):
            pauses.periods = <const Period*>self._numbers(listed.periods)
            pauses.count, pauses.repeated = len(listed.periods), listed.repeated
            pauses.week = self._numbers(week)[0]
        return 0

    cdef int _read_past(self, given, double per_move) except -1:
        cdef Past* past = &self.past
        past.is_kept = <unsigned char*>self.scratch.hold(np.ascontiguousarray(given.state.T, bool))
        turns = [given.kept_turns(stage) for stage in range(self.m)]
        past.turns = self._whole([np.resize(jobs, self.n) for jobs in turns])
        past.counts, past.unit = self._whole(list(map(len, turns))), self._whole(given.unit.T)
        past.start, past.end = self._numbers(given.start.T), self._numbers(given.end.T)
        past.lag_end, past.setup = self._numbers(given.lag_end.T), self._numbers(given.setup.T)
        if given.next_setups is not None:
            past.next_setups = self._numbers(given.next_setups)
            past.setups_left = self._numbers(given.setups_left)
        past.old_unit, past.old_end = self._whole(given.old_unit.T), self._numbers(given.old_end.T)
        past.now, past.near = self._numbers(given.now)[0], self._numbers(given.near)[0]
        past.far, past.per_move = self._numbers(given.far)[0], per_move
        return 0

    cdef int _read_criterion(self, tables) except -1:
        self.due, self.flow_from = self._numbers(tables.due), self._numbers(tables.flow_from)
        self.per_flow = self._numbers(tables.per_flow)
        self.per_late = self._numbers(tables.per_late)
        self.per_tardy = self._numbers(tables.per_tardy)
        self.per_makespan = self._numbers(tables.per_makespan)[0]
        self.per_max_late = self._numbers(tables.per_max_late)[0]
        self.per_setup = self._numbers(tables.per_setup)[0]
        self.tolerated = self._numbers(tables.tolerated)[0]
        self.origin = self._numbers(tables.origin)[0]
        return 0

    cdef int _make_room(self, size_t n_machines) except -1:
        shape = self.m, self.n
        self.operations.start = <number_t*>self._array("start", shape, self.dtype)
        self.operations.end = <number_t*>self._array("end", shape, self.dtype)
        self.operations.setup = <number_t*>self._array("setup", shape, self.dtype)
        self.operations.blocked = <number_t*>self._array("blocked", shape, self.dtype)
        self.operations.arrival = <number_t*>self._array("arrival", shape, self.dtype)
        self.operations.unit = <int64_t*>self._array("unit", shape, np.int64)
        self.turns = <job_t*>self._array("turns", shape, np.int32)
        self.arrivals = <number_t*>self._array("completion", self.n, self.dtype)
        self.machines = <Machine*>self.scratch.zeros(n_machines * sizeof(Machine))
        self.jobs = <job_t*>self.scratch.zeros(self.n * sizeof(job_t))
        return 0

    cdef const number_t* _numbers(self, values) except NULL:
        return <number_t*>self.scratch.hold(np.ascontiguousarray(values, self.dtype))

    cdef const int64_t* _whole(self, values) except NULL:
        return <int64_t*>self.scratch.hold(np.ascontiguousarray(values, np.int64))

    cdef void* _array(self, name, shape, dtype) except NULL:
        self.arrays[name] = np.zeros(shape, dtype)
        return self.scratch.hold(self.arrays[name])

    def time_order(self, order):
        """Fill `arrays` with the schedule of a checked order or a part. Return its score."""
        cdef const int32_t[::1] jobs = np.ascontiguousarray(order, np.int32)
        with nogil:
            self._time_order(&jobs[0], jobs.shape[0])
        return self._score(&jobs[0], jobs.shape[0])

    def time_sequences(self, turns, units):
        """The same for checked sequences, given as the arrays "turns" and "unit" hold them."""
        if self.flow != BUFFERED:  # all machines then have one sequence
            return self.time_order(turns[0])
        self.arrays["turns"][:], self.arrays["unit"][:] = turns, units
        cdef int stage, job
        for job in range(self.n):
            self.jobs[job], self.arrivals[job] = job, self.release[job]
        for stage in range(self.m):
            self._follow(stage)
        return self._score(self.jobs, self.n)

    def work(self, int stage, int unit, moment, time, bint unbroken):
        """When work of this length starts and ends on that machine, if it may start then."""
        cdef Machine machine
        self._open(&machine, stage, unit)
        if machine.pauses == NULL:
            return moment, moment + time
        cdef Period work = work_from(machine.pauses, moment, time, unbroken)
        return work.begin, work.end

    def after_lag(self, int job, int stage, start, end):
        """When the job can go on after this operation."""
        return self._after_lag(self._cell(stage, job), Period(start, end))

    cdef int score_ends(self, Timed other, const job_t* batch, int first,
                        score_t* scores) except -1 nogil:
        cdef int job
        for job in range(self.n):
            self.arrivals[job] = (<Simulator>other).arrivals[job]
        scores[first] = self._score((<Simulator>other).jobs, self.n)
        return 0

    cdef int compute_partial(self, const job_t* batch, int length, uint32_t lanes,
                             score_t* scores) except -1 nogil:
        cdef int lane, i
        for lane in range(BATCH):
            if (lanes >> lane) & 1:
                for i in range(length):
                    self.jobs[i] = batch[i * BATCH + lane]
                self._time_order(self.jobs, length)
                scores[lane] = self._score(self.jobs, length)
        return 0

    cdef void _time_order(self, const job_t* jobs, int length) noexcept nogil:
        cdef int i, stage
        for i in range(length):
            self.arrivals[jobs[i]] = self.release[jobs[i]]
        for i in range(self.n if self.past.is_kept != NULL else 0):
            self.arrivals[i] = self.release[i]
        if self.flow != BUFFERED:
            self._run_without_buffers(jobs, length)
            return
        for stage in range(self.m):
            self._dispatch(stage, jobs, length)

    # One operation.

    cdef inline size_t _cell(self, int stage, job_t job) noexcept nogil:
        return <size_t>stage * self.n + job

    cdef inline bint _is_kept(self, int stage, job_t job) noexcept nogil:
        return self.past.is_kept != NULL and self.past.is_kept[self._cell(stage, job)]

    cdef inline number_t _free(self, int stage, int64_t unit) noexcept nogil:
        """When a machine can first take up work that is not kept."""
        cdef number_t free = self.available[stage]
        if self.unit_available != NULL:
            free = self.unit_available[unit]
        return free if self.past.is_kept == NULL else max(free, self.past.now)

    cdef inline void _open(self, Machine* machine, int stage, int unit) noexcept nogil:
        machine.last, machine.resumes = NOBODY, self.past.next_setups != NULL
        machine.unit, machine.pauses = self.first_units[stage] + unit, NULL
        machine.free = self._free(stage, machine.unit)
        if self.pause_lists != NULL and self.pause_lists[self.list_of_unit[machine.unit]].count:
            machine.pauses = self.pause_lists + self.list_of_unit[machine.unit]

    cdef inline number_t _setup(self, const Machine* machine, int stage, job_t job) noexcept nogil:
        cdef size_t count = self.n_families, row
        if self.setups == NULL:
            return 0
        cdef const int64_t* families = self.families + self._cell(stage, 0)
        if machine.resumes:
            if self._is_kept(stage, job):
                return self.past.setup[self._cell(stage, job)]
            return self.past.next_setups[machine.unit * count + families[job]]
        if machine.last == NOBODY:
            row = 0 if self.shared_first_setups else stage
            return self.first_setups[row * count + families[job]]
        row = (0 if self.shared_setups else stage) * count + families[machine.last]
        return self.setups[row * count + families[job]]

    cdef inline number_t _ready(self, const Machine* machine, int stage, job_t job) noexcept nogil:
        """A setup may run before its job arrives, and may always pause."""
        if self._is_kept(stage, job):
            return self.past.start[self._cell(stage, job)]
        cdef number_t setup = self._setup(machine, stage, job)
        if machine.resumes:
            setup = self.past.setups_left[
                machine.unit * self.n_families + self.families[self._cell(stage, job)]]
        if machine.pauses == NULL or setup == 0:
            return machine.free + setup
        return work_from(machine.pauses, machine.free, setup, False).end

    cdef inline Period _work(self, const Machine* machine, int stage, job_t job,
                             number_t ready) noexcept nogil:
        """start = max(arrival, ready), and end = start + time, but for the machine's pauses"""
        if self._is_kept(stage, job):
            return Period(ready, self.past.end[self._cell(stage, job)])
        cdef number_t start = max(self.arrivals[job], ready), time
        if self.unit_times == NULL:
            time = self.times[self._cell(stage, job)]
        else:
            time = self.unit_times[machine.unit * self.n + job]
        if machine.pauses == NULL:
            return Period(start, start + time)
        return work_from(machine.pauses, start, time, self.unbroken[stage])

    cdef inline void _operate(self, Machine* machine, int stage, job_t job) noexcept nogil:
        cdef size_t cell = self._cell(stage, job)
        cdef Period work = self._work(machine, stage, job, self._ready(machine, stage, job))
        self.operations.start[cell], self.operations.end[cell] = work.begin, work.end
        self.operations.setup[cell] = self._setup(machine, stage, job)
        self.operations.arrival[cell] = self.arrivals[job]
        self.arrivals[job], machine.last = self._after_lag(cell, work), job
        machine.resumes = machine.resumes and self._is_kept(stage, job)
        self._vacate(machine, stage, work.end)

    cdef inline number_t _after_lag(self, size_t cell, Period work) noexcept nogil:
        if self.lags == NULL or not self.lags[cell]:
            return work.end
        if self.past.is_kept != NULL and self.past.is_kept[cell]:
            return self.past.lag_end[cell]  # the breaks before the shop's start are not known here
        return after_lag(&self.breaks, work.end, self.lags[cell], work.begin == work.end)

    cdef inline void _vacate(self, Machine* machine, int stage, number_t moment) noexcept nogil:
        """The job leaves the machine. Kept work may have left it before it is free again."""
        machine.free = max(machine.free, moment)

    cdef inline bint _passes(self, int stage, job_t job) noexcept nogil:
        """Whether the job skips the stage. It then starts and ends there as it arrives."""
        cdef size_t cell = self._cell(stage, job)
        if self.skips == NULL or not self.skips[cell]:
            return False
        self.operations.start[cell] = self.operations.end[cell] = self.arrivals[job]
        self.operations.unit[cell] = -1
        return True

    # One stage of a shop with buffers, once all jobs have left the stage before.

    cdef void _follow(self, int stage) noexcept nogil:
        """Each machine has its sequence."""
        cdef const job_t* turns = self.turns + self._cell(stage, 0)
        cdef int i, unit, job, count = 0
        for job in range(self.n):
            if not self._passes(stage, job):
                count += 1
        for unit in range(self.parallel[stage]):
            self._open(self.machines + unit, stage, unit)
        for i in range(count):
            unit = self.operations.unit[self._cell(stage, turns[i])]
            self._operate(self.machines + unit, stage, turns[i])

    cdef void _dispatch(self, int stage, const job_t* jobs, int length) noexcept nogil:
        """The rule of dispatching.py makes the sequences from the list of jobs."""
        cdef job_t* queue = self.turns + self._cell(stage, 0)
        cdef int i, unit, count = 0
        for unit in range(self.units[stage]):
            self._open(self.machines + unit, stage, unit)
        for i in range(self._count_kept(stage)):
            queue[0] = self.past.turns[self._cell(stage, i)]
            unit = self.past.unit[self._cell(stage, queue[0])]
            self.operations.unit[self._cell(stage, queue[0])] = unit
            self._operate(self.machines + unit, stage, queue[0])
            queue += 1
        for i in range(length):
            if not (self._passes(stage, jobs[i]) or self._is_kept(stage, jobs[i])):
                queue[count] = jobs[i]
                count += 1
        for i in range(count):
            self._bring_forward(stage, queue + i, min(self.windows[stage], count - i))
            unit = self._first_to_end(stage, queue[i])
            self.operations.unit[self._cell(stage, queue[i])] = unit
            self._operate(self.machines + unit, stage, queue[i])

    cdef inline int _count_kept(self, int stage) noexcept nogil:
        return 0 if self.past.is_kept == NULL else self.past.counts[stage]

    cdef inline void _bring_forward(self, int stage, job_t* queue, int window) noexcept nogil:
        """Of the next jobs, the first that arrives by this moment goes ahead of the others.

            moment = max(the first free machine, the first of their arrivals) + wait
        """
        cdef number_t free = self.machines[0].free, arrival = self.arrivals[queue[0]]
        cdef int i, unit
        for unit in range(1, self.units[stage]):
            free = min(free, self.machines[unit].free)
        for i in range(1, window):
            arrival = min(arrival, self.arrivals[queue[i]])
        cdef number_t moment = max(free, arrival) + self.waits[stage]
        i = 0
        while self.arrivals[queue[0]] > moment:
            i += 1
            queue[0], queue[i] = queue[i], queue[0]

    cdef inline int _first_to_end(self, int stage, job_t job) noexcept nogil:
        """Of the machines that would end it first, the one that is ready first."""
        cdef int unit, best = 0
        cdef number_t ready, end, first_ready = LANE_MAX, first_end = LANE_MAX
        cdef const Machine* machine
        for unit in range(self.units[stage] if self.units[stage] > 1 else 0):
            machine = self.machines + unit
            if self.usable != NULL and not self.usable[machine.unit * self.n + job]:
                continue
            ready = self._ready(machine, stage, job)
            end = self._work(machine, stage, job, ready).end
            if end < first_end or (end == first_end and ready < first_ready):
                best, first_ready, first_end = unit, ready, end
        return best

    # Blocking and no-wait, where a later stage holds up an earlier one.

    cdef void _run_without_buffers(self, const job_t* jobs, int length) noexcept nogil:
        cdef int i, stage, turn = self._count_kept(0)
        for stage in range(self.m):
            self._open(self.machines + stage, stage, 0)
        for i in range(turn):
            self._run_through(self.past.turns[i], i)
        for i in range(length):
            if not self._is_kept(0, jobs[i]):
                self._run_through(jobs[i], turn)
                turn += 1

    cdef inline void _run_through(self, job_t job, int turn) noexcept nogil:
        cdef int stage
        if self.flow == NO_WAIT and not self._is_kept(0, job):
            self._hold_back(job)
        for stage in range(self.m):
            self.turns[self._cell(stage, turn)] = job
            self._operate(self.machines + stage, stage, job)
            if self.flow == BLOCKING and stage + 1 < self.m:
                self._block(stage, job)

    cdef inline void _hold_back(self, job_t job) noexcept nogil:
        """From the last stage back, start[k] = max(start[k + 1] - time[k], ready[k])"""
        cdef int stage = self.m - 1
        cdef number_t start = self._ready(self.machines + stage, stage, job)
        for stage in range(self.m - 2, -1, -1):
            start -= self.times[self._cell(stage, job)]
            start = max(start, self._ready(self.machines + stage, stage, job))
        self.arrivals[job] = max(self.arrivals[job], start)

    cdef inline void _block(self, int stage, job_t job) noexcept nogil:
        """The job keeps its machine until the next one is ready."""
        cdef Machine* machine = self.machines + stage
        cdef size_t cell = self._cell(stage, job)
        cdef number_t end = self.operations.end[cell]
        cdef number_t leaves = max(end, self._ready(machine + 1, stage + 1, job))
        self.operations.blocked[cell] = leaves - end
        self._vacate(machine, stage, leaves)

    # The criterion.

    cdef score_t _score(self, const job_t* jobs, int length) except? -1 nogil:
        """By the formula of `Tables`."""
        cdef number_t total = 0, makespan = self.origin, max_late = self.tolerated, end, late
        cdef int i, job, stage
        for i in range(length):
            job = jobs[i]
            if self.per_setup:
                for stage in range(self.m):
                    total += self.per_setup * self.operations.setup[self._cell(stage, job)]
            end = self.arrivals[job]
            late = max(end, self.due[job]) - self.due[job]
            total += self.per_flow[job] * (end - self.flow_from[job])
            total += self.per_late[job] * late
            if late > 0:
                total += self.per_tardy[job]
            makespan, max_late = max(makespan, end), max(max_late, late)
        total += self.per_makespan * (makespan - self.origin)
        total += self.per_max_late * (max_late - self.tolerated)
        if makespan - self.horizon > (1e-6 * self.horizon if FLOATING else 0):
            with gil:  # a job without a due date would be late, and a sum could overflow
                raise AssertionError("a schedule is longer than flowshop/horizon.py allows for")
        if self.past.per_move:
            return encode_double(total + self.past.per_move * self._moves(jobs, length))
        return encode_double(total) if FLOATING else <score_t>total

    cdef double _moves(self, const job_t* jobs, int length) noexcept nogil:
        cdef const Past* past = &self.past
        cdef number_t total = 0, shift
        cdef size_t cell
        cdef int i, stage
        for stage in range(self.m):
            for i in range(length):
                cell = self._cell(stage, jobs[i])
                if not past.is_kept[cell] and past.old_unit[cell] >= 0:
                    shift = self.operations.end[cell] - past.old_end[cell]
                    shift = max(shift, -shift)
                    if shift > past.near or self.operations.unit[cell] != past.old_unit[cell]:
                        shift = past.far
                    total += shift
        return total
