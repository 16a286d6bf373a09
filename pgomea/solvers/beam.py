"""Beam search as a whole solver."""

from collections.abc import Iterator

from pgomea.engine.search import Method
from pgomea.flowshop.search import ShopSearch
from pgomea.heuristics.beam_search.memory import DEFAULT_MEMORY, checked_memory
from pgomea.heuristics.beam_search.race import Race
from pgomea.solvers.opening import open_search

HEATS_SHARE = 0.25


class Beam(Method, kw_only=True):
    """Beam search that tunes its guide on narrow beams, and spends the rest on wide ones.

    It appends jobs for flowtime, and grows both ends for makespan.

    Parameters
    ----------
    max_memory
        Bytes for the whole process, to which the beams' widths are cut.
    """

    max_memory: int = DEFAULT_MEMORY

    def __post_init__(self) -> None:
        self._settle(max_memory=checked_memory(self.max_memory))

    def _steps(self, search: ShopSearch) -> Iterator[None]:
        open_search(search)
        race = Race(search, self.max_memory)
        while not race.over:
            yield from race.heats(HEATS_SHARE * race.clock.left)
            yield from race.finals(0.97 * race.clock.left)
