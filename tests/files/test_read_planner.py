"""Planners' own tables: roles, rows per operation, several tables, quantities and dates."""

import itertools
import math
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import lines, noted

import pgomea
from pgomea import Instance, ReadError

SAMPLES = Path(__file__).with_name("planner")
ABC = Instance([[5, 3], [4, 6], [2, 7]], jobs=["A", "B", "C"], machines=["Saw", "Paint"])
OPERATIONS = [
    (job, 10 * step + 10, machine, time)
    for job, times in zip(ABC.jobs, ABC.times.tolist(), strict=True)
    for step, (machine, time) in enumerate(zip(ABC.machines, times, strict=True))
]
LONG = "Job,Step,Machine,Time\n" + lines(OPERATIONS, ",")
WIDE = "Job,Saw,Paint\nA,5,3\nB,4,6\nC,2,7\n"
WEEK = {"start": "2027-01-04 08:00", "hours": "Mon-Fri 08:00-16:00", "unit": "hours"}


def best(shop, criterion="cmax"):
    orders = list(itertools.permutations(range(shop.n_jobs)))
    if criterion == "cmax":
        return min(pgomea.Schedule(shop, order).makespan for order in orders)
    return pgomea.evaluate(shop, orders, criterion).min()


def with_(**features):
    return Instance(ABC.times, None, ABC.jobs, ABC.machines, **features)


@pytest.mark.parametrize(
    ("name", "how", "shape", "makespan", "warning"),
    [
        ("long_work_centre.csv", {}, (3, 2), 18, ""),
        ("long_op_seq.csv", {}, (3, 2), 18, ""),
        ("long_text_centre.csv", {}, (3, 2), 18, ""),
        ("long_plain.csv", {}, (3, 2), 18, ""),
        ("quantity.csv", {"per_piece": True}, (3, 2), 355, ""),
        ("quantity.csv", {"per_piece": False}, (3, 2), 9, ""),
        ("quantity.csv", {}, (3, 2), 9, "not multiplied by column 2 ('Qty')"),
        ("extra_demand_column.csv", {}, (4, 3), 22, "not multiplied"),
        ("extra_dj_column.csv", {}, (4, 3), 22, ""),
        ("extra_capacity_row.csv", {}, (4, 3), 35, "left out line 6"),
        ("extra_machine_count_row.csv", {}, (4, 3), 20, ""),
        ("parallel_ovens.csv", {}, (5, 4), 50, '--role "Oven 2=parallel"'),
        ("parallel_ovens.csv", {"roles": {"Oven 2": "parallel"}}, (5, 3), 24, ""),
        ("skip_blank.csv", {}, (2, 3), 12, "line 3, column 3 is empty"),
        ("skip_zero.csv", {}, (2, 3), 13, ""),
        ("durations.csv", {}, (3, 2), 121, ""),
        ("durations.xlsx", {}, (3, 2), 121.5, ""),
        ("date_column.csv", {}, (3, 2), 18, "give start="),
        ("setups_after_times.txt", {}, (3, 2), 21, ""),
        ("jobs_across_named.csv", {}, (5, 2), 32, ""),
        ("jobs_across_roman.csv", {}, (5, 2), 32, ""),
        ("jobs_across_square.csv", {}, (3, 3), 24, ""),
        ("dataframe_machine_rows.csv", {}, (4, 2), 20, ""),
        ("records.json", {}, (3, 2), 18, ""),
        ("commented.json", {}, (2, 2), 13, ""),
    ],
)
def test_samples(name, how, shape, makespan, warning):
    shop, notes = noted(SAMPLES / name, **how)
    assert (shop.times.shape, best(shop)) == (shape, makespan)
    assert warning in notes if warning else not notes
    if name.endswith(".csv"):
        for index in (None, 0):
            assert noted(pd.read_csv(SAMPLES / name, index_col=index), **how)[0] == shop


@pytest.mark.parametrize(
    ("name", "cause"),
    [("changeover_matrix.csv", "table of changeovers"), ("minizinc.dzn", "MiniZinc")],
)
def test_samples_that_are_no_shop(name, cause):
    with pytest.raises(ReadError, match=cause):
        pgomea.read(SAMPLES / name)


def test_two_tables_in_either_order():
    paths = sorted((SAMPLES / "two_tables").iterdir())
    shop = pgomea.read(paths)
    assert (best(shop, "weighted-tardiness"), best(shop), shop.jobs[0]) == (17, 18, "K3")
    assert pgomea.read(paths[::-1]) == pgomea.read(list(map(pd.read_csv, paths))) == shop


def test_orders_with_their_products_routings_and_changeovers():
    for paths in itertools.permutations((SAMPLES / "products").iterdir()):
        shop, notes = noted(paths, start="2027-01-04", hours="Mon-Fri 08:00-16:00")
        assert (best(shop), best(shop, "tardiness")) == (825, 0)
        assert "priority is no weight" in notes
        assert "\n" not in notes
    plan = pgomea.Schedule(shop, [1, 0, 2])
    assert not plan.tardiness.any()
    assert shop.calendar.date(plan.makespan, end=True) == datetime(2027, 1, 5, 14, 30)


@pytest.mark.parametrize(
    ("header", "is_known"),
    [
        ("Work order,Op no.,Work center,Run time", True),
        ("Auftrag,Vorgang,Arbeitsplatz,Bearbeitungszeit", True),
        ("Pedido,Secuencia,Máquina,Duración", True),
        ("Commande,Étape,Poste de travail,Durée", True),
        ("Part number,Sequence,Operation,Std hours", True),
        ("工件,工序,机器,加工时间", True),
        ("Job,Order,Task,Duration", False),
        ("Tilaus,Vaihe,Kone,Kesto", False),
    ],
)
def test_operations_in_any_language_and_order(files, header, is_known):
    rng = np.random.default_rng(0)
    for order in itertools.permutations(range(4)):
        rows = [header.split(","), *(OPERATIONS[at] for at in rng.permutation(6))]
        shop, notes = noted(files(lines(([row[at] for at in order] for row in rows), ",")))
        assert sorted(zip(shop.jobs, shop.times.tolist(), strict=True)) == list(
            zip(ABC.jobs, ABC.times.tolist(), strict=True)
        )
        assert shop.machines == ABC.machines
        assert not notes if is_known else "read a row per operation" in notes


def test_roles_settle_any_heading(files):
    [path] = files(LONG.replace("Job,Step,Machine,Time", "a,b,c,d"))
    roles = {"a": "name", "B": "step", "column 3": "machine", "d": "time"}
    assert pgomea.read(path, roles=roles) == ABC
    [path] = files(
        "Tilaus,Saw,Määrä,Paint,Takaraja,Prio|A,5,2,3,9,1|B,4,1,6,,2|C,2,1,7,8,3|Koneet,1,,2"
    )
    roles = {"Määrä": "ignored", "Takaraja": "due", "Prio": "weight", "Koneet": "count"}
    assert pgomea.read(path, roles=roles) == with_(
        due=[9, None, 8], weights=[1, 2, 3], parallel=[1, 2]
    )
    path = files("3\n3\n" + lines([[30, 40, 50], *[[5, 6, 7]] * 3]))[0].rename(
        path.with_suffix(".txt")
    )
    assert pgomea.read(path, roles={"line 3": "release"}).release.tolist() == [30, 40, 50]


@pytest.mark.parametrize(
    ("heading", "feature"),
    [
        *((x, "due") for x in ("Due date", "DueDate", "d_j", "Needed by", "Liefertermin")),
        *((x, "release") for x in ("Release", "ready_time", "Earliest start", "Available from")),
        *((x, "weights") for x in ("Weight", "Job weight", "wj")),
    ],
)
def test_a_column_or_a_row_beside_the_times(files, heading, feature):
    rows = [["Job", "Saw", "Paint"], *([job, *x] for job, x in zip("ABC", ABC.times, strict=True))]
    wanted = with_(**{feature: [9, 2, 30]})
    for at in range(4):
        table = [
            [*row[:at], x, *row[at:]] for row, x in zip(rows, [heading, 9, 2, 30], strict=True)
        ]
        [path] = files(lines(table, ","))
        assert pgomea.read(path) == wanted
        assert pgomea.read(path, columns=["Saw", "Paint"]) == ABC
    [path] = files(lines(zip(*table, strict=True), ",").replace("Job,A", "Machine,A"))
    assert pgomea.read(path) == wanted


@pytest.mark.parametrize(
    ("text", "doubted"),
    [
        ("Job,Kysyntä,Saw,Paint|A,120,5,3|B,40,4,6|C,75,2,7", "column 2"),
        ("Job,Saw,Paint,Määrä,Raja|A,5,3,120,90|B,4,6,40,99|C,2,7,75,80", "column 5"),
        ("Job,Saw,Paint,Paino|A,50,30,1|B,40,60,3|C,20,70,2", "column 4"),
        ("Job,Saw,Paint|Desk,5,3|Bed,4,6|Stool,2,7|Kapasiteetti,480,480", "line 5"),
        ("Job,Saw,Paint,Raja|A,5,3,9|B,4,6,18|C,2,7,12", "as due dates do"),
        ("Job,Saw,Paint,Pieces in box|A,5,3,4|B,4,6,1|C,2,7,2", "suggests otherwise"),
        ("Job,Saw,Paint,Due,Slot|A,5,3,20,3|B,4,6,30,1|C,2,7,25,4", "('Slot') was read as a mach"),
        ("Job,Slot,Weight,Saw,Paint|A,3,1,5,3|B,1,2,4,6|C,4,1,2,7", "stands apart"),
        ("Job,p,d,w|1,5,9,2|2,3,8,1|3,4,20,1", "column 3 ('d')"),
        (WIDE + "Available,480,480", "left out line 5"),
        ("Job,Saw,Due|A,5,5-Jan|B,4,6-Jan", "neither numbers nor dates"),
        ("Job,Qty,Saw (min/pc)|A,1.200,5|B,3,4", "'1.200', and was read as 1.2"),
        (
            "Job,Saw,Due|A,5,9|B,4,ASAP|C,1,3",
            "left out column 3 ('Due'): line 3, column 3 is 'ASAP'",
        ),
        (WIDE + "Koneita,1,3", "line 5"),
        ("Job,Saw,Paint|A,5,3|A,4,6|B,5,7|B,5,9", "repeat"),
        ("Tilaus,Kone,Kesto|101,1,5|101,2,3|102,1,4|102,2,6|103,1,2|103,2,7", "row per operation"),
        ("Job,1,2,3|Leikkaus,9,2,4|Ompelu,1,8,7|Pakkaus,7,6,1", "down or across"),
        ("Product,Table,Chair|Cutting,9,2|Sewing,1,8|Packing,7,6", "down or across"),
        (LONG.replace("B,10,Saw", "B,10,Sav"), "'Sav' and 'Saw' were read as two machines"),
        (LONG.replace("B,10", "8,10"), "read as two jobs"),
        ("Job,Cut,Oven A,Oven B|A,2,9,|B,2,,8|C,3,7,|D,1,,1", "parallel"),
        (",A,B,C|A,1,2,3|B,4,5,6|C,7,8,9", "as changeovers do"),
        ("Job,Saw,Paint,Due|A,5,3,46391|B,4,6,46392|C,2,7,46395", "if it holds dates"),
        ("Job,Machine,Time|A,M2,5|A,M1,3|B,M2,4|B,M1,6", "as the rows have it"),
        ("Job,Machine,Time|A,Saw,5|a,Paint,3|B,Saw,4|B,Paint,6", "'a' was read as 'A'"),
        ("Job,Saw (min),Paint (min)|A,1:30,3|B,4:00,6|C,2:15,7", "hours:minutes"),
    ],
)
def test_content_raises_doubts_that_headings_cannot(files, text, doubted):
    assert doubted in noted(files(text))[1]


@pytest.mark.parametrize(
    "header",
    ["Saw,Deburr,Anodise,Due", "Due,Saw,Deburr,Anodise", "Saw,Deburr,Due,Paint", "M1,M2,Due,M3"],
)
def test_unusual_machines_raise_no_doubt_where_machines_belong(files, header):
    shop, notes = noted(files(f"Job,{header}|A,5,3,4,6|B,4,6,5,2|C,2,7,3,5"))
    assert (shop.n_machines, notes) == (3, "")


def test_families_are_the_same_in_any_letter_case(files):
    shop = pgomea.read(files("Job,Saw,Paint,Family|A,5,3,Red|B,4,6,red|C,2,7,Blue"))
    assert shop.families.tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    ("others", "cause"),
    [
        (["From,To,X,Y|A,B,1,2|B,C,2,3"], "could be the changeover"),
        (["From,To,Time|A,B,1|A,B,2|B,C,1"], "a second time from 'A' to 'B'"),
        (["Machine,From,To,Time|Oven,A,B,1|Oven,B,C,2"], "'Oven', which has no times"),
        (["Machine,Count|Saw,2", "Machine,Count|Paint,2"], "count for the second time"),
        (["Machine,Count|Saw,2|Paint,1.5"], "no count of machines"),
        (["Job,Due|A,1|B,2|C,3", "Job,Weight|A,4|B,5|C,6|D,1"], "'D', which is no job"),
        (["Start,2027-01-04|Unit,weeks"], "unknown unit 'weeks'"),
        (["Start,2027-01-04|Start,2027-01-05"], "has Start twice"),
    ],
)
def test_tables_that_do_not_fit_the_times_are_refused(files, others, cause):
    with pytest.raises(ReadError, match=cause):
        pgomea.read(files(WIDE, *others))


def test_changeovers_are_added_to_a_jobs_own_setups(files):
    times = "Job,Saw setup,Saw,Paint|A,1,5,3|B,2,4,6|C,1,2,7"
    shop = pgomea.read(files(times, "From/To,A,B,C|A,0,1,2|B,3,0,4|C,5,6,0"))
    assert shop.setups[:, 2].tolist() == [[6, 8, 1], [5, 6, 0]]
    assert shop.first_setups.tolist() == [[1, 2, 1], [0, 0, 0]]


def test_jobs_that_sound_like_something_else(files):
    shop = pgomea.read(files("Job,1,2|Housing,5,3|Bearing,4,6|Casing,2,7"))
    assert shop.times.tolist() == ABC.times.tolist()
    text = "Status,Job,Saw,Paint|Released,A,5,3|Released,B,4,6|Ready,C,2,7"
    assert noted(files(text))[0] == ABC


def test_other_ways_to_say_it(files):
    assert pgomea.read(files(LONG.replace(",", " "))) == ABC
    for label in ("Machines", "Anzahl Maschinen", "Počet strojů", "Parallel"):
        assert pgomea.read(files(f"{WIDE}{label},1,3")) == with_(parallel=[1, 3])


def test_columns_gives_what_it_names_and_nothing_else():
    shop, notes = noted(SAMPLES / "extra_capacity_row.csv", columns=["Pack", "Cut"])
    assert (shop.n_jobs, shop.machines) == (5, ("Pack", "Cut"))
    assert "line 6 ('Capacity') was read as a job" in notes


def test_an_absent_operation_is_a_skip(files):
    shop = pgomea.read(
        files("Job,Machine,Time|A,Saw,1|A,Pack,2|B,Drill,3|B,Pack,-|C,Saw,4|C,Drill,5")
    )
    assert shop.machines == ("Saw", "Drill", "Pack")
    assert np.where(shop.skips, -1, shop.times).tolist() == [[1, -1, 2], [-1, 3, -1], [4, 5, -1]]


def test_a_job_named_once_over_its_operations(files):
    text = (
        "Job,Machine,Time,Due|A,Saw,5,9|,Paint,3,|B,Saw,4,|,Paint,6,|C,Saw,2,8|,Paint,7,8|Total,,27"
    )
    shop, notes = noted(files(text))
    assert shop == with_(due=[9, None, 8])
    assert "those of the job above" in notes


@pytest.mark.parametrize(
    "text",
    [
        "Job,Machine,Setup time,Run "
        "time|A,Saw,1,5|A,Paint,2,3|B,Saw,1,4|B,Paint,2,6|C,Saw,0,2|C,Paint,4,7",
        "Job,Saw setup,Saw,Setup Paint,Paint|A,1,5,2,3|B,1,4,2,6|C,0,2,4,7",
    ],
)
def test_a_jobs_own_setups(files, text):
    plan = pgomea.Schedule(pgomea.read(files(text)), [0, 1, 2])
    assert plan.instance.times.tolist() == ABC.times.tolist()
    assert plan.setup.tolist() == [[1, 2], [1, 2], [0, 4]]


@pytest.mark.parametrize(
    "changeovers",
    [
        "From/To,x,y|x,0,30|y,45,0",
        ",Y,X,z|X,30,-,1|Y,,45,1|z,1,1,0",
        "x,y,From/To|0,30,x|45,0,y",
        "To/From,x,y|x,0,45|y,30,0",
        "From,To,Minutes|x,y,30|y,x,45",
        "Nach,Von,Rüstzeit (h)|y,x,0.5|x,y,0.75",
    ],
)
def test_changeovers_by_family(files, changeovers):
    shop = pgomea.read(files(LONG, "Job,Family|A,x|B,y|C,x", changeovers), unit="minutes")
    assert shop == with_(families=[0, 1, 0], setups=[[0, 30], [45, 0]])


def test_changeovers_by_job_and_machine_with_a_first_setup(files):
    rows = "Machine,From,To,Time|" + "|".join(
        f"Paint,{a},{b},2" for a, b in itertools.permutations("ABC", 2)
    )
    shop = pgomea.read(files(WIDE, rows + "|Paint,Start,B,7"))
    assert pgomea.Schedule(shop, [1, 0, 2]).setup.tolist() == [[0, 2], [0, 7], [0, 2]]


def test_a_table_of_machines(files):
    machines = "Work centre,Qty,Available from|paint,2,2027-01-05 10:00|Saw,1,"
    for times in (WIDE, LONG):
        assert pgomea.read(files(machines, times), **WEEK) == with_(
            parallel=[1, 2], available=[0, 10]
        )


def test_orders_of_products_in_a_wide_table_and_their_families(files):
    tables = "Order,Item|7,C|8,A|9,C", WIDE.replace("Job", "Item"), "Item,Family|A,x|B,x|C,y"
    shop, notes = noted(files(*tables))
    assert (shop.jobs, shop.times.tolist()) == (("7", "8", "9"), [[2, 7], [5, 3], [2, 7]])
    assert shop.families.tolist() == [0, 1, 0]
    assert "left out ['B'], for which there is no order" in notes


@pytest.mark.parametrize(("key", "times"), [("Order", [[5], [7]]), ("Item", [[7], [5]])])
def test_numbered_orders_and_products_are_not_mixed_up(files, key, times):
    shop, _ = noted(files("Order,Product,Due|1,2,9|2,1,9", f"{key},Saw|1,5|2,7"))
    assert shop.times.tolist() == times


def test_units_and_quantities(files):
    header = "Job,Qty,Saw (s/pc),Dry (h per batch),Pack (min per 100 pcs),Cool"
    shop, notes = noted(files(header + "|A,30,6,1.5,10,26:30|B,3,2,0.1,10,0:00:30"), unit="min")
    assert "the times of 'Cool' were not multiplied" in notes
    assert shop.times.tolist() == [[3, 90, 3, 1590], [pytest.approx(0.1), 6, 0.3, 0.5]]


@pytest.mark.parametrize(
    ("dates", "due"),
    [
        ("2027-01-04,2027-01-05 10:00,2027-01-09", [8, 10, 40]),
        ("04/01/2027,13/01/2027,", [8, 64, math.inf]),
        ("01/04/2027,01/13/2027,9999-12-31", [8, 64, math.inf]),
        ("04.01.2027,5 Jan 2027,2026-12-31", [8, 16, -8]),
        ("20270104,20270105,-", [8, 16, math.inf]),
        ("2027-01-04 00:00:00,2027-01-05 00:00:00,", [8, 16, math.inf]),
    ],
)
def test_due_dates_are_working_time(files, dates, due):
    orders = "Job,Needed by|" + lines(zip("ABC", dates.split(","), strict=True), ",")
    assert pgomea.read(files(orders, LONG), **WEEK) == with_(due=due)


def test_a_release_is_the_start_of_its_day_and_settles_other_dates(files):
    text = "Job,Saw,Paint,Release,Due|A,5,3,28/12/2026,05/01/2027|B,4,6,05/01/2027,|C,2,7,,"
    assert pgomea.read(files(text), **WEEK) == with_(release=[0, 8, 0], due=[16, None, None])


@pytest.mark.parametrize(
    ("texts", "how", "cause"),
    [
        ([LONG.replace("B,10", "B,30")], {}, "'[AB]' visits .* and '[AB]' after it.*job shop"),
        (["Job,Machine,Time|A,x,1|A,y,1|B,y,1|B,z,1|C,z,1|C,x,1"], {}, "circle.*job shop"),
        ([LONG + "C,30,Saw,1"], {}, "lines 6 and 8 both put 'C' on 'Saw'"),
        ([LONG + "C,20,Oven,1|A,30,Oven,1"], {}, "'A' on both 'Paint' and 'Oven'.*re-entry"),
        ([LONG + "#REF!,30,Saw,1"], {}, "line 8, column 1 is #REF!"),
        ([LONG + "C,30,,1"], {}, "line 8, column 3 is empty"),
        (["Job,Machine,Kesto,Jono|A,x,1,2|A,y,3,4"], {}, 'both.*--role "Kesto=time"'),
        (["Job,Machine,Time,Due|A,x,1,2|A,y,3,4"], {}, "line 3, column 4 gives 'A' another due"),
        (["Job,Due|A,1|B,2|C,3|D,4", LONG], {}, "t0.csv: line 5, column 1 is 'D'.*no times"),
        (["Job,Due|A,1|B,2", LONG], {}, "times for 'C', which .*t0.csv lacks"),
        (["Job,Due|A,1|B,2|C,3|A,4", LONG], {}, "'A' twice"),
        (["Order,Product,Qty|1,X,2|2,Y,3", LONG], {}, "is 'X', which has no times"),
        (["Machine,Count|Saw,1|Pint,2", LONG], {}, "'Pint', which is no machine"),
        (["Machine,Count|Saw,1|Paint,0", LONG], {}, "no count of machines"),
        (["From/To,A,B|A,0,1|B,1,0", LONG], {}, "'C', which the changeovers lack"),
        (["Colour,Code|red,x|blue,y", LONG], {}, "t0.csv: it matches no job"),
        ([WIDE, WIDE], {}, "both.*look like processing times"),
        (["Job,Due|A,03/04/2027|B,|C,", LONG], WEEK, "line 2, column 2.*day or the month"),
        (["Job,Due|A,13/04/2027|B,04/13/2027|C,", LONG], WEEK, "in either order"),
        (["Job,Due|A,2027-01-04|B,ASAP|C,", LONG], WEEK, "line 3, column 2 is 'ASAP'"),
        (["Job,Due|A,14:30|B,15:00|C,", LONG], WEEK, "times of day without dates"),
        (["Job,By|A,2027-01-04|B,|C,", LONG], {"roles": {"By": "due"}}, "give start="),
        ([WIDE], {"hours": "8-16"}, "need a start"),
        ([WIDE], {"per_piece": True}, "needs quantities"),
        ([WIDE], {"roles": {"Sew": "due"}}, "'sew', which is no column.*'Saw', 'Paint'"),
        ([WIDE], {"roles": {"Saw": "step"}}, "cannot have the role step"),
        ([WIDE], {"roles": {"Saw": "parallel"}}, "no machine before it"),
        ([WIDE.replace("Saw", "Saw (pcs/h)")], {}, "is a rate"),
        (["Job,Qty,Saw|A,,1|B,2,1"], {"per_piece": True}, "line 2, column 2 is empty"),
        (['[{"job": "A", "times": ' + str([1] * 999) + "}]"], {}, "'times' in record 1 is nested"),
        (["Job,Machine,Time|" + "A,x,1|" * 200_200], {}, "200000 operations"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_faults_are_named_in_a_line(files, tmp_path, texts, how, cause):
    with pytest.raises(ReadError, match=cause) as caught:
        noted(files(*texts), **how)
    assert len(str(caught.value).replace(str(tmp_path), "")) < 260


def test_frames_take_the_road_of_files():
    frame = pd.read_csv(SAMPLES / "dataframe_machine_rows.csv", index_col=0)
    assert pgomea.Schedule(frame, range(4)).instance.jobs == ("J1", "J2", "J3", "J4")
    with pytest.warns(UserWarning, match=r"look like machines.*pgomea\.read"):
        Instance(frame)
    typed = pd.DataFrame(
        {
            "Job": ["C", "B", "A"],
            "Saw": pd.to_timedelta([2, 4, 5], "h"),
            "Paint": [7.0, 6.0, 3.0],
            "Due": pd.to_datetime([None, "2027-01-05", "2027-01-04"]),
        }
    )
    assert pgomea.read(typed.sort_values("Job"), **WEEK) == with_(due=[8, 16, None])
    for columns in ([0, 1], ["M1", "M2"], ABC.machines):
        frame = pd.DataFrame(ABC.times, columns=columns)
        assert pgomea.Schedule(frame, range(3)).instance == Instance(frame)


def test_csv_holds_what_a_table_can_say(tmp_path):
    shop = with_(due=[1.5, None, -3], release=[0, 1, 2], weights=[3, 2, 1], parallel=[1, 2])
    pgomea.write(shop, tmp_path / "shop.csv")
    assert pgomea.read(tmp_path / "shop.csv") == shop
    for lost in ({"setups": np.eye(3)}, {"skips": np.eye(3, 2)}):  # a dash has no time
        with pytest.raises(ValueError, match=f"cannot hold this shop's {next(iter(lost))}"):
            pgomea.write(with_(**lost), tmp_path / "shop.csv")
