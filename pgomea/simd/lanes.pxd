# What a kernel may do with vectors. The C types below are stand-ins: lanes.h sets the real ones.

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t


cdef extern from "simd/lanes.h" nogil:
    ctypedef double lane_t    # one time: uint16, uint32, int64 or double
    ctypedef double total_t   # a sum of times: int64 or double
    ctypedef double spread_t  # a time, stored so that it is cheap to broadcast

    ctypedef struct vec:      # WIDTH times
        pass
    ctypedef struct mask:     # a choice of lanes
        pass
    ctypedef struct sums:     # WIDTH totals of up to 65,536 times each
        pass
    ctypedef struct reals:    # REAL_WIDTH floats
        pass

    const lane_t LANE_MAX
    enum:
        WIDTH
        REAL_WIDTH
        STRIP     # the lanes in 128 bits
        TABLE     # the most entries that `look_up` takes
        FLOATING  # whether lane_t is double

    vec load(const lane_t* source)
    void store(lane_t* target, vec v)
    vec splat(lane_t x)
    spread_t spread(lane_t x)
    vec splat_spread(spread_t x)
    vec carried(vec v)  # v itself, in one register; spares a second copy or load of it

    vec add(vec a, vec b)
    vec add_capped(vec a, vec b)   # a + b, but in 16-bit lanes at most LANE_MAX
    vec sub(vec a, vec b)
    vec mul(vec a, vec b)          # not for int64
    vec weigh(vec a, vec b)        # a * b, but in 16-bit lanes the high half of it
    vec excess(vec a, vec b)       # max(a - b, 0)
    vec vmax(vec a, vec b)
    vec vmin(vec a, vec b)
    vec common_bits(vec a, vec b)  # for integers
    vec low_half(vec v)            # of each lane's bits, for integers that are not negative
    vec high_half(vec v)
    void order_pair(vec* low, vec* high)

    mask lanes_in(uint32_t bits)   # lane i if bit i is set
    uint32_t bits_of(mask chosen)
    mask less(vec a, vec b)
    mask equal(vec a, vec b)
    vec choose(mask chosen, vec yes, vec no)
    vec keep(mask chosen, vec v)   # zero elsewhere
    uint32_t words_with_bit(const uint32_t* words, int bit)  # of 32 words

    vec gather(const lane_t* table, vec places)  # one lane at a time
    # The same in registers, for the first `size` entries of a table that has room for TABLE.
    vec look_up(const lane_t* table, int size, vec keys)
    lane_t table_key(int place)

    # Lane i of out[k] becomes table[rows[i] * STRIP + k], for k < STRIP.
    void load_rows(vec* out, const lane_t* table, const int32_t* rows)
    # The same but faster, for rows below 2**28 that have not just been stored one by one.
    void load_job_rows(vec* out, const lane_t* table, const int32_t* jobs)
    # Copies n jobs to 32 bits. Bit i of the result says whether job `first + i` is among them.
    uint64_t narrow_jobs(uint32_t* out, const int64_t* jobs, size_t n, int64_t first)
    # Transposes each square of STRIP vectors by STRIP lanes.
    void transpose(vec* vectors)

    sums no_sums()
    void accumulate(sums* totals, vec v)
    void accumulate_product(sums* totals, vec a, vec b)  # no total may exceed two lanes' bits
    void store_sums(total_t* target, sums totals)

    reals load_reals(const float* source)
    reals to_reals(const lane_t* source)  # of values below 2**31
    void store_reals(float* target, reals v)
    reals splat_real(float x)
    reals add_reals(reals a, reals b)
    reals sub_reals(reals a, reals b)
    reals max_reals(reals a, reals b)
    reals mul_reals(reals a, reals b)
    reals div_reals(reals a, reals b)
    reals keep_reals(uint32_t bits, reals v)  # lane i if bit i is set, and zero elsewhere
    uint32_t reals_below(reals a, reals b)
