"""Beam search, after Libralesso, Focke, Secardin and Jost (2022), with guides of our own."""
