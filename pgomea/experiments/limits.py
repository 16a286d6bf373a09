"""What each run of a study may spend."""

from collections.abc import Iterable, Mapping
from typing import Any

from pgomea.engine import checks
from pgomea.engine.settings import Settings
from pgomea.experiments.cases import Case

UNITS = {"evaluations": "evaluations", "seconds": "s", "ms_per_operation": "ms per operation"}


class Budget(Settings, kw_only=True):
    """What each run of a study may spend.

    Give exactly one of `evaluations`, `seconds` and `ms_per_operation`. If it is a list, the study
    tries each amount.

    Parameters
    ----------
    evaluations
        The number of evaluations.
    seconds
        The time limit.
    ms_per_operation
        The time limit in milliseconds, to be multiplied by the instance's jobs x machines.
    by_alpha
        Whether to multiply the amount by 1 - alpha on generated instances, whose times are
        correlated with strength alpha. Section 10.4.1 of the thesis does so.
    by_size
        Factors by which to multiply the amount for some sizes, such as `{"100x20": 2.25}`.
    """

    evaluations: float | Iterable[float] | None = None
    seconds: float | Iterable[float] | None = None
    ms_per_operation: float | Iterable[float] | None = None
    by_alpha: bool = False
    by_size: Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        if sum(getattr(self, unit) is not None for unit in UNITS) != 1:
            raise ValueError(f"a budget needs exactly one of {', '.join(UNITS)}")
        unit = unit_of(self)
        check = checks.whole if self.evaluations is not None else _positive
        amounts = [check(unit, amount) for amount in checks.several(unit, getattr(self, unit))]
        if not isinstance(self.by_size, Mapping | None):
            raise TypeError(f"by_size must map sizes to factors, not {checks.shown(self.by_size)}")
        factors = {
            size: _positive(f"by_size[{size!r}]", factor)
            for size, factor in (self.by_size or {}).items()
        }
        self._settle(**{unit: tuple(dict.fromkeys(amounts))})
        self._settle(by_alpha=checks.flag("by_alpha", self.by_alpha), by_size=factors)


def unit_of(budget: Budget) -> str:
    return next(unit for unit in UNITS if getattr(budget, unit) is not None)


def amounts_of(budget: Budget, factor: float = 1) -> list[float]:
    amounts = [amount * factor for amount in getattr(budget, unit_of(budget))]
    return amounts if budget.evaluations is None else [max(round(x), 1) for x in amounts]


def limits_of(budget: Budget, case: Case) -> list[dict[str, Any]]:
    """For each amount, the keyword that `solve` takes."""
    factor = (budget.by_size or {}).get(case.size, 1) * (1 - case.alpha if budget.by_alpha else 1)
    if budget.ms_per_operation is not None:
        factor *= case.shop.times.size / 1000
    if budget.evaluations is not None:
        return [{"max_evaluations": amount} for amount in amounts_of(budget, factor)]
    return [{"time_limit": round(float(amount), 9)} for amount in amounts_of(budget, factor)]


def _positive(name: str, value: object) -> float:
    number = checks.number(name, value, 0, 1e12)
    if number == 0:
        raise ValueError(f"{name} must be more than 0")
    return number
