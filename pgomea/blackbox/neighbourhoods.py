"""The moves that `auto` tries, and the features by which it learns to predict each."""

from itertools import pairwise
from typing import NamedTuple

# As in moves.pxi and surrogate.pxi.
INSERTION, SWAP, REVERSAL, BLOCK_MOVE = range(4)
EDGES, ARCS, POSITIONS, PRECEDENCES = 1, 2, 4, 8

MOVE_NAMES = {
    INSERTION: "insertion",
    SWAP: "swap",
    REVERSAL: "reversal",
    BLOCK_MOVE: "block-move",
    -1: "start",
}
# What mixing passes on, if these features explain the problem best.
TRANSFERS = {
    EDGES: "edges",
    ARCS: "arcs",
    POSITIONS: "positions",
    PRECEDENCES: "keys",
    ARCS | PRECEDENCES: "keys",
}
FAMILIES = [
    (REVERSAL, EDGES),  # tours
    (BLOCK_MOVE, EDGES),
    (BLOCK_MOVE, ARCS),  # changeovers
    (SWAP, POSITIONS),  # assignments and layouts
    (INSERTION, PRECEDENCES),  # rankings
    (INSERTION, ARCS | PRECEDENCES),  # schedules
    (BLOCK_MOVE, ARCS | PRECEDENCES),
    (SWAP, ARCS | PRECEDENCES),
]


class Neighbourhood(NamedTuple):
    family: int
    kind: int
    features: int
    shortest: int  # distance between the first and the last position that a move changes
    longest: int


def neighbourhoods(n: int) -> list[Neighbourhood]:
    """Each family, split by how far its moves reach: up to 3 positions, up to 15, and so on."""
    reaches = [1, *(4**power for power in range(1, 8) if 1.5 * 4**power <= n), n]
    return [
        Neighbourhood(family, kind, features, shortest, end - 1)
        for family, (kind, features) in enumerate(FAMILIES)
        for shortest, end in pairwise(reaches)
    ]
