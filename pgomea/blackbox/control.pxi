# Which neighbourhoods get the evaluations, and how hot the walk is. Part of _annealing.pyx.

cdef enum:
    MAX_FAMILIES = 16

cdef double EXPLORATION = 0.05  # the share that is spread evenly, whatever the rewards
cdef double HEATING = 0.1       # the most by which the temperature changes in one adjustment
cdef double UPHILL_MEMORY = 0.8


cdef void share_out(Neighbourhood* hoods, int count, double memory) noexcept nogil:
    """share ~ (reward per evaluation)**1.5 * size**0.5, with the mean reward as a prior."""
    cdef double rewards = 1e-9, evaluations = 1, total = 0, rate
    cdef int i
    for i in range(count):
        rewards += hoods[i].reward
        evaluations += hoods[i].evaluations
    for i in range(count):
        rate = (hoods[i].reward + rewards / evaluations) / (hoods[i].evaluations + 1)
        hoods[i].share = rate * sqrt(rate * hoods[i].size)
        total += hoods[i].share
    for i in range(count):
        hoods[i].share = (1 - EXPLORATION) * hoods[i].share / total + EXPLORATION / count
        hoods[i].reward *= memory
        hoods[i].evaluations *= memory


cdef double heating(Neighbourhood* hoods, int count, int n, double wanted) noexcept nogil:
    """The factor that takes the temperature towards a `wanted` number of open uphill moves.

    A family has sum(size * uphill / draws) of them, and families weigh in by share squared.
    The shortest moves hardly count: in a smooth objective they are open at any temperature, and
    lead nowhere.
    """
    cdef double shares[MAX_FAMILIES]
    cdef double moves[MAX_FAMILIES]
    cdef double found = 0, weights = 0, size
    cdef int i
    for i in range(MAX_FAMILIES):
        shares[i] = moves[i] = 0
    for i in range(count):
        shares[hoods[i].family] += hoods[i].share
        size = hoods[i].size * (min(3.0 / n, 1) if hoods[i].shortest == 1 else 1)
        moves[hoods[i].family] += size * hoods[i].uphill / (hoods[i].draws + 3)
        hoods[i].uphill *= UPHILL_MEMORY
        hoods[i].draws *= UPHILL_MEMORY
        if hoods[i].uphill < 1e-20:  # before it becomes a slow subnormal number
            hoods[i].uphill = 0
    for i in range(MAX_FAMILIES):
        found += shares[i] * shares[i] * moves[i]
        weights += shares[i] * shares[i]
    found /= weights
    cdef double step = HEATING / 2 * (wanted - found) / (wanted + found + 1e-300)
    return (1 + step) / (1 - step)
