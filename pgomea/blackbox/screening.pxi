# How the surrogate picks the moves to evaluate, and learns from them. Part of _annealing.pyx.

cdef enum:
    SCREENING_WORK = 200  # the terms that may be summed for one evaluation, beyond n
    DRAWING_WORK = 8      # what drawing a move costs, in terms

cdef double ERROR_MEMORY = 0.98  # the standard error is that of the last 50 predictions or so
# A change of so many usual steps is a penalty, whose size would drown all else in the surrogate.
# It is learned as one of PENALTY_STEPS, as is an infeasible order.
cdef double OUTLIER_STEPS = 3000, PENALTY_STEPS = 20


cdef int draw_screened(Move* chosen, Neighbourhood* among, const job_t* order, Surrogate model,
                       const Settings* settings, uint64_t* generator, int work_left,
                       Constraints constraints, job_t* trial) noexcept nogil:
    """Draw the first move that passes, or else the one that is nearest to it. It passes if

        change - optimism * standard error <= threshold

    and if it is feasible, which is tried out in `trial`. Returns the work that is left.
    """
    # Local copies can stay in registers.
    cdef Neighbourhood neighbourhood = among[0]
    cdef Move move = Move(chosen.neighbourhood, among.kind, among.features, 0, 0, 0, 0, 0)
    cdef uint64_t random = generator[0], before, nearest = random
    cdef double temperature = settings.temperature * settings.quench
    cdef double margin = settings.optimism * (
        sqrt(among.squared_error / among.errors) if among.errors > 3 else 1e30)
    cdef double excess = 1, least = INFINITY
    cdef int draws = 0
    cdef bint has_pairs = constraints.has_pairs
    cdef Prediction expected
    while excess > 0 and work_left > 0:
        before = random
        work_left -= draw_steered(&move, &neighbourhood, &model, order, &random)
        expected = predict(&model, order, &move)
        excess = expected.change - margin * sqrt(expected.variance) - temperature * move.threshold
        if has_pairs and excess < least:
            make_move(trial, order, model.n, &move)
            excess = excess if constraints.allows(trial, move.low, move.high) else INFINITY
        # Keeping the generator's state, and not the move, takes no branch.
        nearest, least = before if excess < least else nearest, min(excess, least)
        draws, work_left = draws + 1, work_left - expected.n_terms - DRAWING_WORK
    generator[0] = random
    among.draws += draws
    chosen[0] = move
    draw_steered(chosen, &neighbourhood, &model, order, &nearest)
    chosen.threshold *= temperature
    return work_left


cdef void learn_change(const Surrogate* model, Neighbourhood* neighbourhood,
                       const job_t* order, const Move* move, double change,
                       double usual_step) noexcept nogil:
    if change < -OUTLIER_STEPS * usual_step:
        return
    cdef Prediction expected = predict(model, order, move)
    cdef double error = change - expected.change
    if change > OUTLIER_STEPS * usual_step:
        error = max(PENALTY_STEPS * usual_step - expected.change, 0)
    correct(model, &expected, error)
    neighbourhood.squared_error *= ERROR_MEMORY
    neighbourhood.squared_error += error * error / expected.variance + 1e-30
    neighbourhood.errors = ERROR_MEMORY * neighbourhood.errors + 1


def teach(ScreenedAnnealer annealer, order, fields, float change):
    """For tests: show the surrogate a move, as its kind, features, low, middle and high.

    Returns the new order and the change that was expected.
    """
    cdef const job_t[::1] jobs = np.ascontiguousarray(order, np.int32)
    cdef Move move = Move(0, 0, 0, 0, 0, 0, 0, 0)
    move.kind, move.features, move.low, move.middle, move.high = fields
    make_move(annealer.spare, &jobs[0], annealer.n, &move)
    cdef Prediction expected = predict(&annealer.surrogate, &jobs[0], &move)
    correct(&annealer.surrogate, &expected, change - expected.change)
    return order_array(annealer.spare, annealer.n, 1), expected.change
