"""Real lines and their plans, as version 4 stored them. Never write these files anew."""

import json
import pickle
from pathlib import Path

import pytest
from test_stored_formats import assert_kept, json_in

import pgomea

STORED = Path(__file__).with_name("stored")
CALENDAR = pgomea.Calendar(
    "2027-03-04 06:00", "hours", "Mon-Fri 06:00-14:00", overtime="2027-03-06 08:00-10:00"
)
LINE = pgomea.Instance(
    [[[4, 6.5], 3], [[5, None], 2], [[None, 7], 4]],
    "line",
    ["A", "B", "C"],
    ["Saw", "Paint"],
    unit_names=[["Old", "New"], None],
    lags=[2, 1],
    downtime=[("Paint", None, 8, 11)],
    unbroken=[False, True],
    available=[[0, 1], 0],
    families=[[0, 0], [1, 0], [0, 1]],
    setups=[[[0, 2], [1, 0]], [[0, 1], [3, 0]]],
    hours=[["Mon-Fri 06:00-22:00", None], None],
    overtime=[("Saw", "New", "2027-03-04 14:00", "2027-03-04 16:00")],
    due=["2027-03-05", "2027-03-06", None],
    calendar=CALENDAR,
)


@pytest.fixture
def result():
    return pickle.loads((STORED / "plan-result-1.bin").read_bytes())


def test_the_instance(result):
    for shop in pgomea.read(STORED / "line-4.json"), result.instance:
        assert (shop, shop.calendar, shop.unit_names) == (LINE, LINE.calendar, LINE.unit_names)


def test_the_result(result):
    assert result.value == pgomea.evaluate(LINE, result.schedule, result.criterion)
    assert result.history[-1].value == result.value
    assert result.schedule.sequences == json_in(STORED / "line-plan-4.json")["sequences"]


def test_the_plan_keeps_what_it_said(result, tmp_path):
    result.schedule.write(path := tmp_path / "plan.json")
    assert_kept(json_in(STORED / "line-plan-4.json"), json.loads(path.read_text("utf-8")))


@pytest.mark.parametrize("name", ["line-replan-5.json", "line-replan-5.xlsx", "replan-1.bin"])
def test_a_plan_that_was_made_again_can_be_made_again(name):
    stored = pickle.loads((STORED / "replan-1.bin").read_bytes())
    previous = stored if name.endswith("bin") else STORED / name
    how = {"now": 5, "freeze": 2, "move_cost": 1e9, "max_evaluations": 100}
    again = pgomea.plan(stored.instance, previous=previous, **how).schedule
    assert (again.changes, again.end.tolist()) == ((), stored.schedule.end.tolist())


def test_an_instance_with_details():
    shop = pgomea.read(STORED / "line-5.json")
    assert (shop, shop.details) == (LINE, {"Customer": ("School", None, 7)})
