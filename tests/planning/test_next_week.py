"""Planning again from a plan that was itself made again, or in a shop whose start has moved."""

import pytest

import pgomea
from pgomea import Calendar, Instance, Schedule
from pgomea.flowshop.wall_clock import span

MONDAY, TUESDAY = "2027-01-04 08:00", "2027-01-05 08:00"
BREAKDOWN = [("Saw", None, "2027-01-04 10:00", "2027-01-04 14:00")]


def shop_of(times, jobs="A", start=MONDAY, **features):
    calendar = Calendar(start, "minutes", "Mon-Fri 08:00-16:00")
    machines = ["Saw", "Pack"][: len(times[0])]
    return Instance(times, jobs=list(jobs), machines=machines, calendar=calendar, **features)


def again(shop, previous, **how):
    return pgomea.plan(shop, previous=previous, max_evaluations=300, seed=1, **how).schedule


def spans(schedule):
    pairs = zip(schedule.start[0], schedule.end[0], strict=True)
    return [span(schedule.instance.calendar, start, end) for start, end in pairs]


@pytest.mark.parametrize("now", [TUESDAY, "2027-01-05 09:00"])
@pytest.mark.parametrize(
    ("times", "features"),
    [
        ([600, 60], {"hours": ["Mon-Fri 08:00-16:00", "Mon-Fri 06:00-18:00"]}),
        ([600, 60], {"downtime": BREAKDOWN}),
        ([60, 60], {"lags": [1080, 0]}),
        ([480, 60], {"lags": [60, 0]}),
    ],
)
def test_a_later_start_of_the_shop_moves_nothing(times, features, now):
    old = Schedule(shop_of([times], **features), [0])
    assert spans(again(shop_of([times], start=TUESDAY, **features), old, now=now)) == spans(old)


@pytest.mark.parametrize("suffix", ["", ".json", ".xlsx"])
def test_a_freeze_does_not_make_a_machine_forget_its_family(suffix, tmp_path):
    setups = [[0, 45], [45, 0]]
    old = Schedule(shop_of([[60], [90]], "AB", families=[0, 1], setups=setups), [0, 1])
    shop = shop_of([[90], [200]], "BC", families=[1, 0], setups=setups)
    frozen = again(shop, old, now="2027-01-04 09:00", freeze="1 h")
    if suffix:
        frozen.write(path := tmp_path / f"plan{suffix}")
    assert again(shop, path if suffix else frozen, now="2027-01-04 09:10").start[0, 0] == 105


def test_a_week_whose_orders_are_all_new_follows_the_last_family():
    setups = [[0, 45], [45, 0]]
    old = Schedule(shop_of([[60], [90]], "AB", families=[0, 1], setups=setups), [0, 1])
    shop = shop_of([[90], [90]], "CD", TUESDAY, families=[0, 1], setups=setups)
    assert again(shop, old).sequences == [[[1, 0]]]


def test_jobs_match_in_another_case():
    old = Schedule(shop_of([[200], [10]], "AB"), [0, 1])
    assert again(shop_of([[200], [10]], "aB"), old, now=5).start[:, 0].tolist() == [0, 200]


def test_downtime_that_is_no_longer_listed_is_noticed():
    old = Schedule(shop_of([[600, 60]], downtime=BREAKDOWN), [0])
    with pytest.warns(UserWarning, match="ends earlier than in the previous plan: 'A' at Saw"):
        again(shop_of([[600, 60]]), old, now=TUESDAY)


def test_a_wrong_now_is_noticed():
    shop = shop_of([[600, 60]])
    tuesday = again(shop, Schedule(shop, [0]), now="2027-01-05 10:30")
    with pytest.warns(UserWarning, match="had started, but only after now"):
        again(shop, tuesday)
    with pytest.warns(UserWarning, match="before the shop's start"):
        again(shop, Schedule(shop, [0]), now="2026-01-05")


def test_progress_outside_working_hours_is_noticed():
    shop, report = shop_of([[600, 60]]), {"Order": "A", "Machine": "Saw", "End": "2027-01-04 20:00"}
    with pytest.warns(UserWarning, match="outside the working hours"):
        again(shop, Schedule(shop, [0]), now=TUESDAY, actuals=[report])
