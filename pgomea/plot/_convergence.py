"""The best value over a run, and which component found each."""

from matplotlib.axes import Axes

from pgomea.engine import checks
from pgomea.engine.result import Result
from pgomea.planning.result import PlanResult
from pgomea.plot._common import MARKERS, axes, criterion_label, legend, log_scale, one_line
from pgomea.solvers.result import ShopResult


def convergence(result: Result | PlanResult, ax: Axes | None = None, *, x: str = "seconds") -> Axes:
    """Plot a run's best value so far, and mark which part of the solver found each improvement.

    Parameters
    ----------
    result
        What `solve`, `plan` or `minimize` returned.
    ax
        The axes to draw on. By default a new figure is made.
    x
        "seconds" or "evaluations". Most gains come early, so a long run gets a logarithmic scale.
    """
    if not isinstance(result, Result | PlanResult):
        raise TypeError(f"convergence() needs a Result, not {checks.shown(result)}")
    x = checks.choice("x", x, ("seconds", "evaluations"))
    ax = axes(ax, (8, 4.5))
    history = result.history
    spent = [getattr(step, x) for step in history]
    end = result.runtime if x == "seconds" else result.evaluations
    values = [step.value for step in history]
    ax.step([*spent, end], [*values, result.value], where="post", color="0.6", linewidth=1)

    components = list(dict.fromkeys(step.component for step in history))
    marks, labels = [], []
    for index, component in enumerate(components):
        found = [at for at, step in enumerate(history) if step.component == component]
        style = MARKERS[index % len(MARKERS)]
        marks += ax.plot([spent[at] for at in found], [values[at] for at in found], style, ms=4)
        labels.append(f"{one_line(component) or 'search'} ({len(found)})")
    legend(ax, marks, labels, title="Improvements by", loc="upper right")

    if 0 < 10 * min(spent, default=0) < end:
        log_scale(ax)
    ax.ticklabel_format(axis="y", style="plain", useOffset=False)
    ax.set_xlabel(x.capitalize())
    criterion = result.criterion if isinstance(result, ShopResult | PlanResult) else None
    ax.set_ylabel("Value" if criterion is None else criterion_label(criterion))
    ax.spines[["top", "right"]].set_visible(False)
    return ax
