"""The guides' weights, fitted on generated shops. bench/fit_beams.py refits and rewrites them.

A row is a parameter of a guide. Its centre, from which tuning starts, is the sum of its cells, each
times a number that the shop gives that column. The column `spread` is apart: it is the size of the
steps by which tuning and fitting vary the parameter.

A *trend* is how much more a parameter is at the first level than half-way. A *tilt* is how much
more it is on the first machine than on the middle one.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

Guide = NDArray[np.float64]  # a value for each row of a table


class WeightTable:
    def __init__(self, text: str) -> None:
        header, *rows = map(str.split, text.strip().splitlines())
        cells = dict(zip(header, zip(*rows, strict=True), strict=True))
        self.rows: tuple[str, ...] = cells.pop("name")
        self.spread = np.array(cells.pop("spread"), np.float64)
        self.columns = {name: np.array(column, np.float64) for name, column in cells.items()}

    def combined(self, factors: Mapping[str, float]) -> Guide:
        """The sum of the named columns, each times its factor."""
        return np.asarray(sum(factor * self.columns[name] for name, factor in factors.items()))

    def named(self, guide: Guide) -> dict[str, float]:
        return dict(zip(self.rows, guide.tolist(), strict=True))


# Plain flowtime. M rises from 0 at 5 machines to 1 at 20, and N from 0 at 200 jobs to 1 at 3,200,
# both by logarithms. R is the machines per job, up to 0.6.
#   level, trend   log of the weight of idle time
#   curvature      how much more idle time weighs on the outer machines
#   work           the weight of work
#   focus          of both weights on busy machines
FLOWTIME = WeightTable("""
name              base      M    R   R*M       N   N^2  sqrt(N)  M*sqrt(N)  spread
level            -0.14      0    0     0     0.3   0.2        0          0    0.15
trend             -0.2      0    0     0       0     0        0          0    0.12
tilt              0.37  -0.17    0     0       0  0.12        0          0    0.08
tilt_trend        -0.3   0.75    0     0       0     0        0          0    0.08
curvature         0.25      0    0     0       0     0        0          0    0.12
work              0.07      0    0     0   -0.03     0        0          0    0.08
work_trend           0      0    0  -0.4    0.02     0        0          0    0.05
work_tilt            0      0  1.1     0  -0.006     0        0          0    0.06
work_tilt_trend      0      0    0   0.6   -0.01     0        0          0    0.06
focus                0      0    0     0       0     0        3         10     1.5
""")

# Plain makespan, by the formula in makespan.pxi. The base is for 64 jobs on 20 machines, and the
# next columns are the change for each doubling of those. Times are in deviations of an operation.
#   level                    log of the factor of idle time, slope, risks and prices
#   ending                   log of the jobs left when the bound takes over
#   soft                     log of the weight of the soft maximum
#   blur, lookahead_blur     logs of 1 / sharpness, of the soft maximum and of the soft minima
#   edge                     log of c on the first and the last machine
#   typical_risk, long_risk  logs of the sums of u and of w
#   typical, long            how much longer than the mean the artificial jobs' operations are
#   lookahead                its weight at the side that grows
#   uneven_price and so on   what each trait adds to a job's price
MAKESPAN = WeightTable("""
name              base  machines   jobs  spread
level            -0.46       1.6  -0.77     0.3
level_trend       0.31      0.55  -0.36     0.2
idle_trend        1.02      0.47  -0.03     0.2
idle_tilt         2.23      0.52  -0.19    0.25
ending           -0.02     -1.82   1.26     0.5
soft              0.72      0.98  -0.37    0.25
blur              1.03      1.08   0.52    0.35
blur_trend       -0.01      1.46  -0.76    0.35
edge             -2.39     -0.33     -1     0.6
typical_risk     -0.54      0.57   0.17     0.5
long_risk         1.02      0.34   -0.2     0.3
long_risk_trend   0.17      0.69   0.57     0.3
long_risk_tilt    0.87      0.45  -0.23    0.25
typical           0.47     -0.11   0.34     0.2
long              1.53      0.89   0.28     0.4
slope             1.93      0.12   0.44     0.2
slope_trend       0.02      0.18   0.04     0.2
lookahead         0.21      0.04   0.06    0.12
other_lookahead    1.2      0.99   -0.3     0.2
lookahead_blur    2.15      1.85  -0.78     0.3
uneven_price      0.28       0.1  -0.07    0.07
drift_price       0.23     -0.02  -0.15    0.07
length_price      0.39      0.18  -0.24    0.07
""")

# Shops with features. Each takes one column: for a criterion with a cost for each job, for the
# makespan with buffers, or for the makespan without. A no-wait shop that is reduced to one machine
# with setups counts as buffered.
#   level, trend       log of the weight of the fronts
#   curvature, focus   how much more the outer machines weigh, and the busy ones
#   closing            log of the last levels per machine, in which the last machine takes over
#   work               what work weighs beside waste, which is setup and blocked time
#   filling, draining  what the tilt of work gains while the line fills, and while it drains
#   length             what work weighs in the prices, beyond `work`
#   waste              what a job's least waste weighs
#   waste_length       what that waste adds to the job's length
#   blur               log of the blur of due dates, in jobs if there are 100
#   delay              the share by which ends count as later
PRICED = WeightTable("""
name           sums  buffered  unbuffered  spread
level             0      0.34        0.42    0.12
trend          0.03       0.3        0.53    0.12
tilt            0.2         0        0.16     0.1
tilt_trend     0.72      0.64        0.05    0.15
curvature      0.38      0.12        0.03    0.15
focus             6       4.2         3.3     1.5
closing        -1.6      -1.4       -1.35     0.3
work           0.22     -0.12        0.13     0.1
work_tilt     -0.03         0        0.12    0.05
filling        0.35      0.85        0.15    0.12
draining       0.06      0.55        0.62    0.12
length         0.03         0           0    0.05
waste           0.6      0.66         1.1     0.1
waste_length   -0.4         0           0     0.1
blur            1.4         1           1     0.3
delay         0.025         0           0   0.015
""")
