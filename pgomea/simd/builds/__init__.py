"""The build puts each vector kernel here, once per instruction set and lane type."""
