"""Permutation GOMEA, and domain knowledge for it. It sees orders and values, no flowshop."""
