import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import pgomea
from pgomea import Instance


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ([], "empty"),
        ([[]], "empty"),
        (np.empty((0, 3)), "empty"),
        ([1, 2], "2-D"),
        (np.ones((2, 2, 2, 2)), "give a number"),
        ([[[[1]]]], "give a number"),
        ([[1, 2], [3]], "ragged: job 1 has 1 times"),
        ([[1, -2]], "job 0 on machine 1 is negative"),
        ([[1], [np.nan]], "job 1 on machine 0 is NaN"),
        ([[np.inf]], "infinite"),
        ([[1, "2"]], "machine 1 is '2', which is not a number"),
        ([[1, None]], "None, which is not a number"),
        ([[True]], "not a number"),
        ([[1j]], "not a number"),
        ([[1, 2**63]], "overflow"),
        ([[1, 2**70]], "overflow"),
        ([[1e308, 1e308]], "overflow"),
        (np.ma.masked_equal([[1, 2]], 2), "masked"),
        (pd.DataFrame({"job": ["a"], "time": [1]}), "'a', which is not a number.*set_index"),
        ({"a": [1]}, "table"),
        (None, "table"),
        (np.broadcast_to(1, (10**9, 10**3)), "limit is 10000 jobs and 1000 machines"),
        ([range(10**9)], "too large"),
        ([[1], range(10**9)], "ragged"),
        ([[range(20_000), 1]], "lists 20000 times"),
    ],
)
def test_bad_times_are_named(times, message):
    with pytest.raises((ValueError, TypeError), match=message):
        Instance(times)


def test_times_are_a_private_constant():
    given = np.array([[1, 2]])
    instance = Instance(given)
    given[0, 0] = 9
    assert instance.times.tolist() == [[1, 2]]
    with pytest.raises(ValueError, match="read-only"):
        instance.times[0, 0] = 9


def test_whole_times_become_integers():
    assert Instance([[1.0, 2.0]]).times.dtype == np.int64
    assert Instance([[1, Decimal("2.5")]]).times.tolist() == [[1.0, 2.5]]
    assert Instance([[1, 2**60 + 1]]).times[0, 1] == 2**60 + 1


def test_labels():
    frame = pd.DataFrame([[1, 2]], index=["door"], columns=["saw", "paint"])
    assert (Instance(frame).jobs, Instance(frame).machines) == (("door",), ("saw", "paint"))
    assert Instance(pd.DataFrame([[1, 2]])).jobs is None
    with pytest.raises(ValueError, match="2 labels, but the times have 1 jobs"):
        Instance([[1, 2]], jobs=["a", "b"])


def test_pickling():
    instance = Instance([[1.5, 2]], name="shop", jobs=["door"])
    copy = pickle.loads(pickle.dumps(instance))
    assert (copy, copy.name, hash(copy)) == (instance, "shop", hash(instance))


def test_taillard_instances():
    assert pgomea.taillard(1).times[:4, 0].tolist() == [54, 83, 15, 71]
    assert pgomea.taillard("TA051") == pgomea.taillard(51)
    assert pgomea.taillard(120).times.shape == (500, 20)
    optimal = [2, 16, 8, 14, 5, 10, 3, 4, 17, 18, 13, 9, 6, 15, 7, 0, 1, 12, 19, 11]
    assert pgomea.evaluate("ta001", optimal, "cmax") == 1278
    for wrong in (0, 121, "ta121", "tb001", 1.5):
        with pytest.raises(ValueError, match=r"120|whole"):
            pgomea.taillard(wrong)


def test_best_known_goes_by_the_times():
    times = pgomea.taillard(51).times
    assert pgomea.best_known(times, "tft") == 125831
    assert pgomea.best_known(Instance(times + 1, name="ta051"), "tft") is None


def test_the_best_known_makespans_of_100_jobs_on_20_machines():
    known = [pgomea.best_known(pgomea.taillard(number), "cmax") for number in range(81, 91)]
    assert known == [6171, 6183, 6252, 6254, 6277, 6329, 6221, 6357, 6246, 6404]


def test_no_bound_exceeds_a_best_known_value():
    for instance in map(pgomea.taillard, range(1, 121)):
        for criterion in ("tft", "cmax"):
            assert pgomea.lower_bound(instance, criterion) <= pgomea.best_known(instance, criterion)


@pytest.mark.parametrize("name", ["Job", "Total", "Due date"])
def test_a_frames_column_that_is_no_machine_warns(name):
    frame = pd.DataFrame({name: [101, 102], "Saw": [1, 2]})
    with pytest.warns(UserWarning, match=f"'{name}' was taken as a machine.*set_index"):
        assert Instance(frame).n_machines == 2
    assert Instance(frame, machines=frame.columns).machines == (name, "Saw")
