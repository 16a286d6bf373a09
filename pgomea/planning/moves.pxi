# Random moves of a plan, each as a list of edits. Part of _chain.pyx.
#
# Any sequences are feasible, since the stages are timed in turn. Moving whole jobs is what makes
# the search work: an operation that moves alone mostly waits for its job, or makes it wait.
#
# A wrong guess of the branch predictor costs as much as an edit. So the moves of a step are of one
# kind, and an edit that cannot be made leaves its operation where it is.

# The constants here and in `KINDS` are from a regression over random settings, on shops with
# families. None matters by more than a percent.
cdef enum:
    LONGEST_RUN = 6
    LONGEST_BATCH = 12
    LONGEST_PIECE = 64
    PERCENT_FAR = 3       # of the neighbours, which may then be anywhere
    PERCENT_RELATED = 35  # those of the same family
    PERCENT_ALL_STAGES = 60
    PERCENT_ONE_STAGE = 12

cdef enum:
    INSERT, SHIFT, SWAP, INSERT_RUN, SHIFT_RUN, SWAP_BATCHES, RESTORE  # at any range of stages
    EXCHANGE_PIECES, EXCHANGE_TAILS, CHANGE_MACHINE           # at one

# Each as often as it should be drawn.
KINDS = np.repeat(np.arange(CHANGE_MACHINE + 1, dtype=np.int32),
                  [14, 12, 28, 10, 10, 12, 0, 7, 4, 3])
KINDS_NEAR_A_PLAN = np.repeat(np.arange(CHANGE_MACHINE + 1, dtype=np.int32),
                              [12, 12, 18, 8, 8, 6, 22, 7, 4, 3])

# What the moves of a step share.
cdef struct Choice:
    int kind
    int stage        # at which their jobs are near each other
    int first, last  # the stages that change, without the last
    int length       # of a run
    bint keeps_machines


cdef inline Choice draw_choice(const Plan* plan, const int32_t* kinds,
                               uint64_t bits) noexcept nogil:
    cdef int m = plan.line.m, stage = _take(&bits, m), percent = _take(&bits, 100)
    cdef Choice choice = Choice(kinds[_take(&bits, 100)], stage, 0, m,
                                2 + _take(&bits, LONGEST_RUN - 1), _take(&bits, 2))
    if choice.kind >= EXCHANGE_PIECES or percent < PERCENT_ONE_STAGE:
        choice.first, choice.last = stage, stage + 1
    elif percent >= PERCENT_ONE_STAGE + PERCENT_ALL_STAGES:
        if percent % 2:
            choice.first = stage
        else:
            choice.last = stage + 1
    return choice


cdef inline void draw_move(const Plan* plan, Move* move, Choice choice,
                           uint64_t bits) noexcept nogil:
    cdef int n = plan.line.n, here = choice.stage * n, stage
    cdef int rank = _take(&bits, n), job = plan.by_time[here + rank]
    cdef int near = _neighbour(plan, here, rank, &bits), other = plan.by_time[here + near]
    cdef bint behind = _take(&bits, 2)
    move.count, move.changes = 0, False
    if choice.kind == INSERT:
        for stage in range(choice.first, choice.last):
            _insert(plan, move, stage * n, job, other, behind)
    elif choice.kind == SHIFT:
        for stage in range(choice.first, choice.last):
            _shift(plan, move, stage * n, job, other, behind)
    elif choice.kind == SWAP:
        for stage in range(choice.first, choice.last if job != other else 0):
            _swap(plan, move, stage * n, job, other)
    elif choice.kind == INSERT_RUN or choice.kind == SHIFT_RUN:
        _move_run(plan, move, choice, here + job, other, behind, near > rank)
    elif choice.kind == SWAP_BATCHES:
        _swap_batches(plan, move, choice, here + job, here + other)
    elif choice.kind == RESTORE:
        _restore(plan, move, choice, rank)
    elif choice.kind == CHANGE_MACHINE:
        _change_machine(plan, move, choice.stage, job, &bits)
    else:
        _exchange_pieces(plan, move, choice, here + job, here + other, &bits)


cdef inline int _take(uint64_t* bits, uint32_t bound) noexcept nogil:
    """A number below the bound. The bits that it did not use up are left for the next."""
    cdef uint64_t high = (bits[0] >> 32) * bound
    bits[0] *= bound
    return high >> 32


cdef inline int _neighbour(const Plan* plan, int here, int rank, uint64_t* bits) noexcept nogil:
    """The rank of a job that is near in time, and often of the same family."""
    cdef int n = plan.line.n, later = _take(bits, 2)
    cdef int reach = n if _take(bits, 100) < PERCENT_FAR else plan.reach
    cdef int distance = 1 + _take(bits, 1 + _take(bits, reach))
    cdef int near = min(max(rank + (2 * later - 1) * distance, 0), n - 1)
    cdef int relative = plan.relatives[2 * (here + rank) + later]
    cdef int second = plan.relatives[2 * (here + relative) + later]
    relative = second if distance > 3 else relative
    return relative if (_take(bits, 100) < PERCENT_RELATED) & (relative != rank) else near


cdef inline bint _can_run(const Plan* plan, int job, int beside) noexcept nogil:
    """Whether the machine that has this operation can run the job."""
    return plan.usable[plan.places[beside].unit * plan.line.n + job]


cdef inline void _edit(const Plan* plan, Move* move, int here, int job, int anchor) noexcept nogil:
    cdef int source = here + job
    anchor = anchor if _can_run(plan, job, anchor) else source
    move.changes |= (anchor != source) & (anchor != plan.places[source].previous)
    move.edits[move.count] = Edit(source, anchor)
    move.count += 1


cdef inline int _same_time(const Plan* plan, int unit, int other, bint behind) noexcept nogil:
    """The operation of this machine behind which one would end just before or after the other."""
    return plan.anchors[2 * (unit * plan.line.n + other) + behind]


cdef inline void _shift(const Plan* plan, Move* move, int here, int job, int other,
                        bint behind) noexcept nogil:
    """To the other's time, on its own machine."""
    _edit(plan, move, here, job, _same_time(plan, plan.places[here + job].unit, other, behind))


cdef inline void _insert(const Plan* plan, Move* move, int here, int job, int other,
                         bint behind) noexcept nogil:
    """Beside the other on that one's machine, or else at its time."""
    cdef int previous = plan.places[here + other].previous
    cdef int beside = here + other if behind else previous
    cdef int shifted = _same_time(plan, plan.places[here + job].unit, other, behind)
    _edit(plan, move, here, job, beside if _can_run(plan, job, beside) else shifted)


cdef inline void _swap(const Plan* plan, Move* move, int here, int job, int other) noexcept nogil:
    """Their places, or else their times."""
    cdef bint both_can = _can_run(plan, job, here + other) & _can_run(plan, other, here + job)
    cdef int there = _same_time(plan, plan.places[here + job].unit, other, True)
    cdef int back = _same_time(plan, plan.places[here + other].unit, job, True)
    _edit(plan, move, here, job, here + other if both_can else there)
    _edit(plan, move, here, other, here + job if both_can else back)


cdef inline void _move_run(const Plan* plan, Move* move, Choice choice, int source, int other,
                           bint behind, bint to_later) noexcept nogil:
    """Jobs that follow each other on a machine. The run leads away from the other."""
    cdef int n = plan.line.n, count = 0, stage, i, job
    cdef int jobs[LONGEST_RUN]
    while count < choice.length and 0 <= source < plan.n_cells:
        jobs[count] = source - choice.stage * n
        count += 1
        source = plan.places[source].previous if to_later else plan.places[source].following
    for stage in range(choice.first, choice.last):
        for i in range(count):
            job = jobs[i if to_later else count - 1 - i]
            if choice.kind == SHIFT_RUN:
                _shift(plan, move, stage * n, job, other, behind)
            else:
                _insert(plan, move, stage * n, job, other, behind)


cdef inline int _batch(const Plan* plan, int index, int* jobs) noexcept nogil:
    """Its family's jobs around this operation on its machine, from the last. Returns how many."""
    cdef int count = 0, family = plan.families[index], later = plan.places[index].following
    while later != NOTHING and plan.families[later] == family:
        index, later = later, plan.places[later].following
    while count < LONGEST_BATCH and 0 <= index < plan.n_cells and plan.families[index] == family:
        jobs[count] = plan.line.operations[index].facts.job
        count, index = count + 1, plan.places[index].previous
    return count


cdef inline void _swap_batches(const Plan* plan, Move* move, Choice choice, int one,
                               int other) noexcept nogil:
    """Each goes behind the other's last job. At other stages, they may keep their machines."""
    cdef int n = plan.line.n, stage, i, side
    cdef int jobs[2][LONGEST_BATCH]
    cdef int counts[2]
    counts[0], counts[1] = _batch(plan, one, jobs[0]), _batch(plan, other, jobs[1])
    for stage in range(choice.first, choice.last if jobs[0][0] != jobs[1][0] else 0):
        for side in range(2):
            for i in range(counts[side]):
                if stage != choice.stage and choice.keeps_machines:
                    _shift(plan, move, stage * n, jobs[side][i], jobs[1 - side][0], True)
                else:
                    _insert(plan, move, stage * n, jobs[side][i], jobs[1 - side][0], True)


cdef inline void _restore(const Plan* plan, Move* move, Choice choice, int rank) noexcept nogil:
    """Some jobs that are near in time go back to their places in the previous plan.

    Each goes behind the last of its old predecessors that is still on that machine and stays there.
    """
    cdef int n = plan.line.n, count = min(choice.length - 1, n - rank), stage, i, at, job, anchor
    cdef const int32_t* jobs = plan.by_time + choice.stage * n + rank
    cdef int sources[LONGEST_RUN]
    for stage in range(choice.first, choice.last):
        for i in range(count):  # by their old turns, from the last
            job, at = stage * n + jobs[i], i
            while at and plan.old_places[sources[at - 1]].turn < plan.old_places[job].turn:
                sources[at], at = sources[at - 1], at - 1
            sources[at] = job
        for i in range(count):
            anchor = plan.old_places[sources[i]].previous
            while 0 <= anchor < plan.n_cells and (
                    plan.places[anchor].unit != plan.old_places[anchor].unit
                    or _is_among(anchor, sources, count)):
                anchor = plan.old_places[anchor].previous
            if anchor != NOTHING:
                _edit(plan, move, stage * n, sources[i] - stage * n, anchor)


cdef inline bint _is_among(int index, const int* indices, int count) noexcept nogil:
    cdef bint found = False
    cdef int i
    for i in range(count):
        found |= indices[i] == index
    return found


cdef inline void _change_machine(const Plan* plan, Move* move, int stage, int job,
                                 uint64_t* bits) noexcept nogil:
    """Only this move can reach a machine that has no job."""
    cdef int first = plan.first_units[stage]
    cdef int unit = first + _take(bits, plan.first_units[stage + 1] - first)
    _edit(plan, move, stage * plan.line.n, job, _same_time(plan, unit, job, False))


cdef inline void _exchange_pieces(const Plan* plan, Move* move, Choice choice, int one, int other,
                                  uint64_t* bits) noexcept nogil:
    """Two machines exchange what they do from these operations on, for a while or to the end."""
    cdef int unit = plan.places[one].unit, other_unit = plan.places[other].unit
    if unit == other_unit or max(unit, other_unit) == plan.line.n_units:
        return
    cdef bint to_the_end = choice.kind == EXCHANGE_TAILS
    _hand_over(plan, move, one, other, LONGEST_PIECE if to_the_end else 1 + _take(bits, 4))
    _hand_over(plan, move, other, one, LONGEST_PIECE if to_the_end else _take(bits, 5))


cdef inline void _hand_over(const Plan* plan, Move* move, int first, int other,
                            int length) noexcept nogil:
    cdef int source = plan.places[first].previous, count = 0, job
    while count < length and plan.places[source].following != NOTHING:
        source, count = plan.places[source].following, count + 1
    for _ in range(count):
        job = plan.line.operations[source].facts.job
        _edit(plan, move, source - job, job, plan.places[other].previous)
        source = plan.places[source].previous
