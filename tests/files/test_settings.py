"""A file of reading options, and the one that the command writes with its guesses."""

import tomllib
from math import inf

import pytest
from samples import noted
from test_read_companies import READ, SAMPLES, paths_of

import pgomea
from pgomea import ReadError
from pgomea.cli import main

TABLE = (
    "Job,Saw,Paint,Wanted,Priority,Status|A,5,3,05/01/2027,High,open|B,4,6,,Low,Done|C,1,1,,Low,"
)
SETTINGS = """
version = 1
start = 2027-01-04T08:00:00
unit = "hours"
day_first = true
holidays = [2027-03-26]
[roles]
Wanted = "due"
[priorities]
High = 3
Low = 1
[leave_out]
Status = ["Done"]
"""
SHOPS = [
    *(paths_of(names) for names, how, *_ in READ if not how),
    *(
        sorted((SAMPLES / x).iterdir())
        for x in ("joinery", "products", "two_tables", "sixty_orders")
    ),
    *([path] for path in sorted(SAMPLES.glob("*.csv")) if path.stem != "changeover_matrix"),
    *([path] for path in sorted(SAMPLES.glob("exports/*.xlsx"))),
]


@pytest.fixture
def settings(tmp_path):
    return tmp_path / "shop.toml"


def test_it_holds_the_options_and_gives_way_to_keywords(files, settings):
    settings.write_text(SETTINGS)
    shop = pgomea.read(files(TABLE), settings=settings)
    assert (shop.jobs, shop.due.tolist(), shop.weights.tolist()) == (("A", "C"), [40, inf], [3, 1])
    how = {"start": "2027-01-05", "priorities": {"high": 7}, "roles": {"Paint": "ignored"}}
    [shop] = pgomea.read_all(files(TABLE), settings=settings, **how)
    assert (shop.n_machines, shop.due.tolist(), shop.weights.tolist()) == (1, [24, inf], [7, 1])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("start = ", "not valid TOML"),
        ("version = 2", "upgrade pgomea"),
        ("strat = 1", "'strat'"),
        ("per_piece = 'yes'", "per_piece must be"),
        ("[roles]\nWanted = 'dew'", "unknown role 'dew'"),
        ("[roles]\nstart = '2027-01-04'", "start must stand above"),
        ("roles = 3", "roles must be like"),
    ],
)
def test_its_faults_are_named_with_the_file(files, settings, text, cause):
    settings.write_text(text)
    with pytest.raises(ReadError, match=f"shop.toml: .*{cause}"):
        pgomea.read(files(TABLE), settings=settings)


@pytest.mark.parametrize("paths", SHOPS, ids=lambda paths: paths[0].stem)
def test_the_saved_guesses_give_the_same_shop(paths, settings):
    assert main(["evaluate", *map(str, paths), "--save-settings", str(settings)]) == 0
    assert tomllib.loads(settings.read_text("utf-8"))["roles"]
    assert noted(paths, settings=settings)[0] == noted(paths)[0]


def test_the_options_that_were_given_are_saved(files, settings, capsys):
    command = ["evaluate", str(*files(TABLE)), "--criterion", "weighted-tardiness"]
    options = ["--start", "04/01/2027", "--day-first", "--role", "Wanted=due", "--unit", "days"]
    options += ["--priority", "High=3", "--priority", "Low=0.5", "--leave-out", "Status=Done,Lost"]
    assert main([*command, *options, "--save-settings", str(settings)]) == 0
    first = capsys.readouterr().out
    assert main([*command, "--settings", str(settings)]) == 0
    assert capsys.readouterr().out == first
    assert main([*command, "--save-settings", str(settings)]) == 2
    assert "exists, and would be lost" in capsys.readouterr().err


def test_it_is_saved_when_reading_fails_and_quotes_any_heading(files, settings):
    paths = files('Job,Machine,"a ""b"" \\",Kesto|A,x,1,2|A,y,3,4')
    assert main(["evaluate", str(*paths), "--save-settings", str(settings)]) == 2
    text = settings.read_text().replace('# Kesto = "ignored"', 'Kesto = "time"')
    settings.write_text(text)
    assert noted(paths, settings=settings)[0].times.tolist() == [[2, 4]]


def test_a_role_may_be_for_one_table(files):
    paths = files(orders="Job,Date|A,5|B,6", more="Job,Date|A,1|B,2", times="Job,Saw|A,1|B,2")
    shop = pgomea.read(paths, roles={"orders: Date": "due", "More:column 2": "release"})
    assert (shop.due.tolist(), shop.release.tolist()) == ([5, 6], [1, 2])


def test_a_saved_file_leaves_room_for_priorities_and_keeps_doubts_alive(files, settings):
    paths = files("Job,Saw,Paint,Margin,Priority|A,5,3,4,High|B,4,6,2,Low|C,1,2,3,Low")
    assert main(["evaluate", str(*paths), "--save-settings", str(settings)]) == 0
    shop, notes = noted(paths, settings=settings, priorities={"High": 3, "Low": 1})
    assert shop.weights.tolist() == [3, 1, 1]
    assert "('Margin') was read as a machine" in notes
