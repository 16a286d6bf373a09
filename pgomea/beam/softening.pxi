# What soft maxima and minima are made of. Part of _beam.pyx.

cdef inline reals _decay(reals x, float rate) noexcept nogil:
    """1 / (1 + rate * x / 4)^4, which is near exp(-rate * x) and the same on every processor."""
    x = add_reals(splat_real(1), _scaled(x, rate / 4))
    x = div_reals(splat_real(1), mul_reals(x, x))
    return mul_reals(x, x)


cdef inline float _log(float x) noexcept nogil:
    """The natural logarithm to within 0.0002, and the same with every C library.

        log(2^e * (1 + f)) = e * log(2) + 2 * (s + s^3 / 3 + s^5 / 5 + ...), s = f / (2 + f)
    """
    cdef int32_t bits
    memcpy(&bits, &x, 4)
    cdef float s = <float>(bits & 0x7fffff) / <float>((bits & 0x7fffff) + (1 << 24))
    return (<float>0.693147 * <float>((bits >> 23) - 127)
            + s * (<float>2 + s * s * (<float>0.666667 + <float>0.4 * s * s)))
