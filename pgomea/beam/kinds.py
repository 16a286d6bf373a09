"""Which beam suits a problem."""

from pgomea.beam.passes import Beams
from pgomea.beam.plain import FlowtimeBeams, MakespanBeams
from pgomea.beam.priced import PricedBeams
from pgomea.flowshop.run import ShopRun


def beams_for(run: ShopRun, max_memory: int) -> Beams:
    if not run.problem.plain:
        return PricedBeams(run, max_memory)
    return (FlowtimeBeams if run.criterion.summed else MakespanBeams)(run, max_memory)
