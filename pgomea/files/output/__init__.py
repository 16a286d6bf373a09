"""Instances and schedules as the bytes of each format, and the safe replacing of a file."""
