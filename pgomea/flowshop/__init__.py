"""The permutation flowshop: instances, values, schedules, bounds and benchmarks."""
