"""xlsx, xls and ods: cells of each type, formulas, hidden rows, and sheets that are joined."""

import datetime
import io
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from samples import NAMED, TABLE, read, workbook

import pgomea
from pgomea import ReadError, ReadWarning

ORDERS = [["Order", "Product", "Qty", "Price"], ["o1", "Door", 2, 9.5], ["o2", "Frame", 1, 20]]


def by_xlsxwriter(rows, **formula):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
        if formula:
            sheet.write_formula("B2", "=50+4", **formula)
    return data.getvalue()


def edited(content, old, new):
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(data, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new))
    return data.getvalue()


def ods(rows):
    names = " ".join(
        f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"'
        for x in ("office", "table", "text")
    )
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        table = f'<table:table table:name="S">{rows}</table:table>'
        table = f"<office:spreadsheet>{table}</office:spreadsheet>"
        archive.writestr(
            "content.xml", f"<office:document-content {names}>{table}</office:document-content>"
        )
    return data.getvalue()


def ods_row(*cells, more=""):
    def cell(x):
        is_text = "=" not in x
        return (
            f"<table:table-cell><text:p>{x}</text:p></table:table-cell>"
            if is_text
            else f"<table:table-cell {x}/>"
        )

    return f"<table:table-row {more}>{''.join(map(cell, cells))}</table:table-row>"


@pytest.mark.parametrize("write", [by_xlsxwriter, lambda rows: workbook(Plan=rows)])
def test_a_formula_that_was_never_calculated(tmp_path, write):
    column = [[*row, x] for row, x in zip(TABLE, ["Pack", *["=B2*2"] * 6], strict=True)]
    for rows, place in [([*TABLE, ["Desk", "=1+1", 2, 3]], "8, column 2"), (column, "2, column 5")]:
        with pytest.raises(ReadError, match=f"line {place} is a formula that was never calculated"):
            read(tmp_path, write(rows))
    with pytest.warns(ReadWarning, match="left out column 5"):
        assert read(tmp_path, write([[*TABLE[0], "Total"], *column[1:]])) == NAMED


def test_a_formula_counts_as_its_saved_value(tmp_path):
    assert read(tmp_path, by_xlsxwriter(TABLE, value=54)) == NAMED
    saved = edited(by_xlsxwriter(TABLE, value=0), b' fullCalcOnLoad="1"', b"")
    assert read(tmp_path, saved).times[0, 0] == 0
    with pytest.raises(ReadError, match="line 2, column 2 is '#DIV/0!'"):
        read(tmp_path, by_xlsxwriter(TABLE, value="#DIV/0!"))


def test_names_are_unescaped_once(tmp_path):
    rows = [["Job", "Cut"], ["plate_x1200_b", 1], ["a_x0041_", 2]]
    for content in (by_xlsxwriter(rows), workbook(Plan=rows)):
        assert read(tmp_path, content).jobs == ("plate_x1200_b", "a_x0041_")


def test_hidden_rows_and_long_durations(tmp_path):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in [["Job", "Dry"], ["A", datetime.timedelta(hours=26.5)], ["B", 26.5 / 24]]:
        book.active.append(row)
    book.active["B3"].number_format = "h:mm"
    book.active.row_dimensions[3].hidden = True
    book.save(data)
    with pytest.warns(ReadWarning, match=r"hidden rows were read too \(3\)"):
        assert read(tmp_path, data.getvalue()).times.tolist() == [[1590], [1590]]


@pytest.mark.parametrize("far", [b'<c r="XFD999999"', b"<c s='0'  r = 'xfd999999'"])
def test_a_far_cell_is_refused_before_it_takes_memory(tmp_path, far):
    with pytest.raises(ReadError, match="4000000 cells"):
        read(tmp_path, edited(workbook(Plan=TABLE), b'<c r="D7"', far))


def test_xls():
    with pytest.warns(ReadWarning, match=r"hidden rows were read too \(3\)"):
        shop = pgomea.read(Path(__file__).with_name("shop.xls"), start="2027-01-04")
    assert (shop.jobs, shop.times.tolist()) == (("Café", "7"), [[45, 1.5], [1590, 2]])
    assert shop.due.tolist() == [1440, 2040]


def test_ods(tmp_path):
    number, span = (
        'office:value-type="float" office:value=',
        'office:value-type="time" office:time-value=',
    )
    day, far = 'office:value-type="date" office:date-value=', 'table:number-rows-repeated="999999"'
    rows = ods_row("Job", "Dry (min)", "Cut (min)", "Pack (min)", "Due") + ods_row(
        "A",
        span + '"PT26H30M00S"',
        number + '"1.125" table:number-columns-repeated="2"',
        day + '"2027-01-04"',
        more='table:visibility="collapse"',
    )
    how = {"start": "2027-01-04", "rows": "jobs"}
    with pytest.warns(ReadWarning, match="hidden rows"):
        shop = read(
            tmp_path, ods(rows + ods_row('table:number-columns-repeated="999"', more=far)), **how
        )
    assert (shop.times.tolist(), shop.due.tolist()) == ([[1590, 1.125, 1.125]], [1440])
    with pytest.raises(ReadError, match="never calculated"):
        read(tmp_path, ods(rows + ods_row("B", "1", "2", 'table:formula="of:=1+1"')), **how)
    with pytest.raises(ReadError, match="4000000 cells"):
        read(tmp_path, ods(ods_row(*"abcde", more=far)))


def test_sheets_are_joined(tmp_path):
    routings = [["Product", *TABLE[0][1:]], *TABLE[1:3]]
    content = workbook(Notes=[["Read me"], ["first"]], Orders=ORDERS, Routings=routings)
    how = {"per_piece": True, "roles": {"Price": "ignored"}}
    shop = read(tmp_path, content, **how)
    assert (shop.name, shop.times.tolist()) == ("shop", [[166, 6, 178], [54, 79, 16]])
    assert pgomea.read_all(tmp_path / "shop", **how) == [shop]
    assert read(tmp_path, content, sheet="Routings", rows="jobs").jobs == ("Frame", "Door")
    content = workbook(Orders=ORDERS, May=routings, June=TABLE)
    with pytest.raises(ReadError, match="3 sheets"):
        read(tmp_path, content)
    assert read(tmp_path, content, sheet=["Orders", "May"], **how) == shop


def test_a_calendar_sheet_and_one_of_stray_dates(tmp_path):
    calendar = [["Start", datetime.date(2027, 1, 4)], ["Unit", "h"], ["Hours", "Mon-Fri 8-16"]]
    content = workbook(Plan=TABLE, Calendar=calendar, Closed=[[datetime.date(2027, 1, 6)]])
    with pytest.warns(ReadWarning, match="left out the dates in .'Closed'"):
        shop = read(tmp_path, content, hours="6-22")
    assert (shop, shop.calendar) == (NAMED, pgomea.Calendar("2027-01-04", "hours", "6-22"))
