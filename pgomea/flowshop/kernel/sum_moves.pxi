# Insertions and swaps for any criterion: the jobs before a move come from the heads, and all
# others are appended anew. Part of _general.pyx.

cdef class SumSolution(Solution):
    cdef const Shop* shop
    cdef const Terms* terms
    cdef Heads heads
    cdef total_t* totals    # the summed terms of the first i jobs
    cdef lane_t* max_lates  # and their highest tardiness
    cdef int costs_known
    cdef vec* front
    cdef Jobs lane_jobs

    def __init__(self, GeneralEvaluator evaluator, Budget budget, seed):
        super().__init__(evaluator, budget, seed)
        self.shop, self.terms = &evaluator.shop, &evaluator.terms
        set_up_heads(&self.heads, self.shop, self.scratch)
        self.heads.jobs = self.jobs
        self.totals = <total_t*>self.scratch.zeros((self.n + BATCH) * sizeof(total_t))
        self.max_lates = <lane_t*>self.scratch.zeros((self.n + BATCH) * sizeof(lane_t))
        self.front = new_vectors(self.shop, self.scratch)
        self.lane_jobs.columns = new_vectors(self.shop, self.scratch)
        self.lane_jobs.setups = new_vectors(self.shop, self.scratch)

    cdef void changed(self, int head, int tail) noexcept nogil:
        self.heads.known = min(self.heads.known, head)
        self.costs_known = min(self.costs_known, head)

    cdef int score_insertions(self, int low, int high) except -1 nogil:
        return self.score_run_insertions(1, low, high)

    cdef int score_run_insertions(self, int count, int low, int high) except -1 nogil:
        cdef total_t values[BATCH]
        cdef int first = low, lane
        self.extend_costs(high - 1)
        while first < high:
            self.charge_by_batch(first, low, high)
            self._insertions(count, first, high - 1, values)
            for lane in range(min(high - first, <int>WIDTH)):
                self.scores[first + lane] = score_of(
                    values[lane] + (0 if FLOATING else self.totals[first + lane]))
            first += WIDTH
        return 0

    cdef int score_swaps(self, int position, int low, int high) except -1 nogil:
        cdef total_t values[BATCH]
        cdef int first = low, count, lane
        self.extend_costs(min(position, high))
        while first < high:
            self.charge_by_batch(first, low, high)
            count = min(high - first, <int>WIDTH)
            self._swaps(position, first, count, values)
            for lane in range(count):
                self.scores[first + lane] = score_of(
                    values[lane] + (0 if FLOATING else self.totals[min(position, first)]))
            first += WIDTH
        return 0

    @cython.final
    cdef void extend_costs(self, int count) noexcept nogil:
        """`add_costs` for one order, in the same steps so that doubles round alike."""
        cdef const Terms* terms = self.terms
        cdef const spread_t* facts
        cdef int i, k, m = self.shop.m
        cdef lane_t end, due, late
        cdef total_t setup_cost
        cdef total_t total = self.totals[self.costs_known]
        extend(&self.heads, count)
        for i in range(self.costs_known, count):
            facts = self.shop.columns + <size_t>self.jobs[i] * self.shop.width + m
            end, due = row_of(&self.heads, i + 1)[m - 1], <lane_t>facts[DUE]
            late = max(end, due) - due
            for k in range(terms.setups_per_job):
                setup_cost = next_job(&self.heads, i).setups[k]
                setup_cost *= terms.per_setup
                total += setup_cost
            if terms.flow:
                total += _term(terms, facts[PER_FLOW], end - <lane_t>facts[FLOW_FROM])
            if terms.late:
                total += _term(terms, facts[PER_LATE], late)
            if terms.tardy:
                total += _term(terms, facts[PER_TARDY], late > 0)
            self.totals[i + 1], self.max_lates[i + 1] = total, max(self.max_lates[i], late)
        self.costs_known = max(self.costs_known, count)

    @cython.final
    cdef void _insertions(self, int count, int first, int last, total_t* values) noexcept nogil:
        """Lane = position, from `first` to `last`, at which the next `count` jobs are inserted.

        Lane l starts from the heads of `first + l` jobs, so it joins the suffix at that job.
        """
        cdef const Shop* shop = self.shop
        cdef int length = self.length, i, lane, joining = first
        cdef job_t before[BATCH]
        cdef job_t jobs[BATCH]
        cdef Costs costs = no_costs()
        cdef Job job
        cdef mask lanes = lanes_in(first_lanes(length - first))
        if FLOATING:  # summed in the evaluator's order, doubles round as they do there
            accumulate(&costs.total, load(<const lane_t*>self.totals + first))
        costs.max_late = load(self.max_lates + first)
        load_fronts(self.front, &self.heads, first, 1, last)
        self.front[shop.m] = splat(0)
        if shop.setups != NULL:
            for lane in range(WIDTH):
                before[lane] = job_at(&self.heads, first + lane - 1, length)
            fill_lanes(jobs, self.jobs[length])
            self._append_each(&costs, before, jobs, False, lanes)
        for i in range(length + (shop.setups != NULL), length + count):
            job = next_job(&self.heads, i)
            add_costs(&costs, self.terms, &job, shop.m, append(shop, self.front, &job), False,
                      lanes)
        if shop.setups != NULL:  # the next job's setup is each lane's own too
            fill_lanes(before, self.jobs[length + count - 1])
            self._append_each(&costs, before, self.jobs + first, True, lanes)
            joining += 1
        self._append_rest(&costs, joining, length, min(last - first, <int>WIDTH - 1))
        store_values(values, costs, self.terms)

    @cython.final
    cdef void _swaps(self, int position, int first, int count, total_t* values) noexcept nogil:
        """Lane = partner: `position` is swapped with `first` and onward."""
        cdef int start = min(position, first), i = start, until, lane
        cdef int trail = self.shop.setups != NULL  # the job after a moved one has another setup
        cdef job_t before[BATCH]
        cdef job_t jobs[BATCH]
        cdef Costs costs = no_costs()
        if FLOATING:
            accumulate(&costs.total, splat(self.totals[start]))
        costs.max_late = splat(self.max_lates[start])
        splat_front(self.front, row_of(&self.heads, start), self.shop.m)
        while i < self.n:
            if position <= i <= position + trail or first <= i < first + count + trail:
                for lane in range(WIDTH):
                    before[lane] = self._swapped_job(i - 1, position, first + lane)
                    jobs[lane] = self._swapped_job(i, position, first + lane)
                self._append_each(&costs, before, jobs, False, lanes_in(0))
                i += 1
            else:
                until = max(position, first) if i < max(position, first) else self.n
                self._append_rest(&costs, i, until, 0)
                i = until
        store_values(values, costs, self.terms)

    @cython.final
    cdef inline job_t _swapped_job(self, int i, int a, int b) noexcept nogil:
        return job_at(&self.heads, b if i == a else a if i == b else i, self.n)

    @cython.final
    cdef void _append_each(self, Costs* costs, const job_t* before, const job_t* jobs,
                           bint masked, mask lanes) noexcept nogil:
        cdef vec end
        load_jobs(self.shop, &self.lane_jobs, before, jobs)
        if masked:
            end = append_in(self.shop, self.front, &self.lane_jobs, lanes)
        else:
            end = append(self.shop, self.front, &self.lane_jobs)
        add_costs(costs, self.terms, &self.lane_jobs, self.shop.m, end, masked, lanes)

    @cython.final
    cdef void _append_rest(self, Costs* result, int first, int length, int waiting) noexcept nogil:
        """Append jobs `first` to `length`. Lane l, up to `waiting`, joins at job `first + l`."""
        cdef Costs costs = result[0]
        cdef Terms terms = self.terms[0]
        cdef int i = first, m = self.shop.m
        cdef mask lanes
        cdef Job job
        while i + 4 <= length and self.shop.flow == BUFFERED:
            if self.shop.setups != NULL:
                if i < first + waiting:
                    _append_four(&self.heads, self.front, &costs, &terms, i, first, True, True)
                else:
                    _append_four(&self.heads, self.front, &costs, &terms, i, first, False, True)
            elif i < first + waiting:
                _append_four(&self.heads, self.front, &costs, &terms, i, first, True, False)
            else:
                _append_four(&self.heads, self.front, &costs, &terms, i, first, False, False)
            i += 4
        while i + 2 <= length and self.shop.flow == BLOCKING:
            if self.shop.setups != NULL:
                _append_two(&self.heads, self.front, &costs, &terms, i, first, i < first + waiting,
                            True)
            elif i < first + waiting:
                _append_two(&self.heads, self.front, &costs, &terms, i, first, True, False)
            else:
                _append_two(&self.heads, self.front, &costs, &terms, i, first, False, False)
            i += 2
        while i < length:
            job, lanes = next_job(&self.heads, i), lanes_in(first_lanes(i - first + 1))
            if i < first + waiting:
                add_costs(&costs, &terms, &job, m, append_in(self.shop, self.front, &job, lanes),
                          True, lanes)
            else:
                add_costs(&costs, &terms, &job, m, append(self.shop, self.front, &job), False,
                          lanes)
            i += 1
        result[0] = costs


cdef inline total_t _term(const Terms* terms, spread_t factor, lane_t amount) noexcept nogil:
    cdef total_t product = amount  # in one expression, Cython would keep the result in a lane_t
    if terms.weighted:
        product *= <lane_t>factor
    return product


cdef inline void _append_four(const Heads* heads, vec* front, Costs* costs, const Terms* terms,
                              int i, int first, bint masked, bint setups) noexcept nogil:
    """Jobs i to i + 3 in one pass over the machines, so that their chains overlap."""
    cdef Py_ssize_t k, m = heads.shop.m, step = heads.shop.setup_step
    cdef Job jobs[4]
    cdef mask lanes[4]
    cdef vec ends[4]
    cdef vec free
    cdef int j
    for j in range(4):
        jobs[j], lanes[j] = next_job(heads, i + j), lanes_in(first_lanes(i + j - first + 1))
        ends[j] = column(&jobs[j], m + RELEASE)
    for k in range(m):
        free = front[k]
        for j in range(4):
            ends[j] = finish(ends[j], add(free, setup(&jobs[j], k * step)) if setups else free,
                             column(&jobs[j], k))
            free = choose(lanes[j], ends[j], free) if masked else ends[j]
        front[k] = free
    for j in range(4):
        add_costs(costs, terms, &jobs[j], m, ends[j], masked, lanes[j])


cdef inline void _append_two(const Heads* heads, vec* front, Costs* costs, const Terms* terms,
                             int i, int first, bint masked, bint setups) noexcept nogil:
    """Jobs i and i + 1 in one pass without buffers. The second is one machine behind."""
    cdef Py_ssize_t k, m = heads.shop.m, step = heads.shop.setup_step
    cdef Job one = next_job(heads, i), other = next_job(heads, i + 1)
    cdef mask ones = lanes_in(first_lanes(i - first + 1))
    cdef mask others = lanes_in(first_lanes(i - first + 2))
    cdef vec end = leave(enter(heads.shop, front, &one), front, &one, 0, step, True, setups)
    cdef vec free = choose(ones, end, front[0]) if masked else end, ahead
    cdef vec second = vmax(add(free, setup(&other, 0)) if setups else free,
                           column(&other, m + RELEASE))
    for k in range(1, m):
        end = leave(end, front, &one, k, step, True, setups)
        ahead = choose(ones, end, front[k]) if masked else end
        second = leave_blocked(second, column(&other, k - 1),
                               add(ahead, setup(&other, k * step)) if setups else ahead)
        front[k - 1], free = choose(others, second, free) if masked else second, ahead
    second = add(second, column(&other, m - 1))
    front[m - 1] = choose(others, second, free) if masked else second
    add_costs(costs, terms, &one, m, end, masked, ones)
    add_costs(costs, terms, &other, m, second, masked, others)
