"""Tables as planners export them, in words and forms that the samples lack."""

import warnings

import pytest

import pgomea
from pgomea import ReadError, ReadWarning

TIMES = [[12, 30], [15, 22], [10, 41], [18, 25]]
DATED = {"start": "2027-01-04 08:00", "unit": "minutes"}


@pytest.fixture
def read(tmp_path):
    """The instance, and all its warnings as one text."""

    def noted(text, **how):
        (tmp_path / "t.csv").write_text(text.replace("|", "\n"), "utf-8")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ReadWarning)
            shop = pgomea.read(tmp_path / "t.csv", **how)
        return shop, "\n".join(str(warning.message) for warning in caught)

    return noted


def beside(heading, unit=""):
    return f"Job;Saw{unit};Drill{unit};{heading}|A;12;30;20|B;15;22;30|C;10;41;14|D;18;25;25"


@pytest.mark.parametrize(
    "heading", ["Unidades", "Qtde", "Q.tà", "Pezzi", "Adet", "Miktar", "Jumlah", "Stk.", "件数"]
)
def test_quantities_in_other_languages(read, heading):
    shop, _ = read(beside(heading), per_piece=True)
    assert shop.times.tolist() == [[240, 600], [450, 660], [140, 574], [450, 625]]


@pytest.mark.parametrize("heading", ["Teslim Tarihi", "Batas waktu", "Termin realizacji"])
def test_due_dates_in_other_languages(read, heading):
    shop, notes = read(beside(heading))
    assert (shop.times.tolist(), shop.due.tolist(), notes) == (TIMES, [20, 30, 14, 25], "")


@pytest.mark.parametrize(
    ("heading", "unit"),
    [("Margin", ""), ("Breite", ""), ("Hub [mm]", ""), ("Fire %", ""), ("Zuschlag", " (min)")],
)
def test_a_property_among_the_machines_is_doubted_by_name(read, heading, unit):
    assert f"('{heading}') was read as a machine, but" in read(beside(heading, unit))[1]
    shop, notes = read(beside(heading, unit), roles={heading: "ignored"})
    assert (shop.times.tolist(), notes) == (TIMES, "")


@pytest.mark.parametrize("heading", ["Öncelik", "Priorytet", "Délai"])
def test_a_column_that_is_left_out_names_its_remedy(read, heading):
    shop, notes = read(beside(heading))
    assert shop.times.tolist() == TIMES
    assert f'--role "{heading}=' in notes


@pytest.mark.parametrize(
    ("hours", "minutes"), [("小时", "分钟"), ("saat", "dk"), ("godz.", "min"), ("jam", "menit")]
)
def test_units_in_other_languages(read, hours, minutes):
    shop, notes = read(f"Job,Saw ({hours}),Drill ({minutes})|A,1.5,30|B,2,20", unit="minutes")
    assert (shop.times.tolist(), notes) == ([[90, 30], [120, 20]], "")


def test_a_machine_may_be_called_like_a_foreign_unit(read):
    shop, notes = read("Job,Spray gun,Jam filler|A,1,3|B,2,2", unit="minutes")
    assert (shop.times.tolist(), notes) == ([[1, 3], [2, 2]], "")


def test_a_unit_in_the_title_is_not_passed_over(read):
    text = "Times in hours,,|Job,Saw,Drill|A,1,3|B,2,2"
    assert "its title speaks of hours" in read(text, unit="minutes")[1]
    assert read(text, unit="hours")[1] == read(text)[1] == ""


def test_each_operation_may_have_its_own_unit(read):
    shop, notes = read(
        "Order,Machine,Setup,Unit,Time,Unit|A,Saw,1,h,30,MIN|A,Oven,5,min,2,H"
        "|B,Saw,1,h,20,MIN|B,Oven,5,min,1.5,H"
    )
    assert (shop.times.tolist(), notes) == ([[30, 120], [20, 90]], "")
    assert shop.first_setups.tolist() == [[60], [5]]


def test_a_subtotal_is_no_machine(read):
    shop, notes = read(
        "Order,Machine,Time|A,Saw,12|A,Drill,30|A,Total,42|B,Saw,15|B,Drill,22|B,Total,37"
    )
    assert shop.times.tolist() == TIMES[:2]
    assert "left out line 4 ('Total')" in notes


@pytest.mark.parametrize("heading", ["Zeit pro Stück (min)", "Temps unitaire"])
def test_a_time_per_piece_is_known_by_its_heading(read, heading):
    shop, notes = read(f"Order,Machine,{heading},Qty|A,Saw,1,2|A,Mill,3,2|B,Saw,2,5|B,Mill,1,5")
    assert (shop.times.tolist(), notes) == ([[2, 6], [10, 5]], "")


def test_machine_numbers_between_the_times_are_doubted(read):
    text = "Job,Machine 1,Time 1,Machine 2,Time 2|A,1,5,2,3|B,2,4,1,2|C,1,9,2,6|D,2,3,1,7"
    assert "(machine, time) pairs" in read(text)[1]


def test_dates_without_a_year_are_doubted(read):
    assert "add their year" in read("Job;Saw;Mill;Due|A;5;3;05.01|B;2;2;13.01", **DATED)[1]


@pytest.mark.parametrize(
    "text",
    [
        "Job,1,2,3|Cutting,6,2,8|Sewing,3,7,6",
        "Job,I,II,III|Machine A,6,2,8|Machine B,3,7,6",
        "Arbeitsplatz,P,Q,R|Säge,6,2,8|Ofen,3,7,6",
    ],
)
def test_chosen_columns_stay_machines_where_labels_only_hint_otherwise(read, text):
    shop, notes = read(text, columns=[1, 2])
    assert shop.times.tolist() == [[6, 2], [3, 7]]
    assert "may be a machine" in notes
    assert read(text)[0].times.tolist() == [[6, 3], [2, 7], [8, 6]]


@pytest.mark.parametrize(
    ("heading", "pieces"),
    [("Time (min/100)", 100), ("Minutes per 1,000 pcs", 1000), ("Zeit (min/1.000 Stk)", 1000)],
)
def test_times_for_many_pieces(read, heading, pieces):
    shop, notes = read(f"Order;Machine;{heading};Qty|A;Saw;1;2000|A;Mill;3;2000|B;Saw;2;1000")
    assert ((shop.times * pieces).tolist(), notes) == ([[2000, 6000], [2000, 0]], "")


@pytest.mark.parametrize("heading", ["Saw (m/min)", "Oven (kg/h)", "Units/hr", "UPH"])
def test_a_rate_is_neither_a_time_nor_a_quantity(read, heading):
    with pytest.raises(ReadError, match="is a rate"):
        read(beside(heading))
    assert read(beside(heading), roles={heading: "ignored"})[0].times.tolist() == TIMES


@pytest.mark.filterwarnings("ignore:.*as its title says")
@pytest.mark.parametrize(
    ("name", "title", "factors"),
    [
        ("changeovers", "In hours on the Oven", [0, 60, 0]),
        ("changeovers", "Saw and Oven", [1, 1, 0]),
        ("saw and small oven", "Changeovers", [1, 0, 1]),
    ],
)
def test_the_title_of_changeovers_gives_machines_and_unit(tmp_path, name, title, factors):
    paths = [tmp_path / "times.csv", tmp_path / f"{name}.csv"]
    paths[0].write_text("Job,Saw,Oven,Small oven,Family\nA,1,2,3,P\nB,3,2,1,Q\nC,2,2,2,Q\n")
    paths[1].write_text(f"{title},,\nFrom/To,P,Q\nP,0,2\nQ,1,0\n")
    setups = pgomea.read(paths, unit="minutes").setups
    assert setups.tolist() == [[[0, 2 * factor], [factor, 0]] for factor in factors]
