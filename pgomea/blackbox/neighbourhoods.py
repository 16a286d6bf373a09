"""The moves that `auto` tries, and the features by which it learns to predict each."""

from itertools import pairwise
from typing import NamedTuple

from pgomea.blackbox.space import Space

# As in moves.pxi and surrogate.pxi.
INSERTION, SWAP, REVERSAL, BLOCK_MOVE = range(4)
EDGES, ARCS, POSITIONS, PRECEDENCES, CHOICE, COMPANY, EXCHANGE = 1, 2, 4, 8, 16, 32, 64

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
    CHOICE: "positions",
    CHOICE | EXCHANGE: "positions",
    CHOICE | COMPANY | EXCHANGE: "positions",
    CHOICE | POSITIONS: "positions",
    CHOICE | ARCS: "positions",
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


def neighbourhoods(space: Space) -> list[Neighbourhood]:
    """The moves within the chosen items, and the swaps of one of those for another item."""
    left_out = space.n - space.length
    if not left_out:
        return _reorderings(space.n)
    found = _reorderings(space.length) if space.ordered and space.length > 1 else []
    extras = [0, POSITIONS, ARCS] if space.ordered else [EXCHANGE, EXCHANGE | COMPANY]
    # For these swaps, `longest` is the number of items to draw from, and none counts as short.
    return found + [
        Neighbourhood(family, SWAP, CHOICE | features, 0, left_out)
        for family, features in enumerate(extras, len(FAMILIES))
    ]


def _reorderings(n: int) -> list[Neighbourhood]:
    """Each family, split by how far its moves reach: up to 3 positions, up to 15, and so on."""
    reaches = [1, *(4**power for power in range(1, 8) if 1.5 * 4**power <= n), n]
    return [
        Neighbourhood(family, kind, features, shortest, end - 1)
        for family, (kind, features) in enumerate(FAMILIES)
        for shortest, end in pairwise(reaches)
    ]
