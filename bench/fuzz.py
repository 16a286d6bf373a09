"""Coverage-guided fuzzing of the readers. Anything but an instance or a ReadError is a finding.

python bench/fuzz.py CORPUS_FOLDER -max_total_time=600, or `make fuzz`. It needs atheris.
"""

import contextlib
import io
import pkgutil
import random
import re
import sys
import tempfile
import warnings
import zipfile
from importlib import import_module
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["pgomea.files", "pgomea.flowshop"]):
    import pgomea
    from pgomea import cli, files

    for module in pkgutil.walk_packages(files.__path__, "pgomea.files."):
        import_module(module.name)

TESTS = Path(__file__).parents[1] / "tests"
# An input is a byte that chooses the options, and then files. Those of a workbook are unpacked,
# since a checksum would otherwise reject nearly every mutation.
NEXT_FILE, NEXT_PART = b"\n<next file>\n", b"\n<next part>\n"
CELLS = [
    *(b"", b"-", b"0", b"1.250", b"1e308", b"26:30", b"#N/A", b"03/04/2027", b"0001-01-01"),
    *(b"9999-12-31 23:59", b"Total", b"Due (days)", b"Setup", b"Qty", b"Machines", b"Machine"),
    *(b"Step", b"Product", b"From/To", b"Start", b"Family", b"Available from", b"Weight"),
    *(b"Stage", b"Speed", b"80%", b"Hours", b"Mon-Fri 6-22", b"Can pause", b"no", b"Wait", b"*"),
    *(b"From", b"Until", b"Overtime", b"Date", b"2027-01-05 09:00", b"09:00", b"45 min", b"Line"),
    *(b"Saw (1 of 2)", b"pcs/h", b"Base quantity", b"Status", b"Closed", b"Priority", b"Count"),
]
# After this first byte, the files are a previous plan of LINE and its progress.
AGAIN, LINE = b"\xff", pgomea.read(TESTS / "stored" / "line-4.json")
PROGRESS = b"Job,Machine,Start,End,Left,Status\nA,Old,2027-03-04 06:00,2027-03-04 09:00,,done\n"
PROGRESS += b"C,New,,,90 min,running\nB,Paint,,,,waiting\n"
OPTIONS = [
    {},
    {"start": "2027-01-04 08:00", "hours": "Mon-Fri 08:00-16:00", "unit": "hours"},
    {"start": "2027-01-04", "per_piece": True},
    {"rows": "machines"},
    {"rows": "jobs", "unit": "days"},
    {"columns": [1]},
    {"roles": {"column 2": "due"}, "start": "2027-01-04"},
    {"roles": {"column 1": "name", "column 2": "machine", "column 3": "time"}},
    {"roles": {"column 3": "parallel", "line 3": "count"}},
    {"leave_out": {"column 2": ["0", "Door"]}, "day_first": True, "start": "2027-01-04"},
    {"priorities": {"High": 3, "Medium": 2, "Low": 1}},
    {"roles": {"column 2": "stage"}},
]


def unpacked(data: bytes) -> bytes:
    if not data.startswith(b"PK"):
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [name for name in archive.namelist() if "theme" not in name and "Props" not in name]
        return NEXT_PART.join(name.encode() + b"\n" + archive.read(name) for name in names)


def packed(data: bytes) -> bytes:
    if NEXT_PART not in data:
        return data
    pairs = (part.partition(b"\n")[::2] for part in data.split(NEXT_PART))
    parts = {re.sub(rb"[^!-~]", b"_", name[:100]).decode() or "_": part for name, part in pairs}
    result = io.BytesIO()
    with zipfile.ZipFile(result, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return result.getvalue()


def samples(folder: Path) -> list[bytes]:
    planner = sorted((TESTS / "files" / "planner").iterdir())
    groups = [sorted(path.iterdir()) if path.is_dir() else [path] for path in planner]
    sys.path += [str(TESTS), str(TESTS / "files")]
    exports = import_module("test_read_companies")
    groups += [exports.paths_of(names) for names, *_ in exports.READ + exports.REFUSED]
    groups += [[path] for path in TESTS.glob("files/planner/exports/*.xlsx")]
    others = [*TESTS.glob("stored/*.csv"), *TESTS.glob("stored/*.json"), TESTS / "files/shop.xls"]
    cli.main(["template", str(folder / "template.xlsx")])
    pgomea.write(pgomea.read(folder / "template.xlsx"), folder / "shop.json")
    for suffix in ("txt", "pairs", "csv"):
        pgomea.write(pgomea.generate(4, 3, seed=1), folder / f"shop.{suffix}")
    groups += [[path] for path in (*others, *folder.iterdir())]
    found = [NEXT_FILE.join(unpacked(path.read_bytes()) for path in group) for group in groups]
    blocks, books = import_module("test_read_blocks"), import_module("test_workbooks")
    found.append(f"6 3\n{blocks.MATRIX}{blocks.SSD}{blocks.RELDUE}".encode())
    table = books.ods_row("Job", "Cut") + books.ods_row(
        "A", 'office:value-type="float" office:value="5"'
    )
    return [*found, unpacked(books.ods(table)) + NEXT_PART + b"mimetype"]


def mutated(data: bytes, most: int, seed: int) -> bytes:
    """Half of the time a whole cell changes, which bytes alone would rarely do."""
    rng, cells = random.Random(seed), re.split(rb"([,\n])", data[1:])
    if rng.random() < 0.5:
        return atheris.Mutate(data, most)
    cells[rng.randrange(0, len(cells), 2)] = rng.choice(rng.choice([CELLS, cells[::2]]))
    return (data[:1] + b"".join(cells))[:most]


def plan_again(previous: Path, actuals: Path | None = None) -> None:
    """A plan that does not fit the shop is a ValueError."""
    with warnings.catch_warnings(), contextlib.suppress(ValueError):
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", UserWarning)
        pgomea.plan(LINE, previous=previous, now=6, freeze=3, actuals=actuals, max_evaluations=1)


def plans(folder: Path) -> list[bytes]:
    schedule = pgomea.plan(
        LINE, previous=pgomea.Schedule(LINE, range(3)), now=2, max_evaluations=1
    ).schedule
    for suffix in ("json", "csv", "xlsx"):
        schedule.write(folder / f"plan.{suffix}")
    return [unpacked(path.read_bytes()) + NEXT_FILE + PROGRESS for path in folder.glob("plan.*")]


def read(data: bytes, folder: Path) -> None:
    paths = []
    for at, content in enumerate(data[1:].split(NEXT_FILE)[:6]):
        paths.append(folder / f"table{at}")
        paths[-1].write_bytes(packed(content))
    if data[:1] == AGAIN:
        return plan_again(*paths[:2])
    with warnings.catch_warnings(), contextlib.suppress(pgomea.ReadError):
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", pgomea.ReadWarning)
        shops = pgomea.read_all(paths, **OPTIONS[sum(data[:1]) % len(OPTIONS)])
        assert all(isinstance(shop, pgomea.Instance) for shop in shops)


def main() -> None:
    corpus = Path(sys.argv[1])
    corpus.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        for at, sample in enumerate(samples(Path(name))):
            for option in range(3):
                (corpus / f"sample-{at}-{option}").write_bytes(bytes([option]) + sample)
        for at, sample in enumerate(plans(Path(name))):
            (corpus / f"plan-{at}").write_bytes(AGAIN + sample)
        limits = ["-max_len=30000", "-timeout=20", f"-artifact_prefix={corpus.parent}/"]
        atheris.Setup(
            [*sys.argv, *limits], lambda data: read(data, Path(name)), custom_mutator=mutated
        )
        atheris.Fuzz()


if __name__ == "__main__":
    main()
