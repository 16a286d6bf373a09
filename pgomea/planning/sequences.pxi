# A plan as a linked list for each machine, and how edits change it. Part of _chain.pyx.
#
# An operation goes by its index in `Line.operations`. One that is skipped is in no list: its unit
# is `n_units`, which has a head but can run nothing, and nothing comes before it.

cdef enum:
    NOTHING = -1  # `places` has an entry for it too, which spares a test

cdef struct Place:
    int32_t previous, following
    int32_t unit  # among the machines of all stages

# In the previous plan. One that was not in it has NOTHING before it.
cdef struct OldPlace:
    int32_t previous, unit, turn

# An operation goes directly behind another, or behind a machine's head. So of several that go
# behind the same one, the last comes first.
cdef struct Edit:
    int32_t source, anchor

cdef struct Move:
    Edit* edits
    int count
    bint changes  # false if every edit leaves its operation where it is

cdef struct Plan:
    Line line
    int n_cells                  # jobs times stages, and so the index of the first head
    Place* places
    const OldPlace* old_places   # if moves have a price
    const int32_t* first_units   # by stage, with one more for the end
    const int32_t* families      # [stage][job]
    const unsigned char* usable  # [unit][job]
    const spread_t* times        # [unit][job]
    uint64_t random
    int reach                    # in ranks, how far most moves go
    # What is near what, as last recorded. It only guides the moves, so it may be out of date.
    int32_t* by_time    # [stage][rank]: the jobs by their ends
    int32_t* relatives  # [stage][rank][earlier, later]: the nearest rank of the same family
    int32_t* anchors    # [unit][job][before, up to]: the machine's last operation by that job's end
    int32_t* latest     # room for an entry for each family or unit


cdef inline bint is_skipped(const Plan* plan, int index) noexcept nogil:
    return plan.places[index].unit == plan.line.n_units


cdef inline void put_behind(Plan* plan, int index, int anchor) noexcept nogil:
    cdef Place* places = plan.places
    cdef Operation* operation = plan.line.operations + index
    cdef Place place = Place(anchor, places[anchor].following, places[anchor].unit)
    places[index], places[anchor].following, places[place.following].previous = place, index, index
    operation.next, plan.line.operations[anchor].next = plan.line.operations[anchor].next, operation
    operation.time = plan.times[place.unit * plan.line.n + operation.facts.job]


cdef inline void _take_out(Plan* plan, int index) noexcept nogil:
    cdef Place place = plan.places[index]
    plan.places[place.previous].following = place.following
    plan.places[place.following].previous = place.previous
    plan.line.operations[place.previous].next = plan.line.operations[index].next


cdef inline Operation* splice(Plan* plan, const Move* move, uint32_t lane_bit,
                              Operation* copy) noexcept nogil:
    """Make a move in one lane, with copies from here on. Returns the next free one."""
    cdef Operation* operations = plan.line.operations
    cdef Operation* source
    cdef Operation* anchor
    cdef size_t n = plan.line.n
    cdef const Edit* edit = move.edits
    cdef const Place* places = plan.places
    cdef const spread_t* times = plan.times
    for _ in range(move.count):
        source, anchor = operations + edit.source, operations + edit.anchor
        copy.facts, copy.lanes, copy.next = source.facts, lane_bit, anchor.next
        copy.time = times[places[edit.anchor].unit * n + source.facts.job]
        source.lanes ^= lane_bit
        anchor.next = copy
        copy, edit = copy + 1, edit + 1
    return copy


cdef inline Operation* unsplice(Plan* plan, const Move* move, Operation* copy) noexcept nogil:
    """Undo the latest `splice`, given what it returned."""
    cdef Operation* operations = plan.line.operations
    cdef const Edit* edit = move.edits + move.count
    for _ in range(move.count):
        copy, edit = copy - 1, edit - 1
        operations[edit.anchor].next, operations[edit.source].lanes = copy.next, ALL_LANES
    return copy


cdef inline Operation* first_copy(const Plan* plan) noexcept nogil:
    return plan.line.operations + plan.n_cells + plan.line.n_units + 1


cdef inline void make_move(Plan* plan, const Move* move) noexcept nogil:
    """For good. An anchor may move too, so copies first mark all new places, as in `splice`."""
    cdef int i, source, first = first_copy(plan) - plan.line.operations
    for i in range(move.count):
        if not is_skipped(plan, move.edits[i].source):
            put_behind(plan, first + i, move.edits[i].anchor)
    for i in range(move.count):
        source = move.edits[i].source
        if not is_skipped(plan, source):
            _take_out(plan, source)
            put_behind(plan, source, first + i)
            _take_out(plan, first + i)


cdef inline int clear_machine(Plan* plan, int unit) noexcept nogil:
    """Return its head."""
    cdef int head = plan.n_cells + unit
    plan.line.operations[head].next, plan.places[head] = NULL, Place(head, NOTHING, unit)
    return head


cdef void write_turns(const Plan* plan, int32_t* turns) noexcept nogil:
    """The two arrays of `Turns`, one after the other."""
    cdef const Operation* operation
    cdef int n = plan.line.n, stage, unit, job
    cdef int32_t* jobs
    cdef int32_t* units
    for stage in range(plan.line.m):
        jobs, units = turns + stage * n, turns + plan.n_cells + stage * n
        for job in range(n):
            jobs[job], units[job] = 0, -1
        for unit in range(plan.first_units[stage], plan.first_units[stage + 1]):
            operation = plan.line.machines[unit].head.next
            while operation != NULL:
                job = operation.facts.job
                jobs[0], units[job] = job, unit - plan.first_units[stage]
                jobs += 1
                operation = operation.next


cdef Outcome record(Plan* plan) noexcept nogil:
    """Time the plan, and note what is near what."""
    cdef Outcome outcomes[MOVES]
    cdef int stage
    time_lanes(&plan.line, outcomes, True)
    for stage in range(plan.line.m):
        _time_skips(plan, stage)
        _sort_by_time(plan, stage)
        _find_anchors(plan, stage)
        _find_relatives(plan, stage)
    return outcomes[0]


cdef inline void _time_skips(Plan* plan, int stage) noexcept nogil:
    """A job that skips a stage passes it after the one before, or else before its first."""
    cdef int n = plan.line.n, index, known
    for index in range(stage * n, (stage + 1) * n):
        known = index
        if is_skipped(plan, index) and stage:
            known = index - n
        while not stage and is_skipped(plan, known) and known + n < plan.n_cells:
            known += n
        plan.line.ends[index] = plan.line.ends[known]


cdef inline void _sort_by_time(Plan* plan, int stage) noexcept nogil:
    """By insertion, since few ranks change each time."""
    cdef int n = plan.line.n, rank, at, job
    cdef const float* ends = plan.line.ends + stage * n
    cdef int32_t* jobs = plan.by_time + stage * n
    for rank in range(1, n):
        job, at = jobs[rank], rank
        while at and ends[jobs[at - 1]] > ends[job]:
            jobs[at] = jobs[at - 1]
            at -= 1
        jobs[at] = job


cdef inline void _find_anchors(Plan* plan, int stage) noexcept nogil:
    cdef int n = plan.line.n, unit, rank, job, last
    for unit in range(plan.first_units[stage], plan.first_units[stage + 1]):
        last = plan.n_cells + unit
        for rank in range(n):
            job = plan.by_time[stage * n + rank]
            plan.anchors[2 * (unit * n + job)] = last
            last = stage * n + job if plan.places[stage * n + job].unit == unit else last
            plan.anchors[2 * (unit * n + job) + 1] = last


cdef inline void _find_relatives(Plan* plan, int stage) noexcept nogil:
    """Without one, a rank is its own."""
    cdef int n = plan.line.n, rank, family, earlier
    cdef const int32_t* families = plan.families + stage * n
    cdef const int32_t* jobs = plan.by_time + stage * n
    cdef int32_t* relatives = plan.relatives + 2 * stage * n
    for rank in range(n - 1, -1, -1):
        plan.latest[families[jobs[rank]]] = rank
    for rank in range(n):
        family = families[jobs[rank]]
        earlier, plan.latest[family] = plan.latest[family], rank
        relatives[2 * earlier + 1] = rank
        relatives[2 * rank], relatives[2 * rank + 1] = earlier, rank
