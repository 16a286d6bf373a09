"""Files with a size line."""

import numpy as np
import pytest
from samples import BY_MACHINE, HEADER, TIMES, lines, or_library, paired, read, taillard

import pgomea
from pgomea import ReadError, ReadWarning

SQUARE = TIMES[:3]
MATRIX = lines(TIMES)
IRIDIA = "6 3\n" + paired(TIMES, 1) + "Reldue\n" + "-1 1898 -1 4\n" * 6 + "LB 2751\n"
LAYOUTS = {
    "taillard": taillard(TIMES),
    "taillard, numbers only": "6 3 12345678 1278 1232\n" + lines(BY_MACHINE),
    "taillard, wrapped": HEADER + "6 3 1 2 3\n" + lines(np.reshape(BY_MACHINE, (9, 2))),
    "a job per row": "6 3\n" + MATRIX,
    "a machine per row": "6 3\n\n" + lines(BY_MACHINE).rstrip(),
    "size on two lines": "6\n3\n" + MATRIX,
    "size on two lines, a machine per row": "6\n3\n" + lines(BY_MACHINE),
    "size and name": "6 3 small\n" + MATRIX,
    "size and bound": "6 3 512\n" + MATRIX,
    "size and bounds": "6 3 512 498\n" + MATRIX,
    "size, name and bound": "6 3 small 512\n" + lines(BY_MACHINE),
    "size in words": "6 jobs, 3 machines\n" + lines(BY_MACHINE),
    "size in words on two lines": "machines: 3\njobs: 6\n" + lines(BY_MACHINE),
    "size as letters": "n=6 m=3\n" + MATRIX,
    "size as a product": "6x3\n" + MATRIX,
    "size under words": "jobs machines\n6 3\n" + MATRIX,
    "machines first, and says so": "machines jobs\n3 6\n" + lines(BY_MACHINE),
    "title": "Week 12, line 3\n6 3\n" + MATRIX,
    "comments": "# a, b; 1, 2\n6 3 # size\n#1 2 3\n" + MATRIX.replace("\n", " # 1, 2\n") + "#",
    "tabs": "6\t3\n" + lines(TIMES, "\t"),
    "tabs to align": "6 3\n\t" + lines(TIMES, "\t\t"),
    "tabs and comments": "6\t3\t# size\n# 1\t2\n" + lines(BY_MACHINE, "\t"),
    "commas": "6,3\n" + lines(TIMES, ","),
    "commas under a spaced size": "6 3\n" + lines(TIMES, ","),
    "commas, padded": "6,3,,,,\n" + lines(BY_MACHINE, ","),
    "numbered rows": "6 3\n" + lines([at, *row] for at, row in enumerate(TIMES, 1)),
    "pairs from 0": "6 3\n" + paired(TIMES),
    "pairs from 1": "6 3\n" + paired(TIMES, 1),
    "pairs with tabs between": "6\t3\n" + paired(TIMES).replace(" 1 ", "\t1 "),
    "pairs, one on a line": "6 3\n" + lines(np.reshape(paired(TIMES).split(), (-1, 2))),
    "or-library": or_library(car1=TIMES),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8", "\n"), ("utf-16", "\r\n"), ("ascii", "\r")]
)
def test_layouts(tmp_path, layout, encoding, end):
    content = LAYOUTS[layout].replace("\n", end).encode(encoding)
    assert read(tmp_path, content).times.tolist() == TIMES


@pytest.mark.parametrize("n", range(1, 7))
@pytest.mark.parametrize("m", range(1, 7))
def test_every_small_shape(tmp_path, n, m):
    times = np.random.default_rng([n, m]).integers(10, 99, (n, m)).tolist()
    for content, rows in [
        (f"{n} {m}\n" + lines(times), "jobs"),
        (f"{n} {m}\n" + lines(np.transpose(times)), "machines"),
        (f"{m} {n}\n" + lines(np.transpose(times)), "machines"),
        (f"{n}\n{m}\n" + lines(times), "jobs"),
        (f"{n} {m} name\n" + lines(times), "jobs"),
        (f"{n} {m}\n" + paired(times), None),
        (f"{n} {m}\n" + paired(times, 1), None),
        (taillard(times), None),
    ]:
        assert read(tmp_path, content, rows=rows).times.tolist() == times, content


def test_a_square_matrix_needs_rows(tmp_path):
    content = "3 3\n" + lines(SQUARE)
    with pytest.raises(ReadError, match=r"square.*rows='jobs'.*--rows"):
        read(tmp_path, content)
    assert read(tmp_path, content, rows="jobs").times.tolist() == SQUARE
    assert read(tmp_path, content, rows="Machines").times.T.tolist() == SQUARE


def test_taillards_seed_settles_a_square_matrix(tmp_path):
    known = pgomea.taillard(21)
    for times in (known.times, known.times.T):
        found = read(tmp_path, "20 20 479340445 2297 1911\n" + lines(times))
        assert (found, found.name) == (known, "ta021")
    with pytest.warns(ReadWarning, match="machine per row"):
        assert read(tmp_path, "3 3 12345 9 8\n" + lines(SQUARE)).times.T.tolist() == SQUARE


def test_more_machines_than_jobs_warns_at_the_callers_line(tmp_path):
    with pytest.warns(ReadWarning, match="3 jobs x 6 machines.*rows=") as caught:
        read(tmp_path, "3 6\n" + lines(BY_MACHINE))
    assert caught[0].filename.endswith("samples.py")


def test_a_first_line_that_fits_both_ways_warns(tmp_path):
    rows = [[3, 2], [5, 9], [3, 4], [5, 6]]
    with pytest.warns(ReadWarning, match="read as the size"):
        assert read(tmp_path, lines(rows, "\t")).times.tolist() == rows[1:]
    with pytest.warns(ReadWarning, match="read as times"):
        assert read(tmp_path, lines(rows, ",")).times.tolist() == rows


def test_wrapped_rows_need_rows(tmp_path):
    content = "6 3\n" + " ".join(MATRIX.split())
    with pytest.raises(ReadError, match=r"wrapped.*rows="):
        read(tmp_path, content)
    assert read(tmp_path, content, rows="jobs").times.tolist() == TIMES


def test_several_instances(tmp_path):
    content = or_library(car1=TIMES, reC05=SQUARE)
    with pytest.raises(ReadError, match=r"2 instances.*instance=.*0: car1, 1: reC05"):
        read(tmp_path, content)
    for wanted in (1, "1", "reC05", "rec05"):
        assert read(tmp_path, content, instance=wanted).times.tolist() == SQUARE
    for wanted in (2, -1, "car9"):
        with pytest.raises(ReadError, match=r"no instance.*0: car1"):
            read(tmp_path, content, instance=wanted)
    assert [found.name for found in pgomea.read_all(tmp_path / "shop")] == ["car1", "reC05"]


@pytest.mark.parametrize("layout", ["taillard", "size and bound", "size on two lines", "tabs"])
def test_instances_one_after_another(tmp_path, layout):
    assert read(tmp_path, LAYOUTS[layout] * 3, instance="shop-2").times.tolist() == TIMES
    assert len(pgomea.read_all(tmp_path / "shop")) == 3


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("6 3\n" + MATRIX + "Costs:\n1 2 3 4 5 6\n", "left out the 'Costs:' block"),
        ("6 3\n" + MATRIX + "512\n", "left out the number on line 8"),
        ("6 3\n" + MATRIX + "Total 336 318 214\n", "left out line 8"),
    ],
)
def test_what_follows_the_times_is_left_out(tmp_path, content, warning):
    with pytest.warns(ReadWarning, match=warning) as caught:
        assert read(tmp_path, content).times.tolist() == TIMES
    assert len(caught) == 1


def test_a_common_route_is_a_flowshop(tmp_path):
    found = read(tmp_path, "2 2\n1 5 0 6\n1 7 0 8\n")
    assert found == pgomea.Instance([[5, 6], [7, 8]], machines=["1", "0"])


@pytest.mark.parametrize(
    ("content", "error"),
    [
        ("2 3\n0 5 1 6 2 7\n0 1 2 2 1 3\n", "line 3, column 3.*job shop"),
        ("4 2\n0 5 1 6\n0 5 1 6\n1 5 0 6\n0 5 1 6\n", "line 4, column 1.*job shop"),
        ("2 2\n0 5 1 6\n0 1 0 2\n", "line 3, column 3.*twice.*job shop"),
        ("2 2 7 8 9 9\nTimes\n5 6\n7 8\nMachines\n1 2\n2 1\n", "job shop"),
        ("2 2\n0 5 1 6\n0 1 7 2\n", "line 3, column 3 is '7'"),
        ("6 3\n" + MATRIX.replace("11", "1l"), "line 4, column 2 is '1l'"),
        ("6 3\n" + MATRIX.replace("54", "x"), "line 2, column 1 is 'x'"),
        ("6 3\n" + MATRIX.replace("11", "-11"), "line 4, column 2.*negative"),
        ("6 3\n" + MATRIX.replace(" 11", ""), "line 4, column 3.*needs 3 numbers"),
        ("6 3\n" + MATRIX.replace(" 49\n", "\n49 "), "line 4, column 3"),
        ("6 3\n" + MATRIX + "1 2 3\n", "line 8, column 1.*more numbers"),
        ("6 3\n" + lines(TIMES[:4]), "line 5, column 4.*truncated after 4 of 6"),
        ("6 3\n" + paired(TIMES[:3]), "truncated after 3 of 6"),
        (taillard(TIMES) + HEADER, "truncated"),
        (IRIDIA[:-40], "truncated"),
        ("1000000000 5\n1 2 3 4 5\n", "too large.*10000 jobs"),
        ("1000000000 1000000000\n1 2\n3 4\n5 6\n", "too large"),
        ("1000000000,5\n1,2,3,4,5\n", "too large"),
        ("1000000000\n5\n", "too large"),
        ("0 5\n", "nothing to schedule"),
    ],
)
def test_faults_are_named_and_placed(tmp_path, content, error):
    with pytest.raises(ReadError, match=error):
        read(tmp_path, content)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_no_truncation_goes_unnoticed(tmp_path, layout):
    content = LAYOUTS[layout]
    # A cut within the last number leaves a number, which nothing can tell.
    for end in range(content.rindex("45")):
        try:
            found = read(tmp_path, content[:end])
        except (ReadError, ReadWarning):
            continue
        # "6,3" over "54,79" is a whole table too.
        assert found.times.shape == (2, 2), content[:end]
        assert {",", "\t"} & set(content)
