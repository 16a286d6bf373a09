"""How a cap on memory is shared out."""

from pgomea.engine import checks
from pgomea.flowshop.run import ShopRun

DEFAULT_MEMORY, LEAST_MEMORY = 10**9, 10**8
INTERPRETER_BYTES = 60 * 10**6  # Python, NumPy and the kernels
BYTES_PER_OPERATION = 100  # each worker's tables of times, heads and tails
BEAM_SHARE = 0.75  # the rest is for pGOMEA's populations


def checked_memory(max_memory: object) -> int:
    return checks.whole("max_memory (in bytes)", max_memory, LEAST_MEMORY)


def worker_memory(run: ShopRun, max_memory: int) -> float:
    """The bytes that one worker has for beams and populations."""
    share = (max_memory - INTERPRETER_BYTES) / run.n_workers
    return max(share - BYTES_PER_OPERATION * run.instance.times.size, 0)
