"""Problems known only by their values: `minimize`, `Optimizer` and their `auto` method."""
