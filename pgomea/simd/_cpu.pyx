"""`LEVELS` is how many of baseline, AVX2 and AVX-512 this machine can run."""

cdef extern from "simd/cpu.h":
    int supported_levels()

LEVELS = supported_levels()
