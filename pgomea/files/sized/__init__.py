"""Benchmark files, in which a line with the numbers of jobs and machines comes first."""
