"""The permutation flowshop: instances, criteria, timetables, bounds and generators."""
