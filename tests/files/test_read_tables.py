"""CSV, TSV and xlsx."""

import datetime
import io
import unicodedata
import zipfile

import pandas as pd
import pytest
from samples import BY_MACHINE, JOBS, MACHINES, NAMED, TABLE, TIMES, lines, read, workbook

import pgomea
from pgomea import ReadError, ReadWarning

CSV = lines(TABLE, ",")


@pytest.fixture(params=[",", ";", "\t", "xlsx"])
def read_table(request, tmp_path):
    """Reads rows of cells, saved in each of the formats."""

    def save_and_read(rows, /, **how):
        if request.param == "xlsx":
            content = workbook(Plan=[[None if c == "" else c for c in row] for row in rows])
        else:
            content = lines(rows, request.param)
        return read(tmp_path, content, **how)

    return save_and_read


def with_column(name, values, at=4):
    return [[*row[:at], new, *row[at:]] for row, new in zip(TABLE, [name, *values], strict=True)]


def table(header, names, times=TIMES):
    return [header, *([name, *row] for name, row in zip(names, times, strict=True))]


SAME = {
    "clean": TABLE,
    "title": [["Plan for week 12"], [], *TABLE],
    "details": [["Week", 12], ["Line", 3, "Shift", 2], [2024], *TABLE],
    "group names": [["Details", "Times"], *TABLE],
    "merged heading": [["Job", "Machines"], ["", *MACHINES], *TABLE[1:]],
    "units": [TABLE[0], ["", "min", "(min)", "minutes"], *TABLE[1:]],
    "empty rows": [[], *TABLE[:3], ["", "", ""], [" "], *TABLE[3:], ["", ""]],
    "empty columns": [["", *row[:2], "", *row[2:], ""] for row in TABLE],
    "spaces": [[f" {cell}\xa0" for cell in row] for row in TABLE],
    "decomposed accents": [[unicodedata.normalize("NFD", str(c)) for c in row] for row in TABLE],
    "no corner": [["", *MACHINES], *TABLE[1:]],
    "corner left out": [MACHINES, *TABLE[1:]],
    "unknown corner": [["Bútor", *MACHINES], *TABLE[1:]],
    "row numbers": with_column("", range(6), 0),
    "row numbers under No": with_column("No.", range(1, 7), 0),
    "a machine per row": table(["Machine", *JOBS], MACHINES, BY_MACHINE),
    "comments": [["# exported"], *TABLE[:2], ["# rush"], *TABLE[2:]],
}


@pytest.mark.parametrize("form", SAME)
def test_messy_tables_equal_the_clean_one(read_table, form):
    assert read_table(SAME[form]) == NAMED


@pytest.mark.parametrize(
    "rows",
    [
        TIMES,
        [["Plan"], *TIMES],
        [MACHINES, *TIMES],
        table(["Job", 1, 2, 3], JOBS),
        table(["Job", 1, 2, 3], range(1, 7)),
        table(["Job", 10, 20, 30], [107, 3, 55, 20, 9, 1]),
        table(["", 1, 2, 3], range(1, 7)),
        table(["", 0, 1, 2], range(6)),
        table(["", 10, 20, 30], JOBS),
        table(["#", *MACHINES], range(1, 7)),
        table(["Order #", *MACHINES], [f"#{at}" for at in range(6)]),
        table(["Order no.", *MACHINES], [1007, 1003, 2, 20, 9, 1]),
        table(["Feladat", "M1", "M2", "M3"], range(1, 7)),
        table(["Job", *MACHINES], ["A", 101, "Weight bench", 7, "Priority mail", "Customer 7"]),
        table(["Job", *MACHINES], ["M8", "M10", "M12", "M6", "M4", "M5"]),
        table(["Name", *MACHINES], [f"M{at} bolt" for at in range(1, 7)]),
        table(["Work order", *MACHINES], [40012, 40377, 40100, 39001, 40500, 40002]),
        table(["Job", *range(1, 7)], ["M1", "M2", "M3"], BY_MACHINE),
        table(["Job", *(f"Job {at}" for at in range(6))], MACHINES, BY_MACHINE),
        table(["Job / Machine", *JOBS], ["M1", "M2", "M3"], BY_MACHINE),
        table([], JOBS),
        with_column("", range(1, 7), 0)[1:],
        table(["", *(f"J{at}" for at in range(6))], ["M1", "M2", "M3"], BY_MACHINE),
        table(["Machine", *range(1, 7)], [1, 2, 3], BY_MACHINE),
        table([], ["Machine 1", "Machine 2", "Machine 3"], BY_MACHINE),
    ],
)
def test_labels_are_never_times(read_table, rows):
    assert read_table(rows).times.tolist() == TIMES


@pytest.mark.parametrize(
    "content",
    [
        lines(TIMES),
        "Plan for week 12\n" + lines(TIMES),
        lines(TABLE),
        lines([MACHINES, *TABLE[1:]]),
        lines(table(["Machine 1", "Machine 2", "Machine 3"], [f"Job {at}" for at in range(1, 7)])),
        lines(table(["Job", 1, 2, 3], range(1, 7))),
        pd.DataFrame(TIMES).to_string(),
        pd.DataFrame(TIMES, JOBS, MACHINES).to_csv(),
        "| Job | A | B | C |\n|---|---|---|---|\n" + lines((["", *r, ""] for r in TABLE[1:]), "|"),
        "sep=;\n" + lines(TABLE, ";"),
        "```csv\n" + CSV + "```\n",
        CSV.replace("16\n", "16 # rush, 5, 6\n"),
        lines(([f'"{cell}"' for cell in row] for row in TABLE), ", "),
        CSV.replace("Door", '"Door, 1;2;3\n# left"'),
    ],
)
def test_tables_in_plain_text(tmp_path, content):
    assert read(tmp_path, content).times.tolist() == TIMES


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(tmp_path, encoding):
    assert read(tmp_path, CSV.replace("\n", "\r\n").encode(encoding)) == NAMED


@pytest.mark.parametrize(("name", "page"), [("Łóżko", "cp1250"), ("Полка", "cp1251")])
def test_other_code_pages_are_guessed_aloud(tmp_path, name, page):
    content = CSV.replace("Café table", name).encode(page)
    with pytest.warns(ReadWarning, match=f"read as {page}.*encoding="):
        assert read(tmp_path, content).jobs[2] == name
    assert read(tmp_path, content, encoding=page).jobs[2] == name


@pytest.mark.parametrize(
    ("content", "times"),
    [
        ("1,5;2,5\n3;4,25\n", [[1.5, 2.5], [3, 4.25]]),
        ("A;B\n1,250;2\n3;4\n", [[1.25, 2], [3, 4]]),
        ("A;B\n1.250;2,5\n1 000,5;1.000.000\n", [[1250, 2.5], [1000.5, 10**6]]),
        ('A,B\n"1,250",2.5\n1e2,.5\n', [[1250, 2.5], [100, 0.5]]),
        ("A,B\n1.250,2\n3,4\n", [[1.25, 2], [3, 4]]),
        ("1,5\t2\n3\t4\n", [[1.5, 2], [3, 4]]),
        ("3 2\n1,5 2,5\n3,5 4,5\n5,5 6,5\n", [[1.5, 2.5], [3.5, 4.5], [5.5, 6.5]]),
        (f"A,B\n{2**53 + 1},2\n3,4\n", [[2**53 + 1, 2], [3, 4]]),
        (workbook(S=[[1.125, 2], [3, 4]]), [[1.125, 2], [3, 4]]),
    ],
)
def test_numbers(tmp_path, content, times):
    assert read(tmp_path, content).times.tolist() == times


@pytest.mark.parametrize("content", ['A,B\n"1,250",2\n3,4\n', "A;B\n1.250;2\n3;4\n"])
def test_thousands_or_decimals_is_not_guessed(tmp_path, content):
    with pytest.raises(ReadError, match=r"line 2, column 1.*decimals or thousands"):
        read(tmp_path, content)


@pytest.mark.parametrize("name", ["Total", "Weight (kg)", "Cost", "Summe"])
@pytest.mark.parametrize("at", [0, 2, 4])
def test_extra_columns_are_left_out(read_table, name, at):
    with pytest.warns(ReadWarning, match=rf"left out column {at + 1} .*columns="):
        assert read_table(with_column(name, [5, 9, 2, 7, 7, 1], at)) == NAMED


@pytest.mark.parametrize(
    "rows",
    [
        [*TABLE, ["Total", 336, 318, 214]],
        [*TABLE, ["Total hours worked", 1, 2, 3]],
        [*TABLE, ["Összesen", 336, 318, 214]],
        [*TABLE, ["", 336, 318, 214]],
        [TABLE[0], ["Priority", 1, "", "high"], *TABLE[1:]],
        [*TABLE, [], ["Exported on Monday"]],
        [*TABLE, [], ["Exported at", "14:30"]],
        with_column("Összesen", map(sum, TIMES)),
        with_column("Due date", [datetime.date(2030, 1, 2)] * 6),
        with_column("Pack", [""] * 6),
        with_column("PRIORITY", [5, 9, 2, 7, 7, 1], 0),
        with_column("Colour", ["red", "", "blue", "", "", ""]),
        [*SAME["a machine per row"], ["Due date", *"abcdef"]],
    ],
)
def test_other_extras_are_left_out(read_table, rows):
    with pytest.warns(ReadWarning, match="left out"):
        assert read_table(rows) == NAMED


def test_doubtful_numbering_warns(read_table):
    with pytest.warns(ReadWarning, match="column 1 counts up"):
        assert read_table(table([], range(1, 7))).times.tolist() == TIMES
    with pytest.warns(ReadWarning, match="line 1 counts up"):
        assert read_table([range(6), *BY_MACHINE], rows="machines").times.tolist() == TIMES
    with pytest.warns(ReadWarning, match="may hold names"):
        read_table(table(["Ticket", "M1", "M2", "M3"], [17, 3, 55, 20, 9, 1]))


@pytest.mark.parametrize(
    "rows",
    [
        table(["Job", "Task 1", "Task 2", "Task 3"], JOBS),
        table(["Job", "Part wash", "Part paint", "Pack"], JOBS),
        table(["Job", *MACHINES], [f"M-00{at}" for at in range(1, 7)]),
    ],
)
def test_the_corner_overrules_other_labels_aloud(read_table, rows):
    with pytest.warns(ReadWarning, match=r"as 'Job' says.*rows="):
        assert read_table(rows).times.tolist() == TIMES
    assert read_table(rows, rows="jobs").times.tolist() == TIMES


def test_different_units_warn(read_table):
    in_names = table(["Job", "Saw (min)", "Drill [min]", "Dry in hours"], JOBS)
    for rows in (in_names, [TABLE[0], ["", "min", "(min)", "h"], *TABLE[1:]]):
        with pytest.warns(ReadWarning, match="in minutes and hours"):
            assert read_table(rows).times.tolist() == TIMES
    assert read_table(table(["Job", "D", "H", "Station S"], JOBS)).times.tolist() == TIMES


def test_a_doubtful_machine_warns(read_table):
    for header in (["M1", "M2", "w"], ["Cut", "Weld", "Weight check"]):
        with pytest.warns(ReadWarning, match="column 3 .* was read as a machine"):
            assert read_table([header, *TIMES]).times.tolist() == TIMES


def test_names_on_the_right_suggest_a_mirrored_table(read_table):
    with pytest.warns(ReadWarning, match="machines go from the left"):
        assert read_table([[*row[1:], row[0]] for row in TABLE]) == NAMED


def test_choosing_columns(read_table):
    rows = with_column("Weight", [5, 9, 2, 7, 7, 1])
    found = read_table(rows, columns=["weight", 1])
    assert (found.jobs, found.machines) == (JOBS, ("Weight", "Cut"))
    assert found.times[:2].tolist() == [[5, 54], [9, 83]]
    with pytest.raises(ReadError, match=r"no column 'Saw'.*1: Cut, 2: Weld"):
        read_table(rows, columns=["Saw"])
    with pytest.raises(ReadError, match="twice"):
        read_table(rows, columns=["Cut", 1])


def test_an_unlabelled_table_has_a_job_per_row(read_table):
    assert read_table(TIMES[:3]).times.tolist() == TIMES[:3]
    with pytest.warns(ReadWarning, match="rows="):
        assert read_table(BY_MACHINE).times.tolist() == BY_MACHINE
    assert read_table(BY_MACHINE, rows="machines").times.tolist() == TIMES


@pytest.mark.parametrize("fault", ["n/a", "abc", "5 mm", "#DIV/0!", "nan", "-4", "1e999"])
@pytest.mark.parametrize(
    "clean", [TABLE, TIMES, TABLE[1:], [MACHINES, *TIMES]], ids=["both", "none", "jobs", "machines"]
)
def test_any_faulty_cell_is_an_error_with_its_place(tmp_path, clean, fault):
    for line, row in enumerate(clean):
        for column in (at for at, cell in enumerate(row) if isinstance(cell, int)):
            rows = [list(row) for row in clean]
            rows[line][column] = fault
            with pytest.raises(ReadError, match=f"line {line + 1}, column {column + 1} "):
                read(tmp_path, lines(rows, ";"))


@pytest.mark.parametrize(
    ("rows", "error"),
    [
        ([*TABLE, ["Desk"]], "line 8, column 2 is empty"),
        ([TABLE[0], ["Desk"], *TABLE[1:]], "line 2, column 2 is empty"),
        ([TABLE[0], ["Desk", "a", "b", "c"], *TABLE[1:]], "line 2, column 2 is 'a'"),
        ([*TABLE, ["Desk", 1, 2, 3, 4]], "column 5 is empty"),
        ([*TABLE, ["", 1, 2, 3]], "line 8, column 1 is empty"),
        (with_column("Pack", ["5 mm"] * 6), "line 2, column 5 is '5 mm'"),
        ([*TIMES, [1, "", 3]], "line 7, column 2 is empty; give a time, or -"),
        (TABLE[:1], "no times"),
        ([TABLE[0], ["Desk", "0:05", "0:70", "0:15"]], "line 2, column 3 is '0:70'"),
    ],
)
def test_faulty_tables(read_table, rows, error):
    with pytest.raises(ReadError, match=error):
        read_table(rows)


def test_sheets(tmp_path):
    assert read(tmp_path, workbook(Notes=[["Exported today"]], Plan=TABLE)) == NAMED
    content = workbook(Notes=[["Read me"]], May=TABLE, June=TIMES)
    with pytest.raises(ReadError, match=r"2 sheets.*sheet=.*May.*June"):
        read(tmp_path, content)
    for how in ({"sheet": "May"}, {"sheet": 1}, {"instance": "May"}):
        assert read(tmp_path, content, **how) == NAMED
    assert [found.name for found in pgomea.read_all(tmp_path / "shop")] == ["May", "June"]
    with pytest.raises(ReadError, match=r"no sheet 'July'.*2: June"):
        read(tmp_path, content, sheet="July")


def test_damaged_and_oversized_workbooks(tmp_path):
    content = workbook(Plan=TABLE)
    with pytest.raises(ReadError, match="damaged or truncated"):
        read(tmp_path, content[:-100])
    padded = io.BytesIO(content)
    with zipfile.ZipFile(padded, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings2.xml", bytes(33 * 2**20))
    with pytest.raises(ReadError, match="32 MiB"):
        read(tmp_path, padded.getvalue())
    with pytest.raises(ReadError, match="4000000 cells"):
        read(tmp_path, workbook(Plan=[{"XFD": 1}] * 300))


@pytest.mark.parametrize(("down", "across", "n_jobs"), [(2, 3, 2), (3, 4, 3), (4, 6, 4), (2, 5, 5)])
def test_numbered_columns_are_jobs_only_in_a_textbooks_shape(tmp_path, down, across, n_jobs):
    names = ["Alpha", "Bravo", "Delta", "Echo"][:down]
    lines = [["Job", *range(1, across + 1)], *([name, *[7] * across] for name in names)]
    (tmp_path / "shop.csv").write_text("".join(",".join(map(str, x)) + "\n" for x in lines))
    with pytest.warns(pgomea.ReadWarning) as caught:
        assert pgomea.read(tmp_path / "shop.csv").n_jobs == n_jobs
    assert "down or across" in str(caught[0].message)
