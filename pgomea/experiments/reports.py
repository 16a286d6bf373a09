"""The thesis's kind of table, from a results file."""

import os
import warnings
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

import numpy as np

from pgomea.engine import checks
from pgomea.experiments import measures, tables
from pgomea.experiments.limits import UNITS
from pgomea.experiments.measures import MEASURES, Measure
from pgomea.experiments.observations import Floats, Observations
from pgomea.experiments.plan import Plan
from pgomea.experiments.references import reference_values
from pgomea.experiments.significance import significantly_worse
from pgomea.experiments.store import opened
from pgomea.experiments.study import Study, plan_of
from pgomea.experiments.tables import Cell, Mark, Table

OVERALL = "Overall"


class Report:
    """The runs of one study, ready for tables and for `pgomea.plot`.

    Runs that are missing or have failed are left out, with a warning.

    Parameters
    ----------
    results
        The SQLite file that `run` wrote.
    study
        The study to report on. The default is the one that was last run into that file.
    reference
        The values that the runs are compared with. "best-known" takes the best published values,
        and "found" the best that the study found. You may also give a dict by instance name, or a
        CSV file with a header such as `name,tft,cmax`. The default is the best-known value where
        there is one, and else the best found.
    """

    def __init__(
        self,
        results: str | os.PathLike[str],
        study: Study | None = None,
        *,
        reference: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    ) -> None:
        if not isinstance(study, Study | None):
            raise TypeError(f"study must be a Study, not {checks.shown(study)}; see read_study")
        with opened(results, create=False) as store:
            self._data = Observations(store.last_plan() if study is None else plan_of(study))
            self._data.load(store)
        self._check_runs(os.fspath(results))
        self._references, self._reference_name = reference_values(self._data, reference)

    def table(self, measure: str = "amrpd", format: str = "markdown") -> str:
        """Return a table for each criterion and each amount of the budget, as text.

        A table of several classes or instances ends with the row "Overall", the mean over all
        instances.

        Parameters
        ----------
        measure
            What the cells hold. A class is the instances of one size from one source.

            - "rpd" is the relative percentage deviation: a run's percent above the reference.
            - "arpd" and "mrpd" are the mean and the median RPD of each instance.
            - "amrpd" is the mean MRPD of each class.
            - "excess" is each instance's mean distance above the reference, which may then be 0.
            - "bound-gap" is each class's mean distance above the lower bound.
            - "evaluations" and "seconds" are what a class's runs spent on average.
            - "hit" is the mean number of evaluations until a run's last improvement.
            - "solved" is the share of a class's runs that reach the reference.
            - "effort" is the median of the evaluations that they need for it, averaged over the
              class. A run that fails counts as infinite, and one that goes beyond the reference
              counts until its last improvement.

            "improvement" is the share of runs that beat the first method's run with the same seed.
            An improver in a `Then` is compared with the run that it follows.
        format
            "markdown", "csv" or "latex".
        """
        chosen = MEASURES[checks.choice("measure", measure, MEASURES)]
        write = tables.FORMATS[checks.choice("format", format, tables.FORMATS)]
        plan = self._data.plan
        places = product(range(len(plan.criteria)), range(len(plan.amounts)))
        every = (self._table(chosen, *place) for place in places)
        filled = [table for table in every if not table.is_blank]
        if not filled and chosen.of == "rpd":
            raise ValueError(
                "every reference is 0, so there are no percents; use the measure 'excess'"
            )
        if not filled and chosen.of != "improved":
            raise ValueError(f"the measure {measure!r} needs an optimum, or a feasible order")
        if not filled:
            raise ValueError(
                f"the measure {measure!r} compares runs of two methods with the same instance and "
                "seed, and there are none; add a method, or finish the study"
            )
        return write(filled)

    def __getstate__(self) -> dict[str, Any]:
        """Only plain data and public classes, so that a pickle outlives our inner modules."""
        data = vars(self._data) | {"plan": self._data.plan.to_json()}
        del data["columns"]
        return vars(self) | {"_data": data}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if isinstance(data := state["_data"], dict):  # older pickles hold the object itself
            self._data = Observations(Plan.from_json(data.pop("plan")))
            vars(self._data).update(data)

    def _check_runs(self, path: str) -> None:
        data, notes = self._data, []
        if data.errors:
            notes.append(f"{len(data.errors)} runs have failed, the first with {data.errors[0]}")
        if data.missing:
            notes.append(f"{data.missing} runs are missing; run the study, at the same scale")
        if not data.machines:
            raise ValueError(f"{path} has no finished run of this study: {'; '.join(notes)}")
        if len(data.releases) > 1:
            notes.append(f"these runs are from pgomea {' and '.join(sorted(data.releases))}")
        if len(data.machines) > 1 and data.plan.unit != "evaluations":
            notes.append(f"these timed runs are from {', and '.join(sorted(data.machines))}")
        for note in notes:
            warnings.warn(note, stacklevel=3)

    def _runs(self, figure: str, goal: int, amount: int) -> Floats:
        """A figure of each run, by instance, column and seed."""
        data = self._data
        values = data.values[goal, amount]
        if figure == "rpd":
            missed = (self._references[goal] == 0) & (abs(values) > 0).any(axis=(1, 2))
            if missed.any():
                names = [data.plan.instances[case].name for case in np.flatnonzero(missed)]
                warnings.warn(
                    f"{checks.shown(names)} left out: no percent exists above their "
                    f"{data.plan.criteria[goal]} of 0; the measure 'excess' has them",
                    stacklevel=5,
                )
            return measures.deviations(values, self._references[goal])
        if figure == "excess":
            return np.asarray(values - self._references[goal][:, None, None])
        if figure == "solved":
            return measures.successes(values, self._references[goal])
        if figure == "effort":
            failed = measures.successes(values, self._references[goal]) == 0
            return np.where(failed, np.inf, data.hits[goal, amount])
        if figure == "improved":
            return measures.improvements(values, [column.baseline for column in data.columns])
        if figure == "gap":
            bounds = [x.lower_bound[data.plan.criteria[goal]] for x in data.plan.instances]
            return np.asarray(values - np.where(np.isinf(bounds), np.nan, bounds)[:, None, None])
        return np.asarray(getattr(data, figure)[goal, amount])

    def _table(self, measure: Measure, goal: int, amount: int) -> Table:
        data, plan = self._data, self._data.plan
        runs = self._runs(measure.of, goal, amount)
        if measure.by_class:
            heading, parts = "Class", list(self._classes(runs))
        elif measure.over_seeds:
            heading = "Instance"
            parts = [(x.name, runs[[case]]) for case, x in enumerate(plan.instances)]
        else:
            heading = "Run"
            parts = [
                (f"{x.name}, seed {seed}", runs[case : case + 1, :, at : at + 1])
                for (case, x), (at, seed) in product(
                    enumerate(plan.instances), enumerate(plan.seeds)
                )
            ]
        if measure.over_seeds and len(parts) > 1:
            shared = measures.shared_instances(runs)
            if shared.any():
                parts.append((measures.part_label(OVERALL, shared), runs[shared]))
        return Table(
            measure.title.format(self._reference_name),
            plan.criteria[goal],
            f"{plan.amounts[amount]:,.10g} {UNITS[plan.unit]}",
            [heading, *(column.label for column in data.columns)],
            [tables.Row(name, _cells(measure, part)) for name, part in parts],
            measure.decimals,
        )

    def _classes(self, runs: Floats) -> Iterator[tuple[str, Floats]]:
        """Each class on the instances that its methods share, or else each instance on its own."""
        for name, cases in self._data.groups.items():
            shared = measures.shared_instances(runs[cases])
            if shared.any():
                yield measures.part_label(name, shared), runs[cases][shared]
            else:
                instances = self._data.plan.instances
                yield from ((f"{name} ({instances[x].name})", runs[[x]]) for x in cases)


def observations_of(report: Report) -> Observations:
    return report._data


def references_of(report: Report) -> Floats:
    return report._references


def runs_of(report: Report, figure: str, goal: int, amount: int) -> Floats:
    return report._runs(figure, goal, amount)


def _cells(measure: Measure, runs: Floats) -> list[Cell]:
    figures = measure.over_seeds(runs).mean(axis=0) if measure.over_seeds else runs[0, :, 0]
    marks: list[Mark] = [""] * len(figures)
    if measure.ranked and np.isfinite(figures).any() and (~np.isnan(figures)).sum() > 1:
        best = int(np.nanargmin(figures))
        if measure.over_seeds:
            marks = ["worse" if x else "" for x in significantly_worse(runs, best)]
        for column in np.flatnonzero(np.isclose(figures, figures[best], 1e-12, 1e-12)):
            marks[column] = "best"
    return [
        Cell(None) if np.isnan(figure) else Cell(float(figure), mark)
        for figure, mark in zip(figures, marks, strict=True)
    ]
