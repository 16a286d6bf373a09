"""Orders and routings as ERP systems export them, in the layouts and words that samples lack."""

import pytest
from samples import noted

import pgomea
from pgomea import ReadError

WIDE = "Job,Saw,Paint|A,5,3|B,4,6|C,2,7"
LONG = "Job,Machine,Time|A,Saw,5|A,Paint,3|B,Saw,4|B,Paint,6|C,Saw,2|C,Paint,7"
TIMES = [[5, 3], [4, 6], [2, 7]]
ORDERS = "Order,Product,Qty|o1,Lid,30|o2,Tray,120"
ROUTINGS = "Product,Saw (min/pc),Paint (min/pc)|Lid,2,1|Tray,0.5,3"


@pytest.mark.parametrize(
    "routings",
    [
        "Product,Saw (pcs/h),Paint (pcs/h)|Lid,30,60|Tray,120,20",
        "Product,Saw (pcs/h),Paint (min/pc)|Lid,30,1|Tray,120,3",
        "Artikel,Anlage,Stück/Std|Lid,Saw,30|Lid,Paint,60|Tray,Saw,120|Tray,Paint,20",
        "SKU,Machine,Bottles per hour|Lid,Saw,30|Lid,Paint,60|Tray,Saw,120|Tray,Paint,20",
        "Item,Machine,Speed|Lid,Saw,0.5|Lid,Paint,1|Tray,Saw,2|Tray,Paint,0.3333333333333333",
        "Item,Machine,Run,UoM|Lid,Saw,30,pcs/h|Lid,Paint,1,min/pc|Tray,Saw,2,pcs/min|Tray,Paint,3,min/pc",
        "Item,Machine,Minutes,Basismenge|Lid,Saw,20,10|Lid,Paint,1,1|Tray,Saw,50,100|Tray,Paint,6,2",
        "Product,Base qty,Saw,Paint|Lid,10,20,10|Tray,100,50,300",
        "Product,Saw (min/pc),Paint (min/pc)|Lid,2,1|*,0.5,3",
        "Product,Saw per piece,Paint per piece|Lid,2 min,60 s|Tray,30 sec,0.05 h",
    ],
)  # fmt: skip
def test_rates_and_base_quantities(files, routings):
    shop = noted(files(ORDERS, routings), unit="minutes")[0]
    assert (shop.n_machines, shop.times.tolist()) == (2, [[60, 30], [60, 360]])


def test_a_rate_of_zero_is_no_time(files):
    with pytest.raises(ReadError, match="line 3, column 2 is 0, which is no rate"):
        pgomea.read(files(ORDERS, "Product,Saw (pcs/h)|Lid,30|Tray,0"))


@pytest.mark.parametrize(
    "route",
    [
        "Step,Machine,Minutes per piece|20,Paint,3|10,Saw,2",
        "Saw (min/pc),Paint (min/pc)|2,3",
        "Arbeitsplatz,Stück pro Stunde|Saw,30|Paint,20",
    ],
)
@pytest.mark.parametrize("orders", [ORDERS, "Tilaus,Qty|o1,30 pcs|o2,120 pcs"])
def test_one_route_for_all_products(files, orders, route):
    shop = noted(files(orders, route), unit="minutes")[0]
    assert (shop.jobs, shop.times.tolist()) == (("o1", "o2"), [[60, 90], [240, 360]])


@pytest.mark.parametrize(
    "tables",
    [
        ["Sales order,Item,Material,Qty|7,1,Lid,30|7,2,Tray,120", ROUTINGS],
        ["Auftrag,Pos.,Artikel,Menge|7,1,Lid,30|,2,Tray,120", ROUTINGS],
        ["Order,Rivi,Product,Qty|7,1,Lid,30|7,2,Tray,120", ROUTINGS],
        ["Order,Line,Saw,Paint|7,1,60,30|7,2,60,360"],
        ["Order,Line no,Machine,Time|7,1,Saw,60|7,1,Paint,30|7,2,Saw,60|7,2,Paint,360"],
    ],
)
def test_order_lines(files, tables):
    shop = pgomea.read(files(*tables))
    assert (shop.jobs, shop.times.tolist()) == (("7/1", "7/2"), [[60, 30], [60, 360]])


def test_the_lines_of_an_order_share_its_due_date(files):
    lines = "Order,Line,Product,Qty|X,1,Lid,1|X,2,Tray,1|Y,1,Lid,1"
    assert pgomea.read(files(lines, "Order,Due|Y,5|X,9", ROUTINGS)).due.tolist() == [9, 9, 5]


def test_a_quantity_under_an_unknown_heading_is_used_aloud(files):
    orders = "Order,Product,Build Qty,Scrap Qty|o1,Lid,30,1|o2,Tray,120,2"
    shop, notes = noted(files(orders, ROUTINGS))
    assert shop.times.tolist() == [[60, 30], [60, 360]]
    assert "('Build Qty') was read as the quantity" in notes


def test_orders_of_one_product_under_an_unknown_heading(files):
    rows = "X,Lid,Saw,5|X,Lid,Paint,3|Y,Lid,Saw,5|Y,Lid,Paint,3"
    assert noted(files(f"Tilaus,Product,Machine,Time|{rows}"))[0].jobs == ("X", "Y")


@pytest.mark.parametrize(
    "route",
    [
        "Order,Stage|2,Paint|1,Saw",
        "Arbeitsplatz,Reihenfolge,Anzahl|Paint,20,1|Saw,10,1",
        "Job,Step,Machine|A,2,Paint|A,1,Saw|B,1,Saw|B,2,Paint",
    ],
)
@pytest.mark.parametrize(
    "times",
    [
        "Job,Paint,Saw|A,3,5|B,6,4|C,7,2",
        "Job,Machine,Time|A,Paint,3|A,Saw,5|B,Saw,4|B,Paint,6|C,Paint,7|C,Saw,2",
    ],
)
def test_the_route_in_another_table(files, times, route):
    shop = pgomea.read(files(times, route))
    assert (shop.machines, shop.times.tolist()) == (("Saw", "Paint"), TIMES)


def test_a_components_quantity_is_not_the_orders(files):
    rows = "A,Saw,5,Nut,4|A,Saw,5,Bolt,2|A,Paint,3,Red,1|B,Saw,4,Nut,4|B,Paint,6,Red,1"
    shop, notes = noted(files(f"Job,Machine,Time,Osa,Qty|{rows}"))
    assert shop.times.tolist() == TIMES[:2]
    assert "('Qty'): it differs between the rows of one operation" in notes


@pytest.mark.parametrize(
    ("changeovers", "setups"),
    [
        ("From,To,Time|any,any,9|A,B,1", [[0, 1, 9], [9, 0, 9], [9, 9, 0]]),
        ("From,To,Time|*,C,2|A,*,5|*,*,9|A,B,1", [[0, 1, 5], [9, 0, 2], [9, 9, 0]]),
        ("From/To,A,B,Other|A,0,1,2|B,3,0,4|Other,5,6,7", [[0, 1, 2], [3, 0, 4], [5, 6, 0]]),
        ("Machine,From,To,Time|*,*,*,4", [[0, 4, 4], [4, 0, 4], [4, 4, 0]]),
    ],
)
def test_catch_all_changeovers(files, changeovers, setups):
    shop = pgomea.read(files(WIDE, changeovers))
    assert (shop.setups.tolist(), shop.first_setups) == (setups, None)


def test_a_catch_all_for_the_first_job(files):
    shop = pgomea.read(files(WIDE, "From,To,Time|Start,*,2|Start,B,3|*,*,1"))
    assert shop.first_setups.tolist() == [2, 3, 2]


def test_changeovers_by_a_column_of_a_table_of_operations(files):
    times = "Job,Colour,Machine,Time|A,Red,Saw,5|A,Red,Paint,3|B,Blue,Saw,4|B,Blue,Paint,6"
    shop = pgomea.read(files(times, "Stage,From,To,Time|Paint,Red,Blue,7|Paint,Blue,Red,8"))
    assert shop.setups.tolist() == [[[0, 0], [0, 0]], [[0, 7], [8, 0]]]


def test_the_day_may_be_said_to_come_first_or_last(files):
    paths, how = files("Job,Saw,Due|A,1,02/01/2027|B,2,"), {"start": "01/01/2027", "unit": "days"}
    assert pgomea.read(paths, day_first=True, **how).due[0] == 2
    assert pgomea.read(paths, day_first=False, **how).due[0] == 32
    with pytest.raises(ReadError, match="'13/01/2027', whose month is not first"):
        pgomea.read(files("Job,Saw,Due|A,1,13/01/2027|B,2,"), day_first=False, **how)


def test_priorities(files):
    paths = files(WIDE, "Job,Priorität|A,hoch|B,Normal|C,")
    shop, notes = noted(paths, priorities={"Hoch": 5, "normal": 2})
    assert shop.weights.tolist() == [5, 2, 1]
    assert "line 4, column 2 has no priority" in notes
    with pytest.raises(ReadError, match="line 3, column 2 is 'Normal'"):
        pgomea.read(paths, priorities={"hoch": 5})
    ranks = files("Job,Saw,Priority|A,5,1|B,4,2")
    assert pgomea.read(ranks, priorities={1: 10, 2: 1}).weights.tolist() == [10, 1]
    with pytest.raises(ReadError, match="no column of them"):
        pgomea.read(files(WIDE), priorities={"High": 2})


@pytest.mark.parametrize(
    "tables",
    [
        [LONG, "Job,Due,State|A,1,open|B,2,Closed|C,3,open"],
        ["Job,Saw,Paint,State|A,5,3,open|B,4,6,closed|C,2,7,", "Job,Due|A,1|B,2|C,3"],
        ["Job,State,Machine,Time|A,,Saw,5|,,Paint,3|B,closed,Saw,4|,,Paint,6|C,,Saw,2|,,Paint,7"],
    ],
)
def test_an_order_that_is_left_out_leaves_all_tables(files, tables):
    shop = pgomea.read(files(*tables), leave_out={"state": ["Closed", "Lost"]})
    assert (shop.jobs, shop.times.tolist()) == (("A", "C"), TIMES[::2])
    with pytest.raises(ReadError, match="names 'Status', which is no column"):
        pgomea.read(files(*tables), leave_out={"Status": "Closed"})


def test_a_status_is_known_by_its_heading_or_by_its_words(files):
    assert "B (storniert)" in noted(files("Job,Saw,Tila|A,5,offen|B,4,storniert"))[1]
    assert '--leave-out "Status=' in noted(files("Job,Saw,Status|A,5,auki|B,4,valmis"))[1]


@pytest.mark.parametrize(
    ("heading", "feature"),
    [
        ("Oven capacity", "batch ovens"),
        *((x, "operators or tools") for x in ("Operators", "Crew size", "Tool no.", "Werkzeug")),
        *((x, "lot splitting") for x in ("Send-ahead quantity", "Overlap %", "TransferBatchSize")),
        *((x, "precedence") for x in ("Depends on", "Vorgänger", "predecessor_id")),
        *((x, "hard deadlines") for x in ("Hard deadline", "Latest finish")),
        *((x, "a longest wait") for x in ("Max wait (min)", "Maximum waiting time", "Pot life")),
        *((x, "several lines") for x in ("Line", "Production line", "Plant")),
        *((x, "locked in place") for x in ("Frozen", "Fixiert")),
    ],
)
@pytest.mark.parametrize("cells", [(2, 1, 3), ("p", "q", "r")])
def test_what_we_cannot_model_is_named_and_is_no_machine(files, heading, feature, cells):
    a, b, c = cells
    for tables in (
        [f"Job,Saw,{heading},Paint|A,5,{a},3|B,4,{b},6|C,2,{c},7"],
        [LONG, f"Job,Due,{heading}|A,1,{a}|B,1,{b}|C,1,{c}"],
        [WIDE, f"Machine,Count,{heading}|Saw,1,{a}|Paint,1,{b}"],
    ):
        shop, notes = noted(files(*tables))
        assert shop.times.tolist() == TIMES
        assert feature in notes


def test_a_batch_size_is_no_count_of_machines(files):
    shop, notes = noted(files(WIDE, "Machine,Batch size|Saw,1|Paint,4"))
    assert shop.parallel is None
    assert "batch ovens" in notes


def test_a_whole_table_of_what_we_cannot_model_is_named(files):
    shop, notes = noted(files(WIDE, "Predecessor,Successor|A,B|B,C"))
    assert shop.times.tolist() == TIMES
    assert "precedence between jobs" in notes


def test_machines_may_be_called_like_those_things(files):
    table = (
        "Job,Tool grinding,Batch mixer,Lock fitting,Drying|A,1,2,3,4|B,4,3,2,1|C,2,2,3,3|D,3,1,1,2"
    )
    assert pgomea.read(files(table)).n_machines == 4


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        *(
            (x, 45)
            for x in ("45 min", "45min", "45 Min.", "0,75 h", "2700 s", "45分", "45 minutos")
        ),
        *((x, 90) for x in ("1h30", "1h 30m", "1 h 30 min", "1.5 Std", "1時間30分")),
        *((x, 90) for x in ("\uff19\uff10", "\uff11\uff1a\uff13\uff10", "\u0669\u0660")),
        ("\uff11\uff0e\uff15", 1.5),
    ],
)
def test_cells_with_units_or_other_digits(files, cell, minutes):
    table = f"Job;Saw;Paint|A;{cell};{cell}|B;{cell};{cell}"
    assert pgomea.read(files(table), unit="minutes").times.tolist() == [[minutes] * 2] * 2


def test_names_that_look_like_durations_or_numbers_stay_as_they_are(files):
    shop = pgomea.read(files("Job,3D,5S|2H,1,2|\uff17,3,4|4H,1,1"))
    assert (shop.machines, shop.jobs) == (("3D", "5S"), ("2H", "\uff17", "4H"))


def test_a_rows_own_unit_says_whether_a_run_rate_is_a_time(files):
    rows = (
        "A,Fill,100,100,Parts/Hr|A,Pack,100,2,Min/Part|B,Fill,50,25,Parts/Hr|B,Pack,50,3,Min/Part"
    )
    shop = pgomea.read(files(f"Job,Machine,Qty,Run Rate,Run Method|{rows}"))
    assert shop.times.tolist() == [[60, 200], [120, 150]]


@pytest.mark.parametrize("heading", ["Line No.", "Pos"])
def test_the_numbers_of_components_are_no_lines_and_no_steps(files, heading):
    rows = "A,1,Saw,5,1,Oak|A,1,Saw,5,2,Glue|A,2,Paint,3,3,Red|B,1,Saw,4,1,Oak|B,2,Paint,6,2,Red"
    shop, notes = noted(files(f"Job,Step,Machine,Time,{heading},Component|{rows}"))
    assert shop.times.tolist() == TIMES[:2]
    assert "line 3 repeats" in notes


def test_times_for_each_of_several_lines(files):
    paths = files("Job,Line,Saw,Paint|A,1,5,3|A,2,9,9|B,1,4,6|B,2,8,8")
    assert "several lines" in noted(paths)[1]
    assert pgomea.read(paths, leave_out={"Line": 2}).times.tolist() == TIMES[:2]
    with pytest.raises(ReadError, match="several lines"):
        pgomea.read(files("Job,Line,Saw (h),Paint (h)|A,X,5,3|A,Y,9,9|B,X,4,6|B,Y,8,8"))


@pytest.mark.parametrize(
    "orders", ["Reference,Status|A,Open|B,Open|C,Done", "Job,Status|C,Done|B,|A,"]
)
def test_a_table_of_statuses_alone(files, orders):
    rows = "|".join(f"Op {at % 2},{row}" for at, row in enumerate(LONG.split("|")[1:]))
    paths = files(orders, f"Work order,Job,Machine,Time|{rows}")
    how = {"roles": {"t1: Job": "name"}}
    assert "C (Done)" in noted(paths, **how)[1]
    assert noted(paths, leave_out={"Status": "Done"}, **how)[0].times.tolist() == TIMES[:2]


def test_a_bare_setup_beside_hours_is_doubted(files):
    table = "Job,Machine,Setup,Run time (h)|A,Saw,30,2|A,Paint,15,1|B,Saw,30,1|B,Paint,15,3"
    assert "('Setup') was taken to be in hours" in noted(files(table))[1]


def test_a_stage_that_differs_between_repeated_rows_is_left_out(files):
    routes = "Product,Step,Stage,Time|A,Saw,Cut,5|A,Saw,Trim,5|B,Paint,Coat,3|B,Pack,End,4"
    _, notes = noted(files("Order,Product|1,A|2,B", routes))
    assert "('Stage'): it differs between the rows of one operation" in notes
