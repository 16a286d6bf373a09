"""The account of one run: its limits, what it has spent, and its best order."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY

from pgomea.engine._base cimport BATCH, WORST, clock_seconds, count_bits, lowest_bit, order_array

# Seconds between the moments at which a search takes the GIL, for Ctrl-C and the callback.
cdef double POLL_SECONDS = 0.02


class Stopped(BaseException):
    """Unwinds a search when a limit is reached. No `except Exception` may swallow it."""


cdef class Budget:
    """Searches book their work here in advance, and it raises `Stopped` when they may not go on.

    So no search tests a limit itself. `target` and `bound` are scores.
    """

    def __init__(self, started=None, time_limit=None, max_evaluations=None, max_stall=None,
                 target=None, bound=None, int64_t pace=1, bint polls=True):
        self.started = clock_seconds() if started is None else started
        self.time_limit = INFINITY if time_limit is None else time_limit
        self.max_evaluations = WORST if max_evaluations is None else min(max_evaluations, WORST)
        self.max_stall = WORST if max_stall is None else min(max_stall, WORST)
        self.target = -WORST if target is None else target
        self.bound = -WORST if bound is None else bound
        self.stop_at = self.max_evaluations
        self.pace = pace
        self.next_clock_check = 1  # the first batch is granted however late it is
        self.next_poll = self.started + POLL_SECONDS if polls else INFINITY
        self.score = WORST
        self.history = []
        self.component = ""

    @property
    def elapsed(self):
        return clock_seconds() - self.started

    @property
    def counted(self):
        """Whether evaluations are limited, so that the run must not depend on the clock."""
        return self.max_evaluations != WORST

    @property
    def left(self):
        """The evaluations until max_evaluations or max_stall."""
        return self.stop_at - self.evaluations

    @property
    def spent(self):
        """The share of the nearer limit that is used up; 0 if there is none."""
        by_count = self.evaluations / <double>self.max_evaluations if self.counted else 0
        return max(by_count, self.elapsed / max(self.time_limit, 1e-9))

    def best(self):
        """The best order, its score and its finder, read at one moment."""
        finder = ""
        if self.history:
            _, _, _, finder = self.history[len(self.history) - 1]
        return self.order, self.score, finder

    def share(self, max_evaluations):
        """A budget for one thread: the same clock and goals, and a part of the evaluations."""
        return Budget(started=self.started, time_limit=self.time_limit, target=self.target,
                      max_evaluations=max_evaluations, bound=self.bound, pace=self.pace)

    def check(self):
        """Stop if a limit has been reached."""
        if self.reason is not None:
            raise Stopped
        if self.evaluations >= self.stop_at:
            self._run_out()
        self.check_clock()

    def stop(self, reason):
        if self.reason is None:
            self.reason = reason
        raise Stopped

    def book(self, int64_t evaluations):
        """Book work that is about to be done, or stop."""
        self.charge(evaluations)

    def count(self, int64_t evaluations):
        """Book work that is already done."""
        self.evaluations += evaluations

    def adopt(self, order, score_t score):
        """Take over an order that another budget has the credit for."""
        if score < self.score:
            self.order, self.score = order, score

    def gain(self, order, score_t score, int64_t evaluations):
        """Keep `order` if it is the best so far. This notes a reason to stop, but goes on."""
        if score >= self.score:
            return
        self.order, self.score = order, score
        self.history.append((self.elapsed, evaluations, score, self.component))
        self.stop_at = evaluations + min(self.max_evaluations - evaluations, self.max_stall)
        if self.reason is None and score <= max(self.target, self.bound):
            self.reason = "target" if score <= self.target else "optimal"
        self._tell_listener()

    cdef uint32_t allow(self, uint32_t lanes) except 0 nogil:
        """The lanes of a batch that may be evaluated now: all, or the first few."""
        cdef int64_t left = self.stop_at - self.evaluations
        cdef uint32_t refused = lanes
        if left <= 0:
            with gil:
                self._run_out()
        if self.evaluations >= self.next_clock_check:
            self.check_clock()
        if left >= BATCH or left >= count_bits(lanes):
            return lanes
        for _ in range(left):
            refused &= refused - 1
        return lanes ^ refused

    cdef int record(self, const job_t* batch, int n, uint32_t lanes,
                    const score_t* scores) except -1 nogil:
        """Count the evaluated lanes of a batch, and keep its gains."""
        cdef int lane
        cdef bint gained = False
        while lanes:
            lane = lowest_bit(lanes)
            lanes &= lanes - 1
            self.evaluations += 1
            if scores[lane] < self.score:
                gained = True
                with gil:
                    self.gain(order_array(batch + lane, n, BATCH), scores[lane], self.evaluations)
        if gained and self.reason is not None:
            with gil:
                raise Stopped
        return 0

    cdef int charge(self, int64_t count) except -1 nogil:
        """Book work that is about to be done. Work that does not fit uses up the rest."""
        if count > self.stop_at - self.evaluations:
            self.evaluations = max(self.evaluations, self.stop_at)
            with gil:
                self._run_out()
        if self.evaluations >= self.next_clock_check:
            self.check_clock()
        self.evaluations += count
        return 0

    cdef int offer(self, const job_t* order, int n, score_t score) except -1 nogil:
        """Keep a complete order, already booked, if it is the best so far."""
        if score < self.score:
            with gil:
                self.gain(order_array(order, n, 1), score, self.evaluations)
                if self.reason is not None:
                    raise Stopped
        return 0

    cdef int check_clock(self) except -1 nogil:
        """Read the clock. Long work that evaluates nothing calls this itself."""
        cdef double now = clock_seconds()
        self.next_clock_check = self.evaluations + self.pace
        if now - self.started >= self.time_limit:
            with gil:
                self.stop("time_limit")
        if now >= self.next_poll or self.reason is not None:
            with gil:
                self._poll()
        return 0

    cdef int _run_out(self) except -1:
        self.stop("max_evaluations" if self.evaluations >= self.max_evaluations else "max_stall")

    cdef int _poll(self) except -1:
        PyErr_CheckSignals()
        if self.reason is None:
            self._tell_listener()
        if self.reason is not None:
            raise Stopped
        self.next_poll = clock_seconds() + POLL_SECONDS
        return 0

    cdef int _tell_listener(self) except -1:
        if self.listener is None or self.reason == "callback":
            return 0
        if self.listener() and self.reason is None:
            self.reason = "callback"
        return 0
