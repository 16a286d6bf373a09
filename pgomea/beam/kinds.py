"""Which beam suits a problem."""

from pgomea.beam.passes import Beams
from pgomea.beam.plain import FlowtimeBeams, MakespanBeams
from pgomea.beam.priced import PricedBeams
from pgomea.flowshop.problem import ShopProblem
from pgomea.flowshop.run import ShopRun
from pgomea.flowshop.support import COMPLETION_TERMS, RELEASES_AND_SETUPS, UNBUFFERED_FLOWS, Support

BEAM_SUPPORT = Support([*RELEASES_AND_SETUPS, *UNBUFFERED_FLOWS], COMPLETION_TERMS)


def beams_for(run: ShopRun, max_memory: int) -> Beams:
    _check_supported(run.problem)
    if not run.problem.plain:
        return PricedBeams(run, max_memory)
    return (FlowtimeBeams if run.criterion.summed else MakespanBeams)(run, max_memory)


def _check_supported(problem: ShopProblem) -> None:
    if not problem.plain and problem.tables.hybrid:
        raise ValueError(
            "beam search needs jobs that cannot overtake, and this shop has parallel machines or "
            "skips; use the method 'auto'"
        )
    if lacking := BEAM_SUPPORT.lacks(problem):
        raise ValueError(
            f"beam search would ignore the {' and the '.join(lacking)}; use the method 'auto'"
        )
