"""Simulated annealing that spends no evaluation on a move that it expects to reject.

    until the run ends:                                run, or ask and tell
        for each row of the batch:                     _propose
            choose a neighbourhood by its rewards      share_out
            draw moves until the surrogate passes one  _screen, draw_screened
        learn from every value                         _learn
        take the best of the accepted moves            _accept
        add the others that still look good            _combine

The value of a combined order is not known, so it leads the next batch. If that batch has nothing
acceptable, the walk falls back to the single move.
"""

cimport cython
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, fabs, isinf, sqrt
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

import numpy as np

from pgomea.blackbox._constraints cimport Constraints
from pgomea.engine._base cimport (
    Scratch, decode_double, encode_double, job_t, order_array, random_bits, random_fraction,
    score_t,
)
from pgomea.engine._budget cimport Budget
from pgomea.engine._functions cimport UserObjective

include "moves.pxi"
include "surrogate.pxi"
include "control.pxi"
include "walk.pxi"
include "steering.pxi"
include "screening.pxi"

cdef enum:
    KNOWN_MOVES = 8  # per row of a batch; after that the walk has seen all that is near


@cython.final
cdef class ScreenedAnnealer:
    """Proposes batches of orders and is told their scores. `state` holds all that changes."""

    cdef readonly dict state
    cdef Walk walk
    cdef Constraints constraints
    cdef Surrogate surrogate
    cdef Scratch scratch
    cdef Neighbourhood* neighbourhoods
    cdef Settings* settings
    cdef Move* moves  # of the batch; a combined order's is a dummy
    cdef job_t* rows
    cdef score_t* scores
    cdef int* accepted
    cdef job_t* spare
    cdef uint64_t* random
    cdef int n, n_neighbourhoods

    def __init__(self, space, neighbourhoods, int max_width, uint64_t seed, bint noisy=False):
        """A neighbourhood is a family, a kind, features, and the least and most of high - low."""
        self.constraints = Constraints(space)
        self.n, self.n_neighbourhoods = space.n, len(neighbourhoods)
        cdef int n = self.n, length = space.length
        self.walk = Walk(self.constraints, noisy)
        table = np.zeros((self.n_neighbourhoods, sizeof(Neighbourhood) // 8), np.int64)
        table[:, :5] = neighbourhoods
        self.restore(self.walk.new_state() | {
            "random": np.array([seed], np.uint64),
            "neighbourhoods": table,
            "settings": np.zeros(sizeof(Settings) // 8, np.int64),
            "weights": np.zeros((n_weights(n), 2), np.float32),
            "moves": np.zeros((max_width, sizeof(Move) // 8), np.int64),
            "rows": np.zeros((max_width, n), np.int32),
        })
        for i, (_, _, features, shortest, longest) in enumerate(neighbourhoods):
            size = (longest - shortest + 1) * (length - (shortest + longest) / 2)
            self.neighbourhoods[i].size = length * longest if features & CHOICE else size
        share_out(self.neighbourhoods, self.n_neighbourhoods, 1)

    def restore(self, dict state):
        cdef Scratch scratch = Scratch()
        cdef size_t n = self.n, max_width = len(state["rows"])
        table = state["neighbourhoods"]
        if missing := sizeof(Neighbourhood) // 8 - table.shape[1]:  # from an older pickle
            state["neighbourhoods"] = np.pad(table, [(0, 0), (0, missing)])
        self.state, self.scratch = state, scratch
        self.random = <uint64_t*>scratch.hold(state["random"])
        self.neighbourhoods = <Neighbourhood*>scratch.hold(state["neighbourhoods"])
        self.settings = <Settings*>scratch.hold(state["settings"])
        self.moves = <Move*>scratch.hold(state["moves"])
        self.rows = <job_t*>scratch.hold(state["rows"])
        self.scores = <score_t*>scratch.zeros(max_width * sizeof(score_t))
        self.accepted = <int*>scratch.zeros(max_width * sizeof(int))
        self.spare = <job_t*>scratch.zeros(3 * n * sizeof(job_t))
        self.walk.bind(state, scratch)
        self.surrogate.n, self.surrogate.length = n, self.constraints.length
        self.surrogate.weights = <Weight*>scratch.hold(state["weights"])
        self.surrogate.terms = <Term*>scratch.zeros((MAX_TERMS * n + 8) * sizeof(Term))

    def start(self, order, score=None):
        """Go to an order, which leads the next batch if it has no score, and forget the best."""
        cdef job_t[::1] jobs = np.array(order, np.int32)
        self.constraints.repair(&jobs[0])
        self.walk.start(&jobs[0], score is not None, decode_double(score or 0))

    def adjust(self, int width, double uphill_moves, double max_climbing, double optimism,
               double memory, double quench):
        """Share out the evaluations anew, and steer the temperature.

        The temperature is such that about `uphill_moves` of all moves would be accepted though
        they are uphill, as `count_climb` weighs them, but at most the share `max_climbing`. It is
        then multiplied by `quench`. A move is evaluated if it would be accepted at `optimism`
        standard errors below its prediction. `memory` fades the rewards.
        """
        cdef Settings* settings = self.settings
        cdef double step = self.walk.at.usual_step
        share_out(self.neighbourhoods, self.n_neighbourhoods, memory)
        if step * OUTLIER_STEPS < settings.largest_step:
            self._forget()
        settings.largest_step = max(settings.largest_step, step)
        if settings.temperature == 0:
            settings.temperature = step / 10
        elif quench == 1:
            settings.temperature *= temperature_factor(self.neighbourhoods, self.n_neighbourhoods,
                                                       self.n, uphill_moves, max_climbing)
            settings.temperature = max(step / 1000, min(settings.temperature, MAX_HEAT * step))
        settings.width = min(width, len(self.state["rows"]))
        settings.optimism, settings.quench = optimism, quench

    def unevenness(self):
        """The temperature in usual steps, or 1 if it is less.

        Where changes are of one size, those that are accepted are about as large as the
        temperature. Where they are of many sizes, most are far smaller.
        """
        cdef double step = self.walk.at.usual_step, temperature = self.settings.temperature
        return min(temperature / step, MAX_HEAT) if temperature > step > 0 else 1.0

    def best(self):
        """The best order since the start, and its score."""
        return order_array(self.walk.best, self.n, 1), encode_double(self.walk.at.best_value)

    def shares(self):
        """Of the evaluations, by neighbourhood."""
        return [self.neighbourhoods[i].share for i in range(self.n_neighbourhoods)]

    def kind_of(self, int row):
        """The kind of move that made a row of the batch; -1 for the order of `start`."""
        if row == 0 and self.walk.at.unvalued:
            return self.walk.at.last_kind
        return self.moves[row].kind

    def run(self, UserObjective objective, Budget budget, int64_t evaluations, finder):
        """Propose at least so many orders, and return how many. `finder` is the objective's."""
        cdef int64_t done = 0
        with nogil:
            while done < evaluations:
                self._propose()
                objective.spend_rows(self.rows, self.settings.count, self.scores, budget, finder)
                self._accept(self.scores)
                done += self.settings.count
        return done

    def ask(self):
        self._propose()
        return self.state["rows"][:self.settings.count].astype(np.int64)

    def tell(self, const score_t[::1] scores):
        self._accept(&scores[0])

    def ask_one(self):
        """An order whose score may come after those of others, and the ticket for `tell_one`."""
        cdef int known_moves = 5 * KNOWN_MOVES
        if self.walk.at.unvalued:  # any score that comes in first will do in its place
            self.walk.at.unvalued, self.walk.at.value = False, INFINITY
            return order_array(self.walk.order, self.n, 1), None
        while not self._screen(self._draw_neighbourhood(), 0, &known_moves):
            pass
        origin = order_array(self.walk.order, self.n, 1)
        ticket = self.state["moves"][0].copy(), origin, self.walk.at.value
        return order_array(self.rows, self.n, 1), ticket

    def tell_one(self, order, score_t score, ticket):
        """The walk may have gone on since. Without a ticket, it takes the order if it is better."""
        cdef const job_t[::1] jobs = np.ascontiguousarray(order, np.int32)
        cdef const job_t[::1] origin
        cdef const int64_t[::1] fields
        cdef const Move* move
        cdef double value = decode_double(score), threshold = 0
        cdef uint64_t hash = self.constraints.hash_of(&jobs[0])
        self.walk.remember(&jobs[0], hash, value)
        if ticket is not None:
            fields, origin, origin_value = ticket[0], ticket[1].astype(np.int32), ticket[2]
            move = <const Move*>&fields[0]
            self._learn_move(move, &origin[0], origin_value, value)
            threshold = move.threshold
        if self.walk.change_to(value) <= threshold:
            self.walk.go(&jobs[0], hash, value)

    cdef void _forget(self) noexcept:
        """What was learned on a far larger scale, such as that of penalties, is noise by now."""
        memset(self.surrogate.weights, 0, n_weights(self.n) * sizeof(Weight))
        for i in range(self.n_neighbourhoods):
            self.neighbourhoods[i].squared_error = self.neighbourhoods[i].errors = 0
        self.settings.largest_step = 0

    cdef void _propose(self) noexcept nogil:
        cdef Settings* settings = self.settings
        cdef int known_moves = KNOWN_MOVES * (settings.width + 4)
        settings.count = 0
        if self.walk.noisy and not self.walk.at.unvalued:  # or a lucky value would hold it there
            self.walk.at.unvalued, self.walk.at.fallback_value = True, INFINITY
        if self.walk.at.unvalued:
            settings.count = 1
            memcpy(self.rows, self.walk.order, self.n * sizeof(job_t))
            self.moves[0].hash = self.walk.at.hash
        while settings.count < settings.width:
            if self._screen(self._draw_neighbourhood(), settings.count, &known_moves):
                settings.count += 1

    cdef int _draw_neighbourhood(self) noexcept nogil:
        cdef int index = 0
        cdef double pick = random_fraction(self.random) - self.neighbourhoods[0].share
        while pick > 0 and index < self.n_neighbourhoods - 1:
            index += 1
            pick -= self.neighbourhoods[index].share
        return index

    cdef bint _screen(self, int index, int row, int* known_moves) noexcept nogil:
        """Fill a row with an order that is worth evaluating, unless all that come up are known."""
        cdef Neighbourhood* neighbourhood = self.neighbourhoods + index
        cdef Move* chosen = self.moves + row
        cdef job_t* trial = self.rows + row * self.n
        cdef double value = 0, change
        cdef bint known
        cdef int work_left = SCREENING_WORK + self.n
        while work_left > 0:
            chosen.neighbourhood = index
            work_left = draw_screened(chosen, neighbourhood, self.walk.order, self.surrogate,
                                      self.settings, self.random, work_left, self.constraints,
                                      trial)
            make_move(trial, self.walk.order, self.n, chosen)
            if not self._is_feasible(trial, chosen):
                neighbourhood.evaluations += 1  # so that it gets less of a share
                if known_moves[0] > 0:
                    known_moves[0] -= 1
                    return False
                self._stay(row)
                return True
            chosen.hash = self.walk.hash_after(trial, chosen)
            known = self.walk.recall(chosen.hash, &value)
            if known_moves[0] == 0 or not (known or self._in_batch(chosen.hash, row)):
                return True
            known_moves[0] -= 1
            if not known:
                continue
            # An order that was valued before costs nothing.
            change = self.walk.change_to(value)
            if change <= chosen.threshold and not self.walk.at.unvalued:
                count_climb(neighbourhood, change, self.settings.temperature)
                if row == 0:
                    self.walk.go(trial, chosen.hash, value)
        return False

    cdef inline bint _is_feasible(self, const job_t* trial, const Move* move) noexcept nogil:
        return not self.constraints.has_pairs or self.constraints.allows(trial, move.low, move.high)

    cdef void _stay(self, int row) noexcept nogil:
        """Fill a row with the present order, since no feasible move has come up."""
        memcpy(self.rows + row * self.n, self.walk.order, self.n * sizeof(job_t))
        self.moves[row] = Move(self.moves[row].neighbourhood, SWAP, POSITIONS, 0, 0, 0, -1,
                               self.walk.at.hash)

    cdef inline bint _in_batch(self, uint64_t hash, int rows) noexcept nogil:
        cdef int row
        for row in range(rows):
            if self.moves[row].hash == hash:
                return True
        return False

    cdef void _accept(self, const score_t* scores) noexcept nogil:
        cdef Position* at = self.walk.at
        cdef int row, i, count = 0, first_move = 0
        cdef bint combined = at.unvalued
        cdef double reached
        if combined:
            at.value, at.unvalued = decode_double(scores[0]), False
            self.walk.remember(self.walk.order, at.hash, at.value)
            first_move = 1
        for row in range(first_move, self.settings.count):
            if self._learn(row, decode_double(scores[row])):
                i, count = count, count + 1
                while i > 0 and scores[row] < scores[self.accepted[i - 1]]:
                    self.accepted[i], i = self.accepted[i - 1], i - 1
                self.accepted[i] = row
        reached = min(at.value, decode_double(scores[self.accepted[0]])) if count else at.value
        if combined and self.walk.fall_back_from(reached):
            return
        if count:
            self._combine(scores, count)

    cdef bint _learn(self, int row, double value) noexcept nogil:
        """Returns whether the row's move is accepted."""
        self.walk.remember(self.rows + row * self.n, self.moves[row].hash, value)
        return self._learn_move(self.moves + row, self.walk.order, self.walk.at.value, value)

    cdef inline bint _learn_move(self, const Move* move, const job_t* origin, double origin_value,
                                 double value) noexcept nogil:
        cdef Neighbourhood* neighbourhood = self.neighbourhoods + move.neighbourhood
        cdef double change = self.walk.change(origin_value, value), step = self.walk.at.usual_step
        cdef bint accepted = change <= move.threshold
        neighbourhood.evaluations += 1
        if accepted and change != 0:
            count_climb(neighbourhood, change, self.settings.temperature)
            neighbourhood.reward += self.walk.relative_step(fabs(change))
        if not isinf(origin_value):
            learn_change(&self.surrogate, neighbourhood, origin, move, change, step)
        return accepted

    cdef void _combine(self, const score_t* scores, int count) noexcept nogil:
        """Take the best of the accepted moves, and as many of the others as may be added to it."""
        cdef int n = self.n, row = self.accepted[0], i, position
        cdef job_t* old = self.spare
        cdef job_t* place = self.spare + n
        cdef job_t* trial = self.spare + 2 * n
        cdef double old_value = self.walk.at.value, allowance = 0
        cdef Move move
        memcpy(old, self.walk.order, n * sizeof(job_t))
        self.walk.go(self.rows + row * n, self.moves[row].hash, decode_double(scores[row]))
        self.walk.at.last_kind = self.moves[row].kind
        for position in range(n if count > 1 else 0):
            place[self.walk.order[position]] = position
        for i in range(1, count):
            row = self.accepted[i]
            move = self.moves[row]
            if not follow_items(&move, old, place) or too_many_terms(&move, n):
                continue
            if not keeps_its_sides(&move, self.constraints.length):
                continue
            if predict(&self.surrogate, self.walk.order, &move).change <= move.threshold:
                make_move(trial, self.walk.order, n, &move)
                if not self._is_feasible(trial, &move):
                    continue
                self.walk.go_unvalued(trial, self.walk.hash_after(trial, &move))
                allowance += max(self.walk.change(old_value, decode_double(scores[row])), 0)
                for position in range(move.low, move.high + 1):
                    place[trial[position]] = position
        cdef double temperature = self.settings.temperature * self.settings.quench
        self.walk.at.allowance = allowance + temperature * exponential(random_bits(self.random))
        self.walk.settle_if_known()
