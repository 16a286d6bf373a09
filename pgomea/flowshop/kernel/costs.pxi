# The value of a schedule from its jobs' ends, by the formula of Tables.

from pgomea.engine._base cimport encode_double, score_t
from pgomea.flowshop._codes cimport FIRST_COST_FACT, LAST_COST_FACT
from pgomea.simd.lanes cimport (
    FLOATING, accumulate, accumulate_product, excess, keep, lanes_in, less, mask, no_sums,
    store_sums, sums, total_t, vmax,
)

cdef struct Terms:
    bint flow, late, tardy, weighted
    lane_t per_makespan, per_max_late, origin, tolerated
    int setups_per_job  # those that add_costs counts, each times per_setup
    lane_t per_setup

cdef struct Costs:
    sums total
    vec makespan, max_late


cdef int set_up_terms(Terms* terms, layout, Scratch scratch) except -1:
    tables = layout.tables
    terms.flow, terms.late = tables.per_flow.any(), tables.per_late.any()
    terms.tardy, terms.weighted = tables.per_tardy.any(), layout.weighted
    terms.per_makespan = _as_lane(tables.per_makespan, layout, scratch)
    terms.per_max_late = _as_lane(tables.per_max_late, layout, scratch)
    terms.origin = _as_lane(tables.origin, layout, scratch)
    terms.tolerated = _as_lane(tables.tolerated, layout, scratch)
    terms.per_setup = _as_lane(tables.per_setup, layout, scratch)
    return 0


cdef void count_setups_by_job(Terms* terms, const Shop* shop) noexcept nogil:
    """For kernels in which a job brings its setups. One that all machines share counts m times."""
    if terms.per_setup and shop.setups != NULL:
        terms.setups_per_job = shop.m if shop.setup_step else 1
        terms.per_setup *= shop.m // terms.setups_per_job


cdef lane_t _as_lane(number, layout, Scratch scratch) except *:
    """Cython would convert it through a double, which rounds a large int."""
    return (<lane_t*>scratch.hold(np.array([number], layout.columns.dtype)))[0]


cdef inline Costs no_costs() noexcept nogil:
    cdef Costs costs
    costs.total, costs.makespan, costs.max_late = no_sums(), splat(0), splat(0)
    return costs


cdef inline void add_costs(Costs* costs, const Terms* terms, const AnyJob* job, int m, vec end,
                           bint masked, mask lanes) noexcept nogil:
    """Count a job that ends at `end`; if `masked`, only in some lanes."""
    cdef vec late = excess(end, column(job, m + DUE)), time
    cdef int k
    for k in range(terms.setups_per_job):
        time = keep(lanes, setup(job, k)) if masked else setup(job, k)
        accumulate_product(&costs.total, time, splat(terms.per_setup))
    if masked:
        end, late = keep(lanes, end), keep(lanes, late)
    costs.makespan, costs.max_late = vmax(costs.makespan, end), vmax(costs.max_late, late)
    if terms.flow:
        _add_term(costs, terms, job, m + PER_FLOW, excess(end, column(job, m + FLOW_FROM)))
    if terms.late:
        _add_term(costs, terms, job, m + PER_LATE, late)
    if terms.tardy:
        _add_term(costs, terms, job, m + PER_TARDY, keep(less(splat(0), late), splat(1)))


cdef inline void _add_term(Costs* costs, const Terms* terms, const AnyJob* job, int factor,
                           vec amount) noexcept nogil:
    if terms.weighted:
        accumulate_product(&costs.total, amount, column(job, factor))
    else:
        accumulate(&costs.total, amount)


cdef inline void store_values(total_t* values, Costs costs, const Terms* terms) noexcept nogil:
    accumulate_product(&costs.total, excess(costs.makespan, splat(terms.origin)),
                       splat(terms.per_makespan))
    accumulate_product(&costs.total, excess(costs.max_late, splat(terms.tolerated)),
                       splat(terms.per_max_late))
    store_sums(values, costs.total)


cdef inline score_t score_of(total_t value) noexcept nogil:
    return encode_double(value) if FLOATING else <score_t>value


cdef inline void load_facts(const Shop* shop, vec* columns, const job_t* jobs, int first,
                            int last) noexcept nogil:
    """Only the strips that hold these columns."""
    cdef Py_ssize_t strip
    for strip in range(first // STRIP, min(last // STRIP + 1, shop.n_strips)):
        load_rows(columns + strip * STRIP, shop.strips + strip * (shop.n + 1) * STRIP, jobs)


cdef inline void add_costs_of_ends(Costs* costs, const Terms* terms, const Shop* shop,
                                   vec* columns, const job_t* batch, const vec* ends,
                                   int length) noexcept nogil:
    """Of a batch's jobs, by position. Their setups do not count."""
    cdef Jobs jobs
    cdef int i, m = shop.m
    jobs.columns, jobs.setups = columns, NULL
    for i in range(length):
        load_facts(shop, columns, batch + i * BATCH, m + FIRST_COST_FACT, m + LAST_COST_FACT)
        add_costs(costs, terms, &jobs, m, ends[i], False, lanes_in(0))


cdef inline void store_scores_of_ends(score_t* scores, const Terms* terms, const Shop* shop,
                                      vec* columns, const job_t* batch,
                                      const vec* ends) noexcept nogil:
    cdef Costs costs = no_costs()
    cdef total_t values[BATCH]
    cdef int lane
    add_costs_of_ends(&costs, terms, shop, columns, batch, ends, shop.n)
    store_values(values, costs, terms)
    for lane in range(WIDTH):
        scores[lane] = score_of(values[lane])
