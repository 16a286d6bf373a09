# Insertions for the makespan and the maximum tardiness. Part of _general.pyx.
#
# Both are a longest path, max(end + delivery). Wherever a sequence is cut in two, it is
#
#     max(the longest within the head, the longest within the tail,
#         max over k of front[k] + setup[k] + tail[k])

@cython.final
cdef class PathSolution(SumSolution):
    cdef Shop mirror
    cdef Heads tails
    cdef vec* other_side  # the tails of each lane
    cdef Jobs moved
    cdef vec* setups_out
    cdef vec* paths       # [vector of a batch][position]
    cdef total_t offset, factor

    def __init__(self, GeneralEvaluator evaluator, Budget budget, seed):
        super().__init__(evaluator, budget, seed)
        cdef int job
        set_up_shop(&self.mirror, evaluator.lay_out(STRIP, mirrored=True), self.scratch)
        set_up_heads(&self.tails, &self.mirror, self.scratch)
        self.tails.step = -1
        self.other_side = new_vectors(self.shop, self.scratch)
        self.moved.columns = new_vectors(self.shop, self.scratch)
        self.moved.setups = new_vectors(self.shop, self.scratch)
        self.setups_out = new_vectors(self.shop, self.scratch)
        self.paths = <vec*>self.scratch.zeros(self.n * BATCH * sizeof(lane_t))
        self.factor, self.offset = self.terms.per_makespan, self.terms.origin
        if self.terms.per_max_late:
            job = evaluator.layout.tables.due.argmax()
            self.factor = self.terms.per_max_late
            self.offset = <lane_t>job_of(self.shop, job, job).columns[self.shop.m + DUE]
            self.offset += self.terms.tolerated
        self.changed(0, 0)

    cdef void changed(self, int head, int tail) noexcept nogil:
        SumSolution.changed(self, head, tail)
        self.tails.known = min(self.tails.known, tail)
        self.tails.jobs = self.jobs + self.length - 1

    cdef score_t exact(self, score_t estimate) noexcept nogil:
        if not FLOATING:
            return estimate
        self.extend_costs(self.n)
        cdef lane_t late = max(self.max_lates[self.n], self.terms.tolerated) - self.terms.tolerated
        return score_of(self.terms.per_makespan * row_of(&self.heads, self.n)[self.shop.m - 1]
                        + self.terms.per_max_late * late)

    cdef inline score_t _score_of_path(self, lane_t path) noexcept nogil:
        cdef total_t length = path
        return score_of(self.factor * (max(length, self.offset) - self.offset))

    cdef int score_run_insertions(self, int count, int low, int high) except -1 nogil:
        cdef lane_t paths[BATCH]
        cdef int first = low, lane
        self.budget.charge(1)
        extend(&self.heads, high - 1)
        extend(&self.tails, self.length - low)
        while first < high:
            store(paths, self._paths_of_insertions(count, first, high - 1))
            for lane in range(min(high - first, <int>WIDTH)):
                self.scores[first + lane] = self._score_of_path(paths[lane])
            first += WIDTH
        return 0

    cdef vec _paths_of_insertions(self, int count, int first, int last) noexcept nogil:
        """Lane = position at which the next `count` jobs are inserted (Taillard, 1990)."""
        cdef const Shop* shop = self.shop
        cdef int length = self.length, m = shop.m, i, k, lane
        cdef job_t others[BATCH]
        cdef job_t jobs[BATCH]
        cdef Job job
        cdef vec end
        load_fronts(self.front, &self.heads, first, 1, last)
        load_fronts(self.other_side, &self.tails, length - first, -1, length - first)
        cdef vec path = vmax(self.front[m], self.other_side[m])
        self.front[m] = splat(0)
        for i in range(length, length + count):
            job = next_job(&self.heads, i)
            if i == length and shop.setups != NULL:
                for lane in range(WIDTH):
                    others[lane] = job_at(&self.heads, first + lane - 1, length)
                fill_lanes(jobs, self.jobs[i])
                load_jobs(shop, &self.lane_jobs, others, jobs)
                end = append(shop, self.front, &self.lane_jobs)
            else:
                end = append(shop, self.front, &job)
            path = vmax(path, add(end, column(&job, m + DELIVERY)))
        if shop.setups != NULL:
            for lane in range(WIDTH):
                others[lane] = job_at(&self.heads, first + lane, length)
            fill_lanes(jobs, self.jobs[length + count - 1])
            load_setups(shop, self.setups_out, jobs, others)
        for k in range(m):
            end = add(self.front[k], self.setups_out[k * shop.setup_step])
            path = vmax(path, add(end, self.other_side[m - 1 - k]))
        return path

    cdef int descend_by_insertion(self, int reach) except -1 nogil:
        return self.descend_by_blocks()

    cdef int score_block(self, int first, int total) except -1 nogil:
        cdef int n = self.n, done = 0, count, position, lane
        cdef lane_t least[BATCH]
        cdef vec* paths = self.paths
        cdef vec lowest
        extend(&self.heads, n)
        extend(&self.tails, n)
        while done < total:
            count = min(total - done, <int>WIDTH)
            lowest = splat(LANE_MAX)
            for position in range(first, first + count):
                paths[position] = lowest
            self._move_away(&self.heads, &self.tails, first, count, paths)
            self._move_away(&self.tails, &self.heads, n - 1 - first, count, paths + n - 1)
            for position in range(n):
                lowest = vmin(lowest, paths[position])
            store(least, lowest)
            for lane in range(count):
                self.scores[done + lane] = self._score_of_path(least[lane])
            first, done, paths = first + count, done + count, paths + n
        return 0

    cdef void score_block_moves(self, int lane) noexcept nogil:
        cdef const lane_t* paths = <lane_t*>(self.paths + lane // WIDTH * self.n) + lane % WIDTH
        cdef int position
        for position in range(self.n):
            if paths[position * WIDTH] == LANE_MAX:
                self.scores[position] = WORST
            else:
                self.scores[position] = self._score_of_path(paths[position * WIDTH])

    cdef void _move_away(self, const Heads* side, const Heads* other, int first, int count,
                         vec* paths) noexcept nogil:
        """Lane = removed job: the paths with each moved further from this side's end.

        Lane l holds this side's job `first + l * side.step`, which is the same job from both
        sides. paths[i * side.step] gets the paths with that job at this side's place i.
        """
        cdef const Shop* shop = side.shop
        cdef int n = self.n, m = shop.m, step = side.step, i, lane
        cdef int start = min(first, first + (count - 1) * step)
        cdef job_t removed[BATCH]
        cdef job_t before[BATCH]
        cdef job_t jobs[BATCH]
        cdef int32_t into[BATCH]
        cdef int32_t out_of[BATCH]
        cdef uint32_t passed = 0
        cdef Jobs moved = self.moved
        cdef Job job
        cdef vec end, path, longest = splat(row_of(side, start)[m])
        for lane in range(WIDTH):
            removed[lane] = job_at(side, first + lane * step, n)
            into[lane] = shop.families[removed[lane]]
            out_of[lane] = into[lane] * shop.n_families
        load_columns(shop, moved.columns, removed)
        fill_lanes(before, job_at(side, start - 1, n))
        splat_front(self.front, row_of(side, start), m)
        self.front[m] = splat(0)
        for i in range(start + 1, n):
            if i <= start + count:  # a lane is one job ahead once it has passed its own
                passed |= 1u << (i - 1 - first) * step
                for lane in range(WIDTH):
                    jobs[lane] = job_at(side, i - 1 + ((passed >> lane) & 1), n)
                load_jobs(shop, &self.lane_jobs, before, jobs)
                end = append(shop, self.front, &self.lane_jobs)
                end = add(end, column(&self.lane_jobs, m + DELIVERY))
                for lane in range(WIDTH):
                    before[lane] = jobs[lane]
            else:
                job = next_job(side, i)
                end = add(append(shop, self.front, &job), column(&job, m + DELIVERY))
            longest = vmax(longest, end)
            if shop.setups != NULL:
                load_setups_of(shop, moved.setups, into,
                               shop.families[job_at(side, i, n)] * shop.n_families)
                load_setups_of(shop, self.setups_out, out_of, shop.families[job_at(side, i + 1, n)])
            path = _join(shop, self.front, &moved, self.setups_out, row_of(other, n - 1 - i))
            paths[i * step] = choose(lanes_in(passed), vmax(path, longest), paths[i * step])


cdef inline vec _join(const Shop* shop, const vec* front, const Jobs* job, const vec* setups_out,
                      const lane_t* tail) noexcept nogil:
    """The longest path through a job between a front and a tail, or within that tail."""
    if shop.flow == BLOCKING:
        if shop.setups != NULL:
            return _join_as(shop, front, job, setups_out, tail, True, True)
        return _join_as(shop, front, job, setups_out, tail, True, False)
    if shop.setups != NULL:
        return _join_as(shop, front, job, setups_out, tail, False, True)
    return _join_as(shop, front, job, setups_out, tail, False, False)


cdef inline vec _join_as(const Shop* shop, const vec* front, const Jobs* job,
                         const vec* setups_out, const lane_t* tail, bint blocking,
                         bint setups) noexcept nogil:
    cdef Py_ssize_t k, m = shop.m, step = shop.setup_step
    cdef vec end = enter(shop, front, job), path = splat(tail[m])
    for k in range(m):
        end = leave(end, front, job, k, step, blocking, setups)
        path = vmax(path, add(add(end, setups_out[k * step]) if setups else end,
                              splat(tail[m - 1 - k])))
    return vmax(path, add(end, column(job, m + DELIVERY)))
