# The fronts after each job of a sequence. In the mirrored shop they are its tails.

cdef struct Heads:
    const Shop* shop
    const job_t* jobs  # job i is jobs[i * step]
    Py_ssize_t step
    # A row for each number of jobs: their front, and then the highest end + delivery among them.
    lane_t* fronts
    int width
    int known          # rows are up to date for this many jobs
    vec* front


cdef int set_up_heads(Heads* heads, const Shop* shop, Scratch scratch) except -1:
    cdef int k
    heads.shop, heads.step, heads.known, heads.width = shop, 1, 0, round_up(shop.m + 1, STRIP)
    heads.fronts = <lane_t*>scratch.zeros((shop.n + 1) * heads.width * sizeof(lane_t))
    heads.front = new_vectors(shop, scratch)
    for k in range(shop.m):
        heads.fronts[k] = shop.available[k]
    return 0


cdef inline job_t job_at(const Heads* heads, Py_ssize_t i, int length) noexcept nogil:
    """No job, outside the sequence."""
    return heads.jobs[i * heads.step] if 0 <= i < length else heads.shop.n


cdef inline Job next_job(const Heads* heads, Py_ssize_t i) noexcept nogil:
    return job_of(heads.shop, job_at(heads, i - 1, i), heads.jobs[i * heads.step])


cdef inline lane_t* row_of(const Heads* heads, size_t count) noexcept nogil:
    return heads.fronts + count * heads.width


cdef inline void splat_front(vec* front, const lane_t* row, int m) noexcept nogil:
    cdef int k
    for k in range(m):
        front[k] = splat(row[k])


cdef void extend(Heads* heads, int count) noexcept nogil:
    """Bring the first `count` jobs up to date. All lanes do the same, and the first is kept."""
    cdef int i, k, m = heads.shop.m
    cdef lane_t* row = row_of(heads, heads.known)
    cdef const vec* front = heads.front
    cdef lane_t longest = row[m]
    cdef Job job
    if count <= heads.known:
        return
    splat_front(heads.front, row, m)
    for i in range(heads.known, count):
        job = next_job(heads, i)
        append(heads.shop, heads.front, &job)
        row += heads.width
        for k in range(m):
            row[k] = (<const lane_t*>(front + k))[0]
        longest = row[m] = max(longest, <lane_t>(row[m - 1] + <lane_t>job.columns[m + DELIVERY]))
    heads.known = count


cdef void load_fronts(vec* front, const Heads* heads, int first, int step,
                      int most) noexcept nogil:
    """Lane l gets the row of `first + l * step` jobs, or the nearest from 0 to `most`."""
    cdef int32_t rows[BATCH]
    cdef int lane, strip, n_strips = heads.width // STRIP
    for lane in range(WIDTH):
        rows[lane] = max(min(first + lane * step, most), 0) * n_strips
    for strip in range(n_strips):
        load_rows(front + strip * STRIP, heads.fronts + strip * STRIP, rows)
