"""Permutation GOMEA and the running of searches. It sees permutations and values, no flowshop."""
