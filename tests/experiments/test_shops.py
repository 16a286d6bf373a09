"""Studies of shops that have features."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

import pgomea
from pgomea.experiments import Budget, Report, Study, read_study, run
from pgomea.experiments.identity import fingerprint, identify

TIMES = [[5, 3], [4, 6], [2, 7]]


def test_every_feature_changes_the_fingerprint_and_the_identity():
    features = [{name: [1, 0, 1]} for name in ("due", "release", "weights", "families")]
    features += [{"available": [1, 2]}, {"parallel": [1, 2]}, {"first_setups": [1, 0, 1]}, {}]
    features += [{"flow": "blocking"}, {"flow": "no-wait"}, {"due": [1, 0, None]}]
    features += [{"setups": [[1] * 3] * 3}, {"skips": [[0, 1]] * 3}]
    features += [{"lags": [1, 0]}, {"downtime": [(0, 0, 1, 2)]}, {"downtime": [(1, 0, 1, 2)]}]
    features += [{"unbroken": [True, False]}, {"available": [[0, 1], 0]}]
    features += [{"families": [[0, 1], [1, 0], [0, 0]]}]
    shops = [pgomea.Instance(TIMES, **keywords) for keywords in features]
    assert len(set(map(fingerprint, shops))) == len(shops)
    assert len({identify(partial(pgomea.evaluate, shop), []) for shop in shops}) == len(shops)


def test_a_study_file_takes_features_flows_and_sums(tmp_path):
    (tmp_path / "study.toml").write_text("""
        instances = [
            { generate = "taillard", size = "6x2", count = 1, due = [0.4, 0.2], setups = 9 },
            { generate = "taillard", size = "6x2", count = 1, due = 0.4, flow = "buffered" },
        ]
        flow = ["blocking", "no-wait"]
        criterion = [{ tardiness = 10, cmax = 1 }, "tardy-jobs", "cmax + 10*tardiness"]
        methods = "gomea"
        budget.evaluations = 50
    """)
    study = read_study(tmp_path / "study.toml")
    assert study._criteria == ["cmax+10*tardiness", "tardy-jobs"]
    assert [case.group for case in study._cases] == [
        "uniform due=[0.4, 0.2] setups=9 6x2 blocking",
        "uniform due=[0.4, 0.2] setups=9 6x2 no-wait",
        "uniform due=0.4 6x2",
    ]
    wanted = pgomea.generate(6, 2, seed=1, due=(0.4, 0.2), setups=9, flow="no-wait")
    assert study._cases[1].instance == wanted
    with pytest.raises(ValueError, match=r"ta001.*needs due dates"):
        Study("ta001", "gomea", Budget(evaluations=1), criterion="tardiness")


def test_a_study_runs_on_real_lines(tmp_path):
    line = {"parallel": 2, "unlike": 0.2, "lags": 9, "downtime": 0.2}
    instances = {"generate": "taillard", "size": "6x2", "count": 1, **line}
    study = Study(instances, "ig", Budget(evaluations=50))
    assert study._cases[0].instance == pgomea.generate(6, 2, seed=1, **line)
    assert run(study, tmp_path / "runs.db", processes=1).failed == 0


def test_no_percent_is_given_above_a_reference_of_zero(tmp_path):
    dues = {"met": [99] * 3, "missed": [18, 15, 9], "late": [0, 0, 0]}
    shops = [pgomea.Instance(TIMES, name, due=due) for name, due in dues.items()]
    method = {"given": pgomea.Construct(lambda _: [0, 1, 2])}
    study = Study(shops, method, Budget(evaluations=1), criterion={"tardiness": 2}, seeds=1)
    with ThreadPoolExecutor(1) as executor:
        run(study, tmp_path / "runs.db", executor=executor)
    (tmp_path / "best.csv").write_text("name,2 * tardiness\nmet,0\nmissed,0\nlate,80\n")
    report = Report(tmp_path / "runs.db", reference=tmp_path / "best.csv")
    with pytest.warns(UserWarning, match=r"'missed'.*left out.*'excess'"):
        assert "| due 3x2 (2 of 3 instances) | 6.250 |" in report.table()
    assert "| missed | 26.00 |" in report.table("excess")
