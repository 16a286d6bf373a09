"""Due dates, setups and counts of machines under a size line."""

import numpy as np
import pytest
from samples import BY_MACHINE, TIMES, lines, paired, read

import pgomea
from pgomea import ReadError, ReadWarning

DUE, WEIGHTS = [410, 300, 0, 520, 290, 700], [4, 1, 2, 9, 3, 3]
SETUPS = np.random.default_rng(0).integers(1, 30, (3, 6, 6)) * (1 - np.eye(6, dtype=int))
MATRIX, STACK = lines(TIMES), lines(SETUPS.reshape(-1, 6))
SSD = "SSD\n" + "".join(f"M{k}\n" + lines(table) for k, table in enumerate(SETUPS))
RELDUE = "Reldue\n" + lines([-1, d, -1, w] for d, w in zip(DUE, WEIGHTS, strict=True))
LATE = {"due": DUE, "weights": WEIGHTS}


@pytest.mark.parametrize(
    ("content", "features"),
    [
        ("6\n3\n" + lines([DUE, *TIMES], "\t"), {"due": DUE}),
        ("6\n3\n" + lines([[3, 1, 2], *TIMES], "\t"), {"parallel": [3, 1, 2]}),
        ("6\n3\n" + MATRIX + STACK, {"setups": SETUPS}),
        ("6 3\n" + lines(BY_MACHINE) + lines(SETUPS[1]), {"setups": SETUPS[1]}),
        ("6\n3\n" + lines([DUE]) + MATRIX + STACK, {"due": DUE, "setups": SETUPS}),
        ("6 3\n" + paired(TIMES) + SSD, {"setups": SETUPS}),
        ("6 3\n" + MATRIX + "Setup times:\n" + STACK, {"setups": SETUPS}),
        ("6 3\n" + paired(TIMES, 1) + RELDUE + "LB 2751\n", LATE),
        ("6 3\n" + paired(TIMES) + SSD + RELDUE, LATE | {"setups": SETUPS}),
        ("6 3\n" + paired(TIMES) + RELDUE + SSD, LATE | {"setups": SETUPS}),
        ("6 3\n" + MATRIX + "Reldue\n" + "7 -1 -1 -1\n" * 6, {"release": [7] * 6}),
        ("6 3\n" + MATRIX + f"Due dates:\n{lines([DUE])}Weights\n{lines(zip(WEIGHTS))}", LATE),
    ],
)
def test_layouts(tmp_path, content, features):
    assert read(tmp_path, content) == pgomea.Instance(TIMES, **features)


def test_setups_follow_their_machines_along_the_route(tmp_path):
    found = read(tmp_path, "2 2\n1 5 0 6\n1 7 0 8\nSSD\nM0\n0 1\n2 0\nM1\n0 3\n4 0\n")
    assert found.setups.tolist() == [[[0, 3], [4, 0]], [[0, 1], [2, 0]]]


def test_the_values_tell_a_square_shops_first_line(tmp_path):
    for first, name in (([400, 2, 310], "due"), ([2, 3, 1], "parallel")):
        found = read(tmp_path, "3\n3\n" + lines([first, *TIMES[:3]]))
        assert found == pgomea.Instance(TIMES[:3], **{name: first})


def test_weights_for_earliness_are_left_out_aloud(tmp_path):
    with pytest.warns(ReadWarning, match="third column from line 9"):
        assert read(tmp_path, "6 3\n" + MATRIX + "Reldue\n" + "-1 9 2 3\n" * 6).weights[0] == 3


@pytest.mark.parametrize(
    ("content", "error"),
    [
        ("3\n3\n" + lines(TIMES[:4]), "line 3 is one line more.*due or release.*or count"),
        ("6\n3\n" + lines([TIMES[0], *TIMES]), "line 3 is one line more.*is count or available"),
        ("6 3\n" + lines([DUE, *TIMES]), "line 2 is one line more.*is due or release or weight$"),
        ("6 3\n" + MATRIX + SSD.replace("M1", "M2"), "line 16 is 'M2', where M1 belongs"),
        ("6 3\n" + MATRIX + SSD[: SSD.index("M2")], "truncated before the setups of M2"),
        ("6 3\n" + MATRIX + RELDUE * 2, "line 15 gives due for the second time"),
        ("6 3\n" + MATRIX + "Reldue\n" + "-2 9 -1 3\n" * 6, "release is -2 for job 0"),
    ],
)
def test_faults_and_doubts(tmp_path, content, error):
    with pytest.raises(ReadError, match=error):
        read(tmp_path, content)
