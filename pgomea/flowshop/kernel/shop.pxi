# A shop with any features, as layout.py lays it out, and the jobs that a kernel takes from it.

from libc.stdint cimport int32_t

from pgomea.engine._base cimport BATCH, Scratch, job_t
from pgomea.flowshop._codes cimport (
    BLOCKING, BUFFERED, DELIVERY, DUE, FLOW_FROM, NO_WAIT, PER_FLOW, PER_LATE, PER_TARDY, RELEASE,
)
from pgomea.simd.lanes cimport (
    STRIP, WIDTH, lane_t, load, load_rows, splat, splat_spread, spread, spread_t, vec,
)

cdef struct Shop:
    int n, m, flow            # job n stands for no job, before the first and after the last
    int width, n_strips       # the columns of a job, and the strips of them that are not all zero
    const spread_t* columns
    const lane_t* strips
    const lane_t* available
    const lane_t* setups      # NULL if it has none
    const int32_t* families
    int n_families, setup_width
    int setup_step            # from machine to machine: 0 if all have the same setups

# One job in all lanes.
cdef struct Job:
    const spread_t* columns
    const lane_t* setups

# A job for each lane.
cdef struct Jobs:
    vec* columns
    vec* setups

# One job in all lanes, each after another.
cdef struct Follower:
    const spread_t* columns
    vec* setups

ctypedef fused AnyJob:
    Job
    Follower
    Jobs


cdef int set_up_shop(Shop* shop, layout, Scratch scratch) except -1:
    cdef const lane_t* columns = <lane_t*>scratch.hold(layout.columns)
    cdef size_t cell, cells = layout.columns.size
    cdef spread_t* spreads = <spread_t*>scratch.zeros(cells * sizeof(spread_t))
    for cell in range(cells):
        spreads[cell] = spread(columns[cell])
    shop.n, shop.m = layout.tables.times.shape
    shop.flow, shop.width, shop.n_strips = layout.flow, layout.columns.shape[1], len(layout.strips)
    shop.columns, shop.strips = spreads, <lane_t*>scratch.hold(scratch.aligned(layout.strips))
    shop.available = <lane_t*>scratch.hold(layout.available)
    shop.families = <int32_t*>scratch.hold(layout.families)
    if layout.setups is not None:
        shop.setups = <lane_t*>scratch.hold(layout.setups)
        shop.n_families, _, shop.setup_width = layout.setups.shape
        shop.setup_step = shop.setup_width > 1
    return 0


cdef vec* new_vectors(const Shop* shop, Scratch scratch) except NULL:
    """Room for a front, or for a job's columns or setups. Whatever is not loaded stays zero."""
    return <vec*>scratch.zeros((shop.width + STRIP) * sizeof(vec))


cdef inline int32_t pair_of(const Shop* shop, int before, int after) noexcept nogil:
    return shop.families[before] * shop.n_families + shop.families[after]


cdef inline Job job_of(const Shop* shop, int before, int job) noexcept nogil:
    cdef Job found
    found.columns, found.setups = shop.columns + <size_t>job * shop.width, shop.setups
    if shop.setups != NULL:
        found.setups += <size_t>pair_of(shop, before, job) * shop.setup_width
    return found


cdef inline void load_columns(const Shop* shop, vec* columns, const job_t* jobs) noexcept nogil:
    cdef const lane_t* strips = shop.strips
    cdef size_t stride = (shop.n + 1) * STRIP
    for _ in range(shop.n_strips):
        load_rows(columns, strips, jobs)
        columns, strips = columns + STRIP, strips + stride


cdef inline void load_pairs(const Shop* shop, vec* setups, const int32_t* pairs) noexcept nogil:
    """Each lane's setups, by machine."""
    cdef int32_t rows[BATCH]
    cdef lane_t shared[BATCH]
    cdef int lane, strip, n_strips = shop.setup_width // STRIP
    cdef const lane_t* table = shop.setups
    if shop.setup_step == 0:
        for lane in range(WIDTH):
            shared[lane] = table[pairs[lane]]
        setups[0] = load(shared)
        return
    for lane in range(WIDTH):
        rows[lane] = pairs[lane] * n_strips
    for strip in range(n_strips):
        load_rows(setups + strip * STRIP, table + strip * STRIP, rows)


cdef void load_setups(const Shop* shop, vec* setups, const job_t* before,
                      const job_t* after) noexcept nogil:
    cdef int32_t pairs[BATCH]
    cdef int lane
    if shop.setups != NULL:
        for lane in range(WIDTH):
            pairs[lane] = pair_of(shop, before[lane], after[lane])
        load_pairs(shop, setups, pairs)


cdef void load_setups_of(const Shop* shop, vec* setups, const int32_t* partial,
                         int32_t rest) noexcept nogil:
    """Where one job of the pair is the same in all lanes. Its term of `pair_of` is `rest`."""
    cdef int32_t pairs[BATCH]
    cdef int lane
    for lane in range(WIDTH):
        pairs[lane] = partial[lane] + rest
    load_pairs(shop, setups, pairs)


cdef void load_jobs(const Shop* shop, const Jobs* target, const job_t* before,
                    const job_t* jobs) noexcept nogil:
    load_columns(shop, target.columns, jobs)
    load_setups(shop, target.setups, before, jobs)


cdef inline void fill_lanes(job_t* lanes, job_t job) noexcept nogil:
    cdef int lane
    for lane in range(WIDTH):
        lanes[lane] = job


cdef inline vec column(const AnyJob* job, Py_ssize_t k) noexcept nogil:
    """The time on machine k; or from m on, a fact."""
    if AnyJob is Jobs:
        return job.columns[k]
    else:
        return splat_spread(job.columns[k])


cdef inline vec setup(const AnyJob* job, Py_ssize_t k) noexcept nogil:
    if AnyJob is Job:
        return splat(job.setups[k])
    else:
        return job.setups[k]
