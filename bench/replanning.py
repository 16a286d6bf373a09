"""Rush orders on a line of sixty orders: how much work moves, and what staying close costs.

python bench/replanning.py
"""

import warnings
from pathlib import Path
from statistics import mean

import numpy as np
import pandas as pd
from common import deviation, pool, print_table

import pgomea

FOLDER = Path(__file__).parents[1] / "tests" / "files" / "planner" / "sixty_orders"
CALENDAR = {"start": "2027-01-04 06:00", "hours": "Mon-Fri 06:00-14:00"}
CRITERION, NOW, HOUR = "weighted-tardiness", "2027-01-05 10:00", 60
CASES = 12


def shop_with(orders: pd.DataFrame) -> pgomea.Instance:
    others = [FOLDER / f"{name}.csv" for name in ("routings", "machines", "changeovers")]
    with warnings.catch_warnings(action="ignore", category=pgomea.ReadWarning):
        return pgomea.read([orders, *others], **CALENDAR)


def case(seed: int) -> list[float]:
    """The rush order is a copy of one at random, due in two days and with a weight of 10."""
    orders = pd.read_csv(FOLDER / "orders.csv")
    old = pgomea.plan(shop_with(orders), CRITERION, seed=seed).schedule
    rush = orders.sample(random_state=seed).assign(Order="Rush", Weight=10)
    rush["Due date"] = "2027-01-07"
    shop = shop_with(pd.concat([orders, rush], ignore_index=True))
    waiting = (old.start >= shop.calendar.time(NOW)) & (old.unit >= 0)

    def again(move_cost: float | None) -> tuple[float, float]:
        result = pgomea.plan(shop, CRITERION, previous=old, now=NOW, move_cost=move_cost, seed=seed)
        new = result.schedule
        moved = (abs(new.start[:-1] - old.start) > HOUR) | (new.unit[:-1] != old.unit)
        return result.value, 100 * np.mean(moved[waiting]).item()

    (free, moved_freely), (value, moved) = again(0), again(None)
    return [moved_freely, moved, deviation(value, free)]


if __name__ == "__main__":
    with pool() as workers:
        columns = list(zip(*workers.map(case, range(100, 100 + CASES)), strict=True))
    print_table(
        f"Percent, over {CASES} rush orders",
        ["", "Moved with `move_cost=0`", "Moved by default", "Value above that of `move_cost=0`"],
        [[name, *map(of, columns)] for name, of in [("Mean", mean), ("Least", min), ("Most", max)]],
    )
