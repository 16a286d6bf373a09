"""Vector primitives and dispatch: the only place that names an instruction set."""
