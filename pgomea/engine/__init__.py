"""A run of any method: its budget, objective, neighbourhoods, workers and result."""
