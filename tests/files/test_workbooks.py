"""xlsx, xls and ods: cells of each type, formulas, hidden rows, and sheets that are joined."""

import datetime
import io
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from samples import NAMED, TABLE, lines, read, workbook

import pgomea
from pgomea import ReadError, ReadWarning
from pgomea.files.workbooks import serials

FAULTS = Path(__file__).with_name("planner") / "faults"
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
    assert shop.due.tolist() == [0, 2040]  # its format shows the first as 00:00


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


def merged(rows, *ranges):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet()
        for cells in ranges:
            sheet.merge_range(cells, None)
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
    return data.getvalue()


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_merged_cell_counts_for_all_its_rows(suffix):
    assert pgomea.read(FAULTS / f"merge_due.{suffix}").due.tolist() == [7, 7, 9]


def test_a_value_under_a_merge_does_not_count(tmp_path):
    rows = [["Job", "Saw", "Paint"], ["A", 3, 7], ["B", 5, 99], ["C", 1, 2]]
    assert read(tmp_path, merged(rows, "C2:C3")) == pgomea.read(FAULTS / "merge_time.xlsx")
    assert pgomea.read(FAULTS / "merge_time.xlsx").times.tolist() == [[3, 7], [5, 7], [1, 2]]


@pytest.mark.parametrize(
    ("head", "ranges"),
    [
        ([["Week 3"], TABLE[0]], ["A1:D1"]),
        ([["Job", "Machines"], [None, *TABLE[0][1:]]], ["A1:A2", "B1:D1"]),
        ([TABLE[0], [None, "min", "min", "min"]], ["A1:A2"]),
        ([TABLE[0], []], ["A1:A2", "B1:B2", "C1:C2", "D1:D2"]),
    ],
)
def test_merged_titles_and_headings(tmp_path, head, ranges):
    assert read(tmp_path, merged([*head, *TABLE[1:]], *ranges)) == NAMED


def test_a_heading_merged_beside_a_group_keeps_its_role(tmp_path):
    rows = [
        ["Job", "Machines", None, "Due"],
        [None, "Saw", "Paint"],
        ["A", 3, 4, 9],
        ["B", 5, 6, 8],
    ]
    assert read(tmp_path, merged(rows, "A1:A2", "B1:C1", "D1:D2")).due.tolist() == [9, 8]


def test_merges_that_only_make_cells_larger(tmp_path):
    rows = [["Job", "Saw", None, "Paint"], ["A", 3, None, 4], [], ["B", 5, None, 6]]
    content = merged(rows, "B1:C1", "A2:A3", "B2:C3", "D2:D3", "B4:C4")
    assert read(tmp_path, content).times.tolist() == [[3, 4], [5, 6]]


def test_a_time_merged_across_machines_is_doubted(tmp_path):
    with pytest.warns(ReadWarning, match="line 2, column 2 is merged across columns"):
        shop = read(tmp_path, merged([["Job", "Saw", "Paint"], ["A", 3], ["B", 5, 6]], "B2:C2"))
    assert shop.times.tolist() == [[3, 3], [5, 6]]


@pytest.mark.parametrize(
    ("name", "times"),
    [
        ("day24.xlsx", [[30, 1440], [60, 120], [60, 1590]]),
        ("h26_1904.xlsx", [[1560, 60], [120, 180]]),
        ("d70.xlsx", [[101520, 60], [120, 180]]),
        ("filled_down.xls", [[5, 6], [7, 4], [3, 2]]),
        ("filled_down.ods", [[5, 6], [7, 4], [3, 2]]),
        ("hidden_zero.ods", [[5, 0], [7, 14], [3, 3]]),
    ],
)
def test_times_are_those_that_the_spreadsheet_shows(name, times):
    assert pgomea.read(FAULTS / name).times.tolist() == times


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_a_formula_that_gave_nothing_is_blank(suffix):
    assert pgomea.read(FAULTS / f"blank_formula.{suffix}").due.tolist() == [40, float("inf"), 50]


def test_true_and_false_are_no_times(tmp_path):
    (tmp_path / "bool.xlsx").write_bytes(
        workbook(Shop=[["Job", "Saw", "Paint", "Rush"], ["A", 3, 4, True], ["B", 5, 6, False]])
    )
    for path in (FAULTS / "bool.ods", tmp_path / "bool.xlsx"):
        with pytest.raises(ReadError, match="line 2, column 4 is 'True'"):
            pgomea.read(path)


@pytest.mark.parametrize(
    ("number", "code", "text"),
    [
        (4.35 * 100, "General", "435"),
        (1 / 3, "0.00", "0.3333333333333333"),
        (5, '0 "days"', "5"),
        (5, r"[Red]0.0\ \h", "5"),
        (1.5, "[mm]:ss.00", "36:00:00"),
        (1, "d h:mm", "24:00:00"),
        (1, "dd/mm/yyyy", "1900-01-01"),
        (46391, "[$-409]d-mmm;@", "2027-01-04"),
        (46391, "yyyy-mm-dd h:mm", "2027-01-04 00:00:00"),
        (46391.5, "h:mm", "2027-01-04 12:00:00"),
        (1e12, "yyyy-mm-dd", "1000000000000"),
    ],
)
def test_a_number_by_its_format(number, code, text):
    assert serials.number_text(float(number), serials.format_shows(164, code)) == text


def test_formulas_that_are_all_zero_are_doubted(tmp_path):
    rows = [["Job", "Saw", "Paint"], ["A", 3, "=B2*2"], ["B", 5, "=B3*2"]]
    saved = edited(by_xlsxwriter(rows), b' fullCalcOnLoad="1"', b"")
    with pytest.warns(ReadWarning, match=r"all its formulas are 0.*Ctrl\+Shift\+F9"):
        read(tmp_path, saved)


def test_backslashes_in_the_names_of_parts(tmp_path):
    data = io.BytesIO()
    source = zipfile.ZipFile(io.BytesIO(workbook(Plan=TABLE)))
    with source, zipfile.ZipFile(data, "w") as copy:
        for name in source.namelist():
            copy.writestr(name.replace("/", "\\"), source.read(name))
    assert read(tmp_path, data.getvalue()) == NAMED


def test_orders_without_rows_are_refused(tmp_path):
    routings = [["Product", *TABLE[0][1:]], *TABLE[1:]]
    with pytest.raises(ReadError, match="sheet 'Orders': it has headings but no orders"):
        read(tmp_path, workbook(Orders=ORDERS[:1], Routings=routings))
    assert read(tmp_path, workbook(Machines=[["Machine", "Count"]], Times=routings)) == NAMED


def test_a_machine_is_matched_without_its_unit(tmp_path):
    times = [["Job", "Mill (min)", "Coat (min)"], ["Door", 3, 4], ["Shelf", 5, 6]]
    sheets = {"Changeovers Mill": [["From/To", "Door", "Shelf"], ["Door", 0, 7], ["Shelf", 8, 0]]}
    machines = [["Machine", "Count"], ["Mill", 2], ["coat", 1]]
    shop = read(tmp_path, workbook(Times=times, Machines=machines, **sheets))
    assert shop.parallel.tolist() == [2, 1]
    assert shop.setups.tolist() == [[[0, 7], [8, 0]], [[0, 0], [0, 0]]]


def test_changeovers_by_product_and_by_colour(tmp_path):
    shop = pgomea.read(FAULTS / "two_families.xlsx")
    setups = pgomea.Schedule(shop, [1, 2, 0]).setup
    assert setups.tolist() == [[0, 40, 0], [0, 0, 0], [20, 0, 0]]
    for_all = edited((FAULTS / "two_families.xlsx").read_bytes(), b"Changeovers CNC", b"Setups")
    with pytest.raises(ReadError, match="a machine can go by one only"):
        read(tmp_path, for_all)


@pytest.mark.parametrize("note", ["80# paper", "80 # paper"])
def test_a_hash_in_a_cell_takes_no_other_cell(tmp_path, note):
    rows = [["Job", "Mill", "Note", "Due"], ["A", 5, "ok", 99], ["B", 7, note, 9], ["C", 1, "", 50]]
    for content in (workbook(Plan=rows), lines(rows, ",")):
        with pytest.warns(ReadWarning, match="left out column 3"):
            assert read(tmp_path, content).due.tolist() == [99, 9, 50]


def test_weights_of_paper_are_no_times(tmp_path):
    with pytest.raises(ReadError, match="'80# gloss', which is not a number"):
        read(tmp_path, "Job,Mill,Paper\nA,5,80# gloss\nB,7,60# matt\n")


@pytest.mark.parametrize(
    ("groups", "header", "times", "first_setups"),
    [
        (["Minutes", "", "Hours", ""], ["Saw", "Paint", "Dry", "Cure"], [1, 2, 180, 240], None),
        (["Setup", "", "Run (min)", ""], ["Saw", "Paint", "Saw", "Paint"], [3, 4], [1, 2]),
        (["Saw", "", "Paint", ""], ["Setup", "Run", "Setup", "Run"], [2, 4], [1, 3]),
    ],
)
def test_a_heading_over_several_columns(tmp_path, groups, header, times, first_setups):
    rows = [["", *groups], ["Job", *header], *([job, 1, 2, 3, 4] for job in "ABCD")]
    for content in (merged(rows, "B1:C1", "D1:E1"), lines(rows, ",")):
        shop = read(tmp_path, content, unit="minutes")
        assert (shop.machines[:2], shop.times[0].tolist()) == (("Saw", "Paint"), times)
        assert first_setups is None or shop.first_setups.ravel().tolist() == first_setups


def test_a_merged_note_among_the_jobs_is_named(tmp_path):
    with pytest.warns(ReadWarning, match="left out line 8 .'Ask first'"):
        assert read(tmp_path, merged([*TABLE, ["Ask first"]], "A8:D8")) == NAMED


def test_a_bare_changeover_beside_mixed_units_is_doubted(tmp_path):
    times = [["Job", "Mill (h)", "Coat (min)"], ["Door", 3, 4], ["Shelf", 5, 6]]
    changeovers = [["From/To", "Door", "Shelf"], ["Door", 0, 7], ["Shelf", 8, 0]]
    with pytest.warns(ReadWarning, match="times without a unit were taken to be in minutes"):
        read(tmp_path, workbook(Times=times, Changeovers=changeovers))
