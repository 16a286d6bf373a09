"""`plan`, which searches a sequence for each machine."""
