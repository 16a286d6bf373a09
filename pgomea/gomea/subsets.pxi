# What mixing does to the keys of a subset. Part of _core.pyx.

cdef inline void _copy_keys(int32_t* target, size_t target_step, const int32_t* source,
                            size_t source_step, const job_t* jobs, int64_t size) noexcept nogil:
    """Most subsets have up to four jobs. Taking four at a time, the last of them repeatedly, makes
    the end of the loop predictable.
    """
    cdef int64_t first = 0, i
    cdef size_t job
    while first < size:
        for i in range(4):
            job = <uint32_t>jobs[min(first + i, size - 1)]
            target[job * target_step] = source[job * source_step]
        first += 4


cdef inline void _restore_keys(int32_t* trial, const int32_t* keys, const job_t* jobs,
                               int64_t size) noexcept nogil:
    """As `_copy_keys`, but it runs on past the subset, where the keys are equal anyway."""
    cdef const job_t* end = jobs + size
    cdef size_t job, i
    while jobs < end:
        for i in range(4):
            job = <uint32_t>jobs[i]
            trial[job * BATCH] = keys[job]
        jobs += 4


cdef void _rescale(int32_t* trial, const job_t* jobs, int size, int interval, int n,
                   int job_bits) noexcept nogil:
    """Map the subset's keys onto one of n equal intervals."""
    cdef int32_t low = trial[jobs[0] * BATCH], high = low
    cdef int i
    for i in range(1, size):
        low, high = min(low, trial[jobs[i] * BATCH]), max(high, trial[jobs[i] * BATCH])
    cdef int32_t width = ((1u << (KEY_BITS - job_bits)) - 1) // <uint32_t>n
    cdef double scale = <double>width / max(high - low, 1)
    for i in range(size):
        trial[jobs[i] * BATCH] = (
            width * interval + <int32_t>((trial[jobs[i] * BATCH] - low) * scale)) << job_bits
