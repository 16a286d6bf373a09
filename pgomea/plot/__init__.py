"""Plots of schedules, searches and studies. They need matplotlib, in the extra `plot`.

Each function but `gantt_html` draws on `ax`, or else on a new figure of a fitting size, and returns
the axes.
"""

try:
    import matplotlib as _matplotlib  # noqa: F401
except ImportError as error:
    raise ImportError("plots need the extra pgomea[plot]: pip install matplotlib") from error

from pgomea.engine import pickles as _pickles
from pgomea.plot._convergence import convergence
from pgomea.plot._dependencies import dependencies
from pgomea.plot._front import front
from pgomea.plot._gantt import gantt
from pgomea.plot._page import gantt_html
from pgomea.plot._studies import budget, generations, sweep

__all__ = [
    "budget",
    "convergence",
    "dependencies",
    "front",
    "gantt",
    "gantt_html",
    "generations",
    "sweep",
]
_pickles.publish(__name__)
