# Times many plans at once, if each differs from one plan by a few moves. Part of _chain.pyx.
#
# Each machine has one list of operations for all lanes, and each operation names the lanes that
# have it. A lane moves one by leaving it and getting a copy elsewhere. So all lanes walk the same
# list, and none has to fetch times of its own.

cdef enum:
    NO_SETUPS, FEW_FAMILIES, SOME_FAMILIES, MANY_FAMILIES

# What an operation takes along to another machine.
cdef struct Facts:
    uint32_t job
    uint32_t setups     # where those before this job begin in the table of setups
    spread_t family     # as the key of that table
    spread_t lag

# All that the walk reads, kept small so that a plan stays in the first cache.
cdef struct Operation:
    Facts facts
    Operation* next
    uint32_t lanes
    spread_t time

cdef struct Period:
    lane_t begin, end

cdef struct Break:
    lane_t begin, length

cdef struct Machine:
    Operation* head     # it comes before the first operation
    int setup_kind
    lane_t available
    const Period* pauses
    const Period* last_pause  # just after it
    bint unbroken
    const spread_t* old_ends  # by job, and far away for one that was not on this machine

cdef struct JobTerms:
    spread_t release, due, per_flow, per_late, per_tardy

cdef struct Line:
    int n, m, n_units
    Machine* machines   # those of all stages, one after another
    const lane_t* setups
    const Break* breaks
    const Break* last_break
    const JobTerms* terms
    bint has_flow, has_late, has_tardy
    double per_makespan, per_max_late, per_setup, per_move, origin, tolerated, cap
    lane_t near, far
    vec* arrivals       # by job, when it can go on
    Operation* operations  # [stage][job], then a head for each machine, then the copies
    float* ends         # of `operations`, as last recorded

cdef struct Outcome:
    double value
    double completions  # their sum


cdef void time_lanes(Line* line, Outcome* outcomes, bint record) noexcept nogil:
    """Fill an outcome for each of WIDTH lanes. `record` keeps the ends of the first."""
    cdef const Machine* machine
    cdef sums setups = no_sums(), moves = no_sums()
    cdef bint is_rare = record or line.per_setup != 0 or line.breaks != line.last_break
    cdef int unit, kind
    for unit in range(line.n_units):
        machine = line.machines + unit
        kind = machine.setup_kind
        # With constants for arguments, each of the usual kinds of machine gets a loop of its own.
        if line.per_move:
            _walk(line, machine, kind, True, is_rare, &setups, &moves, record)
        elif is_rare or kind >= SOME_FAMILIES:
            _walk(line, machine, kind, True, is_rare, &setups, NULL, record)
        elif machine.pauses != machine.last_pause:
            _walk(line, machine, kind == FEW_FAMILIES, True, False, NULL, NULL, False)
        elif kind == FEW_FAMILIES:
            _walk(line, machine, FEW_FAMILIES, False, False, NULL, NULL, False)
        else:
            _walk(line, machine, NO_SETUPS, False, False, NULL, NULL, False)
    _rate(line, setups, outcomes)
    if line.per_move:
        _add_moves(line, moves, outcomes)


cdef inline void _walk(Line* line, const Machine* machine, int kind, bint may_pause, bint is_rare,
                       sums* setups, sums* moves, bint record) noexcept nogil:
    """end = max(free + setup, arrival) + time, and the job's next arrival = end + lag

    move = |end - old end|, or `far` if that is above `near`
    """
    cdef const Operation* operation = machine.head.next
    cdef const lane_t* table = line.setups
    cdef vec* arrivals = line.arrivals
    cdef const Period* pause = machine.pauses
    cdef const Break* next_break = line.breaks
    cdef vec free = splat(machine.available), last = splat_spread(machine.head.facts.family)
    cdef vec pause_begins = _beginning(machine, pause)
    cdef vec setup, ready, arrival, time, end, over, old_end, shift
    cdef mask lanes
    while operation != NULL:
        lanes, arrival = lanes_in(operation.lanes), arrivals[operation.facts.job]
        time, ready, setup = splat_spread(operation.time), free, splat(0)
        if kind != NO_SETUPS:
            setup = _setup(table + operation.facts.setups, kind, last)
            ready = add_capped(free, setup)
            last = choose(lanes, splat_spread(operation.facts.family), last)
        end = add_capped(vmax(ready, arrival), time)
        if may_pause and bits_of(equal(vmax(end, pause_begins), end)) & operation.lanes:
            while pause != machine.last_pause and not bits_of(less(free, splat(pause.end))):
                pause += 1
            pause_begins = _beginning(machine, pause)
            ready = _end_of_work(pause, machine.last_pause, free, setup, False)
            end = _end_of_work(pause, machine.last_pause, vmax(ready, arrival), time,
                               machine.unbroken)
        over = add_capped(end, splat_spread(operation.facts.lag))
        if moves != NULL:
            old_end = splat_spread(machine.old_ends[operation.facts.job])
            shift = sub(vmax(end, old_end), vmin(end, old_end))
            shift = choose(less(splat(line.near), shift), splat(line.far), shift)
            accumulate(moves, keep(lanes, shift))
        if is_rare:
            accumulate(setups, keep(lanes, setup))
            if operation.facts.lag:
                next_break = _first_break(line, next_break, free)
                over = _on_the_clock(line, next_break, end, over, operation.time == 0)
            if record:
                line.ends[operation - line.operations] = _first_lane(end)
        free = choose(lanes, end, free)
        arrivals[operation.facts.job] = vmax(arrival, keep(lanes, over))
        operation = operation.next


cdef inline vec _setup(const lane_t* before, int kind, vec last) noexcept nogil:
    if kind == MANY_FAMILIES:
        return gather(before, last)
    return look_up(before, TABLE // 2 if kind == FEW_FAMILIES else TABLE, last)


cdef inline vec _beginning(const Machine* machine, const Period* pause) noexcept nogil:
    return splat(LANE_MAX if pause == machine.last_pause else pause.begin)


cdef inline lane_t _first_lane(vec v) noexcept nogil:
    cdef lane_t numbers[MOST_LANES]
    store(numbers, v)
    return numbers[0]


cdef inline vec _end_of_work(const Period* pause, const Period* last_pause, vec start, vec time,
                             bint unbroken) noexcept nogil:
    """A pause that the work meets makes it end that much later; or, if unbroken, start after it."""
    cdef vec end = add_capped(start, time), begins, later
    cdef mask is_before, is_met
    while pause != last_pause:
        begins = splat(pause.begin)
        if not bits_of(equal(vmax(end, begins), end)):
            break
        is_before, is_met = less(start, begins), less(begins, _less_rounding(end))
        later = vmax(start, splat(pause.end))
        if unbroken:
            start = choose(is_before, choose(is_met, later, start), later)
            end = add_capped(start, time)
        else:
            end = add_capped(end, keep(is_met, splat(pause.end - pause.begin)))
            start, end = (choose(is_before, start, later),
                          choose(is_before, end, add_capped(later, time)))
        pause += 1
    return end


cdef inline vec _less_rounding(vec moment) noexcept nogil:
    """Work that fills a shift must fit in it, even if its end rounds up."""
    return mul(moment, splat(<lane_t>(1 - 1e-13))) if FLOATING else moment


cdef inline const Break* _first_break(const Line* line, const Break* found,
                                      vec free) noexcept nogil:
    """The first that some lane has not passed."""
    while found != line.last_break and not bits_of(equal(vmin(free, splat(found.begin)), free)):
        found += 1
    return found


cdef inline vec _on_the_clock(const Line* line, const Break* next_break, vec end, vec over,
                              bint is_instant) noexcept nogil:
    """Each break that a lag meets takes its own length off the rest, as in the simulator."""
    cdef vec begins, shorter
    while next_break != line.last_break:
        begins = splat(next_break.begin)
        if not bits_of(less(begins, over)):
            break
        shorter = vmin(over, vmax(excess(over, splat(next_break.length)), begins))
        if is_instant:
            over = choose(less(end, begins), shorter, over)
        else:
            over = choose(less(begins, end), over, shorter)
        next_break += 1
    return over


cdef inline void _rate(Line* line, sums setups, Outcome* outcomes) noexcept nogil:
    """By the formula of `Tables`. It leaves the releases in `arrivals`, for the next walk."""
    cdef sums total = no_sums(), completions = no_sums()
    cdef vec makespan = splat(0), max_late = splat(0), end, release, late
    cdef const JobTerms* terms
    cdef int job, lane
    for job in range(line.n):
        terms = line.terms + job
        end, release = line.arrivals[job], splat_spread(terms.release)
        line.arrivals[job], late = release, excess(end, splat_spread(terms.due))
        makespan, max_late = vmax(makespan, end), vmax(max_late, late)
        accumulate(&completions, end)
        if line.has_flow:
            accumulate_product(&total, sub(end, release), splat_spread(terms.per_flow))
        if line.has_late:
            accumulate_product(&total, late, splat_spread(terms.per_late))
        if line.has_tardy:
            accumulate(&total, keep(less(splat(0), late), splat_spread(terms.per_tardy)))
    cdef total_t totals[MOST_LANES]
    cdef total_t all_ends[MOST_LANES]
    cdef total_t all_setups[MOST_LANES]
    cdef lane_t makespans[MOST_LANES]
    cdef lane_t max_lates[MOST_LANES]
    store_sums(totals, total)
    store_sums(all_ends, completions)
    store_sums(all_setups, setups)
    store(makespans, makespan)
    store(max_lates, max_late)
    for lane in range(min(<int>WIDTH, <int>MOVES)):
        outcomes[lane].completions = all_ends[lane]
        outcomes[lane].value = (
            totals[lane] + line.per_setup * all_setups[lane]
            + line.per_makespan * (makespans[lane] - line.origin)
            + line.per_max_late * max(max_lates[lane] - line.tolerated, 0.0))
        if makespans[lane] >= line.cap:
            outcomes[lane].value = INFINITY


cdef inline void _add_moves(const Line* line, sums moves, Outcome* outcomes) noexcept nogil:
    cdef total_t totals[MOST_LANES]
    cdef int lane
    store_sums(totals, moves)
    for lane in range(min(<int>WIDTH, <int>MOVES)):
        outcomes[lane].value += line.per_move * totals[lane]
