"""Which beam suits a problem."""

from pgomea.beam.passes import Beams
from pgomea.beam.plain import FlowtimeBeams, MakespanBeams
from pgomea.flowshop.run import ShopRun


def beams_for(run: ShopRun, max_memory: int) -> Beams:
    return (FlowtimeBeams if run.criterion.summed else MakespanBeams)(run, max_memory)
