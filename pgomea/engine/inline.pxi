# For a module whose inner loop is quick only if its `cdef inline` functions really are inlined.

cdef extern from *:
    """
    #ifdef __GNUC__
    #undef CYTHON_INLINE
    #define CYTHON_INLINE inline __attribute__((always_inline))
    #endif
    """
