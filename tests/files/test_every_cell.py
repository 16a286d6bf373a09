"""Every cell is accounted for: change it, and the shop changes or we are told about that cell."""

import csv
import random
import re
import warnings
from datetime import date, datetime, timedelta
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from test_read_companies import READ, paths_of

import pgomea
from pgomea.cli.template import SHEETS
from pgomea.flowshop.instance import due_dates_of

FOLDER = Path(__file__).with_name("planner")
WEEK = {"start": "2027-01-04 08:00", "hours": "Mon-Fri 08:00-16:00", "unit": "minutes"}
OPTIONS = {
    "date_column": WEEK,
    "date_serial": WEEK,
    "products": WEEK,
    "sentinel": WEEK,
    "ties_durations": {"start": "2027-03-01 06:00"},
}
NEVER = datetime(9999, 12, 31, 23, 59, 59)
REPEATED = ("Due", "Input Quantity", "Order", "Stage", "Machine", "Can pause")
STEPS = ("Step", "Op", "Operation", "Operation No.", "Operation Sequence", "Sequence")
STEPS += ("Sequence_Order",)
# Layouts that the sample files lack, with a | between rows.
MORE = {
    "facts": {
        "Jobs": "Job,Saw (min),Saw setup,Dry (h),Qty,Weight,Release|A,5,2,1,3,2,4|B,7,1,2,2,1,6|"
        "C,4,3,1.5,1,3,2|Total,16,6,4.5,6,6,12",
    },
    "units": {
        "Routing": "Job,Machine,Time,Unit,Due|A,Saw,2,h,300|A,Paint,30,min,300|B,Saw,45,min,90|"
        "B,Paint,1,h,90",
    },
    "colours": {
        "Orders": "Order,Product,Colour,Due|o1,Door,Red,50|o2,Shelf,Blue,40|o3,Door,Blue,90",
        "Routings": "Product,Mill (min),Spray (min)|Door,4,3|Shelf,5,2|Stool,1,6",
        "Machines": "Machine,Count,Available from|Mill,2,5|Spray,1,8",
        "Changeovers": "Machine,From,To,Minutes|Mill,Door,Shelf,9|Mill,Shelf,Door,8|"
        "Spray,Red,Blue,15|Spray,Blue,Red,40|Spray,Start,Red,3",
    },
}


def typed(text):
    for convert in (int, float, date.fromisoformat, datetime.fromisoformat):
        try:
            return convert(text)
        except ValueError:
            continue
    return text or None


def rows_in(text):
    return [list(map(typed, row)) for row in csv.reader(re.split("[|\n]", text.strip()))]


def rows_of(path):
    return rows_in(path.read_text("utf-8"))


def samples():
    """Each sample's tables by their names."""
    found = {path.stem: {path.stem: rows_of(path)} for path in sorted(FOLDER.glob("*.csv"))}
    found |= {path.stem: {path.stem: rows_of(path)} for path in sorted(FOLDER.glob("faults/*.csv"))}
    for folder in ("products", "two_tables", "joinery"):
        found[folder] = {x.stem: rows_of(x) for x in sorted(FOLDER.glob(f"{folder}/*.csv"))}
    for names, how, *_ in READ:
        name = f"{names} with options" if how else names
        found[name], OPTIONS[name] = {x.stem: rows_of(x) for x in paths_of(names)}, how
    for path in sorted(FOLDER.glob("exports/*.xlsx")):
        sheets = openpyxl.load_workbook(path)
        found[path.stem] = {x.title: [list(row) for row in x.values] for x in sheets}
    found["template"] = {x.title: [list(row) for row in (x.header, *x.rows)] for x in SHEETS}
    for name, tables in MORE.items():
        found[name] = {title: rows_in(text) for title, text in tables.items()}
    del found["changeover_matrix"]  # it is refused as it is
    return found


SAMPLES = samples()


def as_csv(tables, folder):
    paths = [folder / f"{name}.csv" for name in tables]
    for path, rows in zip(paths, tables.values(), strict=True):
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    return paths


def as_xlsx(tables, folder):
    with xlsxwriter.Workbook(folder / "shop.xlsx", {"in_memory": True}) as book:
        formats = {
            date: book.add_format({"num_format": "yyyy-mm-dd"}),
            datetime: book.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
        }
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows):
                for column, value in enumerate(row):
                    sheet.write(line, column, value, formats.get(type(value)))
    return [folder / "shop.xlsx"]


def outcome(paths, options):
    """All that a plan depends on, or None after an error; and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", pgomea.ReadWarning)
        try:
            shop = pgomea.read(paths, **options)
        except pgomea.ReadError:
            return None, []
    return (shop, shop.calendar, due_dates_of(shop)), [str(x.message) for x in caught]


def changes(value, rng):
    """Another value of its kind; and one of another kind, or none."""
    if isinstance(value, date):
        days = timedelta(7 * rng.randint(1, 3))
        other = value + days if value.year < 9999 else date(2027, 2, 1)
    elif isinstance(value, str):
        other = re.sub(r"[0-9]", "2", value, count=1) if ":" in value else "Zebra"
    else:
        other = value + rng.randint(11, 40)
    unlike = rng.randint(3, 9) if isinstance(value, str) else "80# zebra"
    return other, rng.choice([unlike, None])


def is_excused(rows, line, column, new):
    """The changes that rightly leave the shop as it is."""
    old, heading, label = rows[line][column], rows[0][column], rows[line][0]
    others = rows[line + 1 :] + rows[1:line]
    same_job = [row[column] for row in others if row[0] == label]
    if line == 0:  # the cells show what the column is, or other headings state its unit
        is_text = all(isinstance(row[column], str | date | None) for row in rows[1:])
        return column == 0 or is_text or heading in ("Minutes", "Line", "Setup")
    if heading in ("From", "To") and rows[line][-1] == 0:  # no changeover, and none listed
        return True
    if heading == "Colour" and old == "Black":  # only the catch-all has it
        return True
    if new is None:  # a blank means the same, or another cell says it too
        is_repeated = heading in REPEATED and old in [row[column] for row in others]
        is_default = old in (0, NEVER) or (heading, old) in [("Speed", 1), ("Can pause", "yes")]
        return is_default or is_repeated or label == "Unit"
    if heading in STEPS and (isinstance(new, int) or new.startswith("80#")):
        number = new if isinstance(new, int) else 80
        route = same_job or [row[column] for row in others if len(row) == 2]
        return all((step < old) == (step < number) for step in route)  # the route stays the same
    return False


def is_covered(notes, rows, line, column):
    """Whether a warning names this cell, its column, its line, or its row's label."""
    line, column, label = line + 1, column + 1, re.escape(repr(str(rows[line][0])))
    places = [
        rf"line {line}, column {column}\b",
        rf"(?<![0-9], )column {column}\b",
        rf"line {line}\b(?!, column)",
        rf"left out .*{label}",
    ]
    return any(re.search(place, note) for note in notes for place in places)


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize("sample", SAMPLES)
def test_no_cell_changes_unnoticed(sample, save, tmp_path):
    tables, options = SAMPLES[sample], OPTIONS.get(sample, {})
    rng = random.Random(f"{sample} {save.__name__}")
    before, _ = outcome(save(tables, tmp_path), options)
    assert before is not None
    unnoticed = []
    for name, rows in tables.items():
        filled = [(i, k) for i, row in enumerate(rows) for k, x in enumerate(row) if x is not None]
        for line, column in filled:
            for new in changes(rows[line][column], rng):
                edited = [list(row) for row in rows]
                edited[line][column] = new
                after, notes = outcome(save(tables | {name: edited}, tmp_path), options)
                notes = [x for x in notes if f"{name}.csv: " in x or f"sheet {name!r}: " in x]
                is_noticed = after != before or is_covered(notes, edited, line, column)
                if not is_noticed and not is_excused(rows, line, column, new):
                    unnoticed.append((name, line + 1, column + 1, new))
    assert not unnoticed


def test_a_cell_that_the_user_ignores_needs_no_warning(tmp_path):
    rows, options = (
        rows_in("Job,Saw,Paint,Price|A,3,4,90|B,5,6,80"),
        {"roles": {"Price": "ignored"}},
    )
    before = outcome(as_csv({"shop": rows}, tmp_path), options)
    rows[1][3] = 70
    assert outcome(as_csv({"shop": rows}, tmp_path), options) == before == (before[0], [])
