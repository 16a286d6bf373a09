import json
import pickle
from itertools import permutations

import numpy as np
import pytest
from real_lines import EXAMPLE, random_line
from shops import CRITERIA, random_shop

import pgomea
from pgomea.cli import main

LINE = pgomea.generate(25, 4, seed=3, parallel=2, setups=40, families=4, due=0.5, unlike=0.2)
both = pytest.mark.parametrize("dated", [False, True], ids=["undated", "dated"])


@pytest.mark.parametrize(("criterion", "best"), [("cmax", 23), ("tft", 67), ("tardiness", 8)])
def test_the_example(criterion, best):
    result = pgomea.plan(pgomea.Instance(**EXAMPLE), criterion, max_evaluations=50_000, seed=1)
    assert result.value == best
    assert not hasattr(result, "order")


@both
@pytest.mark.parametrize("seed", range(22))
def test_the_checker_accepts_every_plan(seed, dated):
    line, criterion = random_line(1 + seed, 1 + seed % 5, seed, dated), CRITERIA[seed % 11]
    result = pgomea.plan(line.instance(), criterion, max_evaluations=20_000, seed=seed)
    assert line.check(result.schedule, criterion) == result.value >= result.lower_bound
    assert pgomea.evaluate(result.instance, result.schedule, criterion) == result.value
    assert result.history[-1].value == result.value


@both
@pytest.mark.parametrize("seed", range(22))
def test_tiny_lines_agree_with_enumeration(seed, dated):
    n, m = [(3, 3), (4, 2)][seed % 2]
    line, criterion = random_line(n, m, seed, dated, most_units=2), CRITERIA[seed % 11]
    result = pgomea.plan(line.instance(), criterion, max_evaluations=400_000, seed=1)
    assert result.lower_bound <= line.optimum(criterion) == result.value


def test_the_best_order_is_not_called_optimal_where_sequences_beat_it():
    shop = pgomea.Instance([[1, 4, 4, 1], [4, 1, 1, 4]])
    assert pgomea.solve(shop, "cmax").value == 14
    result = pgomea.plan(shop, "cmax", max_evaluations=20_000, seed=1)
    assert result.lower_bound <= result.value == 12


@pytest.mark.parametrize("flow", ["blocking", "no-wait"])
def test_without_buffers_all_machines_keep_one_order(flow):
    shop = random_shop(6, 3, flow, "families")
    result = pgomea.plan(shop, "tardiness", max_evaluations=200_000, seed=1)
    assert result.value == pgomea.evaluate(shop, list(permutations(range(6))), "tardiness").min()
    assert result.schedule.sequences == result.schedule.sequences[:1] * 3


@pytest.mark.parametrize("flow", ["buffered", "blocking"])
def test_without_a_late_job_it_still_lets_jobs_end_sooner(flow):
    shop = pgomea.generate(12, 3, seed=1, flow=flow).replace(due=[10**5] * 12)
    result = pgomea.plan(shop, "tardiness", max_evaluations=10**6, seed=1)
    assert (result.value, result.stop_reason) == (0, "optimal")
    assert result.schedule.flowtime < 1.03 * pgomea.solve(shop, max_evaluations=10**5).value


def test_it_beats_lists_on_a_line_with_families():
    limits = {"max_evaluations": 300_000, "seed": 1}
    result = pgomea.plan(LINE, "tardiness", **limits)
    assert result.value < pgomea.solve(LINE, "tardiness", **limits).value
    assert result.history[-1].component == "sequences"


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("most", [1, 17, 500, 30_000])
def test_it_keeps_to_its_evaluations(most, workers):
    result = pgomea.plan(LINE, max_evaluations=most, workers=workers, seed=1)
    assert (result.evaluations, result.stop_reason) == (most, "max_evaluations")
    assert pgomea.evaluate(LINE, result.schedule) == result.value


@pytest.mark.parametrize("workers", [1, 2])
def test_a_seed_fixes_the_plan(workers):
    first, second, other = (
        pgomea.plan(LINE, max_evaluations=50_000, workers=workers, seed=x) for x in (1, 1, 2)
    )
    assert first.schedule.sequences == second.schedule.sequences != other.schedule.sequences


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"time_limit": 0.05}, {"max_stall": 5000}])
def test_other_limits(limit):
    result = pgomea.plan(LINE, seed=1, **limit)
    assert result.stop_reason in limit
    assert pgomea.evaluate(LINE, result.schedule) == result.value


def test_a_target_stops_it():
    target = pgomea.plan(LINE, max_evaluations=20_000, seed=1).value
    result = pgomea.plan(LINE, target=target, time_limit=60, seed=1)
    assert (result.stop_reason, result.value <= target) == ("target", True)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("calls", [1, 6])
def test_a_callback_sees_whole_plans_and_ctrl_c_keeps_the_best(workers, calls):
    seen = []

    def watch(result):
        assert pgomea.evaluate(LINE, result.schedule) == result.value
        seen.append(result.value)
        return len(seen) == calls

    def interrupt(result):
        if watch(result):
            raise KeyboardInterrupt

    assert (
        pgomea.plan(LINE, time_limit=9, workers=workers, callback=watch).stop_reason == "callback"
    )
    seen.clear()
    with pytest.raises(KeyboardInterrupt) as caught:
        pgomea.plan(LINE, time_limit=9, workers=workers, callback=interrupt)
    assert pgomea.evaluate(LINE, caught.value.result.schedule) == caught.value.result.value
    assert caught.value.result.value <= min(seen)


def test_a_result_can_be_pickled():
    result = pgomea.plan(LINE, max_evaluations=5000, seed=1)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.value, copy.history, copy.instance) == (result.value, result.history, LINE)
    assert np.array_equal(copy.schedule.start, result.schedule.start)


def test_the_command(tmp_path, capsys):
    shop = pgomea.Instance(**EXAMPLE, machines=["Cut", "Oil"], unit_names=[["Old", "N/w"], None])
    pgomea.write(shop, tmp_path / "line.json")
    command = ["plan", str(tmp_path / "line.json"), "--criterion=cmax", "--max-evaluations=1e5"]
    files = ["-o", str(tmp_path / "plan.xlsx"), "--gantt", str(tmp_path / "plan.svg")]
    assert main([*command, *files]) == 0
    assert "sequence: Cut (Old): " in capsys.readouterr().out
    assert "Not working" in (tmp_path / "plan.svg").read_text(encoding="utf-8")
    assert main([*command, "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["version"], facts["order"], facts["value"]) == (4, None, 23)
    assert pgomea.Schedule.from_sequences(shop, facts["sequences"]).makespan == 23
