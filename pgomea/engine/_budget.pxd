from libc.stdint cimport int64_t, uint32_t

from pgomea.engine._base cimport job_t, score_t


cdef class Budget:
    cdef readonly int64_t evaluations, max_evaluations, max_stall
    cdef readonly double started, time_limit
    cdef readonly score_t score  # of the best order; WORST before there is one
    cdef readonly object order
    cdef readonly list history   # (seconds, evaluations, score, component) of each gain
    cdef public str component    # credited with gains from now on
    cdef public object listener  # called at each gain and each poll; True stops the run
    cdef public object reason    # why the run must stop, or None

    cdef int64_t stop_at         # the count at which max_evaluations or max_stall is reached
    cdef int64_t pace, next_clock_check  # the clock is read once per `pace` evaluations
    cdef double next_poll
    cdef score_t target, bound

    cdef uint32_t allow(self, uint32_t lanes) except 0 nogil
    cdef int record(self, const job_t* batch, int n, uint32_t lanes,
                    const score_t* scores) except -1 nogil
    cdef int charge(self, int64_t count) except -1 nogil
    cdef int offer(self, const job_t* order, int n, score_t score) except -1 nogil
    cdef int check_clock(self) except -1 nogil
    cdef int _run_out(self) except -1
    cdef int _poll(self) except -1
    cdef int _tell_listener(self) except -1
