from libc.stdint cimport int32_t, uint64_t

from pgomea.engine._base cimport Scratch, job_t


# What a donor passes on, if not its keys. A member's keys are then its jobs' positions, shifted
# left to fill the range of keys.
cdef class Transfer:
    cdef Scratch scratch
    cdef int n, shift
    cdef job_t* order        # the receiver
    cdef job_t* place        # place[order[position]] == position
    cdef job_t* donor_order
    cdef job_t* donor_place
    cdef job_t* spare

    # Sets the lower triangle of `dependencies` from a population's keys.
    cdef void measure(self, const int32_t* keys, int members, float* dependencies) noexcept nogil
    # Sets one lane of `trial` to the receiver with the donor's part for `jobs`, and with one of
    # them then `displaced` at random. Returns False if that changes nothing.
    cdef bint donate(self, const int32_t* receiver, const int32_t* donor, const job_t* jobs,
                     int size, bint displaced, uint64_t* random, int32_t* trial) noexcept nogil

    cdef void _copy_part(self, const job_t* jobs, int size, uint64_t* random) noexcept nogil
    cdef void _displace(self, job_t job, uint64_t* random) noexcept nogil
    cdef void _read(self, const int32_t* keys, job_t* order, job_t* place) noexcept nogil
    cdef void _swap(self, int one, int other) noexcept nogil
