"""Whole solvers for the flowshop, and `solve`, which runs them."""
