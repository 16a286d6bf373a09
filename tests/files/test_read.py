"""What holds for every layout: sources, JSON, limits, and damage."""

import contextlib
import io
import json
import random
import subprocess
import sys
import warnings
import zipfile

import pytest
from samples import NAMED, TABLE, TIMES, lines, or_library, paired, read, taillard, workbook

import pgomea
from pgomea import ReadError, ReadWarning

OWN = {"format": "pgomea-instance", "version": 1, "times": TIMES}


def test_solve_and_evaluate_take_paths(tmp_path):
    read(tmp_path, lines(TABLE, ","), "shop.csv")
    for path in (tmp_path / "shop.csv", str(tmp_path / "shop.csv")):
        assert pgomea.evaluate(path, range(6)) == pgomea.evaluate(TIMES, range(6))
        assert pgomea.solve(path, max_evaluations=10).instance == NAMED


def test_a_benchmark_comes_before_a_file_of_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    read(tmp_path, lines(TIMES), "ta001")
    with pytest.warns(ReadWarning, match=r"\./ta001"):
        assert pgomea.best_known("ta001", "cmax") == 1278
    assert pgomea.best_known("./ta001", "cmax") is None


@pytest.mark.parametrize("error", [ValueError, FileNotFoundError])
@pytest.mark.parametrize(("name", "cause"), [("ta121", "ta001 to ta120"), ("a.csv", "no such")])
def test_missing_sources(error, name, cause):
    with pytest.raises(error, match=f"{name}.*{cause}"):
        pgomea.lower_bound(name)


def test_standard_input(monkeypatch):
    for stream in (io.TextIOWrapper(io.BytesIO(workbook(S=TABLE))), io.StringIO(lines(TABLE, ","))):
        monkeypatch.setattr(sys, "stdin", stream)
        assert pgomea.read("-") == NAMED


def test_json(tmp_path):
    for found in (TIMES, OWN):
        assert read(tmp_path, json.dumps(found, indent=1)).times.tolist() == TIMES
    assert read(tmp_path, "[[1, 2, 3]]", rows="machines").times.tolist() == [[1], [2], [3]]
    with pytest.warns(ReadWarning, match="left out the field 'due'"):
        read(tmp_path, json.dumps(OWN | {"due": [1]}))


@pytest.mark.parametrize(
    ("content", "error"),
    [
        ("[[1, 2],\n [3, true]]", r"line 2, column 6 \(row 2, entry 2\) is True"),
        ('[[1, "2"]]', "line 1, column 6"),
        ("[[1, NaN]]", "finite"),
        ("[[1, 2],\n [3]]", r"line 2, column 2 \(row 2\) has 1 times"),
        ("[[1, 2],\n [3", "line 2, column 4.*truncated"),
        ("[1, 2]", "list of rows"),
        ("[" * 100_000 + "]" * 100_000, "nested too deeply"),
        ("[" * 50 + "1" + "]" * 50, "nested too deeply"),
        (f"[[{10**400}, 0.5]]", "overflow"),
        (json.dumps(OWN | {"version": 9}), "version 9.*upgrade pgomea"),
        (json.dumps(OWN | {"version": "1"}), "whole number"),
        (json.dumps(OWN | {"jobs": ["a"]}), "1 labels"),
        ('{"data": [[1]]}', "unknown object"),
        ('{"times": [[1]], "times": [[2]]}', "twice"),
        ('2 1\n0 5\n0 6\n# pgomea-labels {"version": 2}', "upgrade pgomea"),
        ('# pgomea-table {"version": 9}\njob,0\n0,5\n', "upgrade pgomea"),
        ("", "empty"),
        ('Job,A\nDesk,4\n"Door,5\n', "line 3.*never closed"),
        (b"\xd0\xcf\x11\xe0\xa1", "save it as plain xlsx"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor xlsx"),
        ("1,2\n3,4\n".encode("utf-16")[:-1], "truncated"),
        ("1,2\n" * 10_200, "too large"),
        ("\n" * 1_000_001, "1000000 lines"),
        ("1 " * 2_000_001, "characters in a line"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusals(tmp_path, content, error):
    with pytest.raises(ReadError, match=f"shop: .*{error}"):
        read(tmp_path, content)


def test_an_oversized_file(tmp_path):
    with open(tmp_path / "large", "wb") as file:
        file.truncate(2**26 + 1)
    with pytest.raises(ReadError, match="64 MiB"):
        pgomea.read(tmp_path / "large")


@pytest.mark.parametrize(
    ("how", "error", "cause"),
    [
        ({"rows": "job"}, ValueError, "jobs, machines"),
        ({"rows": "machines"}, ReadError, "a job per row"),
        ({"instance": 1.5}, ValueError, "whole"),
        ({"sheet": 0}, ReadError, "xlsx"),
        ({"columns": "Cut"}, TypeError, "list"),
        ({"columns": [0]}, ReadError, "for tables"),
        ({"encoding": "klingon"}, ReadError, "unknown encoding"),
    ],
)
def test_wrong_arguments(tmp_path, how, error, cause):
    with pytest.raises(error, match=cause):
        read(tmp_path, "6 3\n" + paired(TIMES), **how)


def test_importing_loads_no_reader():
    heavy = "{'csv', 'json', 'openpyxl', 'matplotlib', 'scipy', 'pgomea.files.layout'}"
    code = "import sys, numpy; old = set(sys.modules); import pgomea; "
    code += f"print({heavy} & set(sys.modules) - old)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


SEEDS = {
    "taillard": taillard(TIMES) * 2,
    "matrix": "6\n3\n" + lines(TIMES),
    "or-library": or_library(a=TIMES, b=TIMES),
    "iridia": "6 3\n" + paired(TIMES, 1) + "Reldue\n" + "-1 9 -1 4\n" * 6,
    "labels": '2 1\n0 5\n0 6\n# pgomea-labels {"version": 1, "jobs": ["a", "b"]}',
    "exact": '# pgomea-table {"version": 1, "jobs": true}\n"job",0\n"Total",5\n',
    "csv": "Plan\n" + lines([*TABLE, ["Total", 1, 2, 3]], ","),
    "bare": lines(TIMES, ";"),
    "small": "Job\t1\t2\n1\t3,5\t4\n",
    "spaced": lines(TABLE),
    "json": json.dumps(OWN | {"jobs": list("abcdef")}),
}
SCRAPS = [
    *(bytes([byte]) for byte in b"0129 \t\r\n,;|.#\"'-e[]{}:\0\xff\xe9\x0c"),
    *(b"9" * 25, b"9" * 5000, b"1e308", b"Total", b"Job", b"Machines\n", b"null", b"1.000"),
    *map(str.encode, ("²", "٣", "\xa0", "\ufeff", "\u2028")),
]


def mutated(data, rng):
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 0, 1, 1, 3, 20, len(data)])
        elsewhere = data[rng.randrange(len(data) + 1) :][: rng.randrange(30)]
        data = data[:start] + rng.choice([b"", elsewhere, *rng.sample(SCRAPS, 2)]) + data[end:]
    return data


def outcome(path, data, rows=None):
    """Any other exception or warning fails the test."""
    path.write_bytes(data)
    with warnings.catch_warnings(), contextlib.suppress(ReadError):
        warnings.simplefilter("ignore", ReadWarning)
        return type(pgomea.read_all(path, rows)[0])
    return ReadError


@pytest.mark.parametrize("name", SEEDS)
def test_mutated_text_gives_an_instance_or_our_error(tmp_path, name):
    rng, data = random.Random(name), SEEDS[name].encode()
    outcomes = {
        outcome(tmp_path / "shop", mutated(data, rng), rng.choice([None, "jobs", "machines"]))
        for _ in range(250)
    }
    assert outcomes == {pgomea.Instance, ReadError}


def test_mutated_workbooks_give_an_instance_or_our_error(tmp_path):
    rng, data, outcomes = random.Random(0), workbook(Plan=TABLE), set()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for _ in range(100):
        victim, repacked = rng.choice([*parts, *["xl/worksheets/sheet1.xml"] * 9]), io.BytesIO()
        with zipfile.ZipFile(repacked, "w") as archive:
            for name, part in parts.items():
                archive.writestr(name, mutated(part, rng) if name == victim else part)
        outcomes.add(outcome(tmp_path / "shop", repacked.getvalue()))
        outcomes.add(outcome(tmp_path / "shop", mutated(data, rng)))
    assert outcomes == {pgomea.Instance, ReadError}
