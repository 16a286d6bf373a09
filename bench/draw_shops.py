"""Draw docs/shops.png: one order in each kind of shop."""

from common import HERE
from matplotlib import pyplot

import pgomea
from pgomea import plot

TIMES = [[2, 6, 2], [1, 5, 4], [2, 2, 5], [2, 4, 1]]
KINDS = {
    "Buffered": {},
    "Blocking": {"flow": "blocking"},
    "No-wait": {"flow": "no-wait"},
    "Two machines at the second stage": {"parallel": [1, 2, 1]},
}

figure, panels = pyplot.subplots(len(KINDS), figsize=(7, 7), sharex=True, layout="constrained")
for ax, (title, features) in zip(panels, KINDS.items(), strict=True):
    shop = pgomea.Instance(TIMES, jobs=list("ABCD"), machines=["Saw", "Paint", "Pack"], **features)
    plot.gantt(pgomea.Schedule(shop, range(4)), ax)
    ax.set(
        title=title,
        xlim=(0, 24),
        xticks=range(0, 25, 2),
        xlabel=ax.get_xlabel() * (ax is panels[-1]),
    )
figure.savefig(HERE.parent / "docs" / "shops.png", dpi=80)
