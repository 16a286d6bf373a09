"""The trade-off between the criteria of a front."""

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pgomea.engine import checks
from pgomea.pareto.front import Front
from pgomea.plot._common import axes, criterion_label

INCHES = 7, 4.5


def front(front: Front, ax: Axes | None = None, *, point: int | None = None) -> Axes:
    """Plot the points of a front. A third criterion is shown as their colour.

    Parameters
    ----------
    front
        What `solve_pareto` or `minimize_pareto` returned.
    ax
        The axes to draw on. By default a new figure is made.
    point
        The number of a point to mark.
    """
    if not isinstance(front, Front):
        raise TypeError(f"front() needs a Front, not {checks.shown(front)}")
    if (k := front.values.shape[1]) > 3:
        raise ValueError(f"a plot shows up to three criteria, and this front has {k}")
    labels = [f"Value {number}" for number in range(k)]
    if front.criteria is not None:
        labels = list(map(criterion_label, front.criteria))
    marked = None if point is None else checks.whole("point", point, -len(front), len(front) - 1)
    ax, (x, y, *colour) = axes(ax, INCHES), front.values.T
    if colour:
        ax.figure.colorbar(ax.scatter(x, y, 24, colour[0]), ax=ax, label=labels[2])
    else:
        ax.step(x, y, where="post", color="0.7", linewidth=1)
        ax.plot(x, y, "o", ms=4)
    if marked is not None:
        place = x[marked], y[marked]
        ax.plot(*place, "o", ms=11, markerfacecolor="none", color="black")
        ax.annotate(f"Point {marked % len(front)}", place, (9, 9), textcoords="offset points")
    for axis, values in (ax.xaxis, x), (ax.yaxis, y):
        is_whole = not (values % 1).any()
        axis.set_major_locator(MaxNLocator("auto", integer=is_whole, min_n_ticks=1))
    ax.ticklabel_format(style="plain", useOffset=False)
    ax.set(xlabel=labels[0], ylabel=labels[1])
    ax.spines[["top", "right"]].set_visible(False)
    return ax
