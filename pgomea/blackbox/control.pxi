# Which neighbourhoods get the evaluations, and how hot the walk is. Part of _annealing.pyx.

cdef enum:
    MAX_FAMILIES = 16  # room for those of neighbourhoods.py

cdef double EXPLORATION = 0.05  # the share that is spread evenly, whatever the rewards
cdef double MAX_TEMPERATURE_STEP = 0.1  # relative, in one adjustment, since the counts are noisy
cdef double UPHILL_MEMORY = 0.8  # the counts of uphill moves span some five adjustments
cdef double FULL_CLIMB = 4  # temperatures; a higher climb is too seldom accepted to steer by
cdef double MAX_HEAT = 5  # in usual steps; any hotter, and nearly every move is accepted


cdef void share_out(Neighbourhood* neighbourhoods, int count, double memory) noexcept nogil:
    """share ~ (reward per evaluation)**1.5 * size**0.5, with the mean reward as a prior."""
    cdef double rewards = 1e-9, evaluations = 1, total = 0, rate
    cdef Neighbourhood* each
    cdef int i
    for i in range(count):
        rewards += neighbourhoods[i].reward
        evaluations += neighbourhoods[i].evaluations
    for i in range(count):
        each = neighbourhoods + i
        rate = (each.reward + rewards / evaluations) / (each.evaluations + 1)
        each.share = rate * sqrt(rate * each.size)
        total += each.share
    for i in range(count):
        each = neighbourhoods + i
        each.share = (1 - EXPLORATION) * each.share / total + EXPLORATION / count
        each.reward *= memory
        each.evaluations *= memory


cdef inline void count_climb(Neighbourhood* neighbourhood, double change,
                             double temperature) noexcept nogil:
    """An accepted move counts by the square of its climb, as a step of a diffusion does.

    Otherwise the many moves of trifling items would make the walk seem hot enough, while the few
    items that matter are frozen.
    """
    if change <= 0:
        return
    cdef double full = FULL_CLIMB * temperature
    neighbourhood.uphill += 1 if change >= full else (change / full) * (change / full)
    neighbourhood.climbs += 1


cdef double temperature_factor(Neighbourhood* neighbourhoods, int count, int n,
                               double wanted, double max_climbing) noexcept nogil:
    """The factor that takes the temperature towards a `wanted` number of open uphill moves.

    A family has sum(size * uphill / draws) of them, and families weigh in by share squared.
    The shortest moves hardly count: in a smooth objective they are open at any temperature, and
    lead nowhere.

    A walk that is far too hot has few that count, too, since all its climbs are small beside the
    temperature. That shows in the share of moves that climb at all.
    """
    cdef double shares[MAX_FAMILIES]
    cdef double moves[MAX_FAMILIES]
    cdef double found = 0, weights = 0, climbing = 0, all_moves = 0, size
    cdef Neighbourhood* each
    cdef int i
    for i in range(MAX_FAMILIES):
        shares[i] = moves[i] = 0
    for i in range(count):
        each = neighbourhoods + i
        shares[each.family] += each.share
        size = each.size * (min(3.0 / n, 1) if each.shortest == 1 else 1)
        moves[each.family] += size * each.uphill / (each.draws + 3)
        climbing += each.share * each.size * each.climbs / (each.draws + 3)
        all_moves += each.share * each.size
        each.uphill *= UPHILL_MEMORY
        each.climbs *= UPHILL_MEMORY
        each.draws *= UPHILL_MEMORY
        if each.uphill < 1e-20:  # before it becomes a slow subnormal number
            each.uphill = 0
        if each.climbs < 1e-20:
            each.climbs = 0
    for i in range(MAX_FAMILIES):
        found += shares[i] * shares[i] * moves[i]
        weights += shares[i] * shares[i]
    found = max(found / weights, wanted * climbing / all_moves / max_climbing)
    cdef double step = MAX_TEMPERATURE_STEP / 2 * (wanted - found) / (wanted + found + 1e-300)
    return (1 + step) / (1 - step)
