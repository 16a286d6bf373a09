"""Files of shops that have features or a calendar."""

import csv
import json
from datetime import datetime

import numpy as np
import openpyxl
import pytest

import pgomea

FEATURES = {
    "due": 0.4,
    "release": 0.3,
    "weights": 5,
    "setups": 9,
    "families": 3,
    "flow": "blocking",
    "parallel": 2,
    "skips": 0.3,
}
CALENDAR = pgomea.Calendar("2027-01-04 08:00", "hours", "Mon-Fri 08:00-16:00", ["2027-01-05"])
OVENS = pgomea.Instance(
    [[2, 6, 1], [2, 7, 3], [4, 0, 2]],
    "ovens",
    ["A", "B", "=C"],
    ["Cut", "Oven", "Pack/ship"],
    due=[8, None, 16],
    parallel=[1, 2, 1],
    skips=[[0, 0, 0], [0, 0, 0], [0, 1, 0]],
)


@pytest.mark.parametrize("name", FEATURES)
def test_a_format_keeps_a_feature_or_refuses(tmp_path, name):
    shop = pgomea.generate(6, 3, seed=1, **{name: FEATURES[name]})
    pgomea.write(shop, tmp_path / "shop.json")
    assert pgomea.read(tmp_path / "shop.json") == shop
    assert json.loads((tmp_path / "shop.json").read_bytes())["version"] == 2
    for format in ("taillard", "pairs"):
        with pytest.raises(ValueError, match=f"cannot hold this shop's {name}; use JSON"):
            pgomea.write(shop, tmp_path / "shop", format=format)
    assert not (tmp_path / "shop").exists()


def test_json_holds_everything(tmp_path):
    more = {"first_setups": [[1, 2.5, 3]] * 3, "setups": np.eye(3), "available": [0, 4, 0]}
    shop = CALENDAR.dated(pgomea.Instance(OVENS.times, due=[-1.5, None, 3], **more))
    pgomea.write(shop, tmp_path / "shop.json")
    json.loads((tmp_path / "shop.json").read_bytes(), parse_constant=pytest.fail)
    found = pgomea.read(tmp_path / "shop.json")
    assert (found, found.calendar) == (shop, CALENDAR)
    with pytest.raises(ValueError, match="cannot hold this shop's calendar"):
        pgomea.write(CALENDAR.dated(pgomea.taillard(1)), tmp_path / "shop.csv")


def test_a_plan_has_units_and_dates_and_no_skipped_operation(tmp_path):
    schedule = pgomea.Schedule(CALENDAR.dated(OVENS), [0, 1, 2])
    for suffix in ("csv", "json", "xlsx"):
        schedule.write(tmp_path / f"plan.{suffix}")
    rows = list(csv.reader((tmp_path / "plan.csv").read_text().splitlines()))
    assert rows[0][5:] == ["unit", "start_date", "end_date"]
    assert rows[2] == ["0", "A", "Oven", "2", "8", "0", "2027-01-04 10:00", "2027-01-04 16:00"]
    assert rows[5] == ["1", "B", "Oven", "4", "11", "1", "2027-01-04 12:00", "2027-01-06 11:00"]
    assert [row[2] for row in rows[7:]] == ["Cut", "Pack/ship"]
    stored = json.loads((tmp_path / "plan.json").read_bytes())
    assert (stored["version"], stored["late_jobs"], len(stored["operations"])) == (2, 1, 8)
    assert [order["lateness"] for order in stored["orders"]] == [1, None, -5]

    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    ovens = ["Oven (1 of 2)", "Oven (2 of 2)"]
    assert book.sheetnames[:7] == ["Schedule", "Orders", "Cut", *ovens, "Pack ship", "Summary"]
    header, first, *_ = book["Orders"].values
    order = dict(zip(header, first, strict=True))
    assert (order["due_date"], order["end_date"]) == (
        datetime(2027, 1, 4, 16),
        datetime(2027, 1, 6, 9),
    )
    assert [cell.value for cell in book["Pack ship"]["B"][1:]] == ["A", "=C", "B"]
    assert book["Pack ship"]["B3"].data_type == "s"


def test_any_machines_name_gives_a_sheet(tmp_path):
    names = ["orders", "x" * 40, "X" * 41, "'", "History", "a\x01[b]"]
    pgomea.Schedule(pgomea.Instance([[1] * 6], machines=names), [0]).write(tmp_path / "plan.xlsx")
    titles = ["orders 2", "x" * 31, "X" * 29 + " 2", "Machine", "History 2", "a b"]
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames[2:] == titles
    pgomea.Schedule([[1] * 101], [0]).write(tmp_path / "plan.xlsx")
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Work lists"].max_row == 102


@pytest.mark.parametrize("machines", [["Dry (h)", "Cut (min)"], ["Total", "due"]])
def test_csv_holds_features_beside_any_names(tmp_path, machines):
    features = {"due": [None, -2.5, 9], "release": [0, 1, 2], "weights": [1, 2, 3]}
    features |= {"parallel": [2, 1], "skips": [[0, 1], [0, 0], [0, 0]]}
    for chosen in [features, *({name: x} for name, x in features.items())]:
        shop = pgomea.Instance([[60, 0], [120, 30], [1, 2]], None, list("ABC"), machines, **chosen)
        pgomea.write(shop, tmp_path / "shop.csv")
        assert pgomea.read(tmp_path / "shop.csv") == shop
