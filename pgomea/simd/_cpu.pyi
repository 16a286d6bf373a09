LEVELS: int
