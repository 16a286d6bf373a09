"""The manual's examples run, its links lead somewhere, and its reference is complete."""

import importlib
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from samples import TABLE, TIMES, or_library, workbook

from pgomea.cli import main
from pgomea.flowshop.criteria import MEASURES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("pgomea ")]


def with_any(find):
    return pytest.mark.parametrize("page", list(filter(find, PAGES)), ids=lambda page: page.stem)


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    shutil.copytree(ROOT / "docs", "docs")
    shutil.copytree(ROOT / "docs" / "planning", ".", dirs_exist_ok=True)
    Path("shop.xlsx").write_bytes(workbook(Plan=TABLE))
    Path("flowshop1.txt").write_text(or_library(car1=TIMES, car2=TIMES))


@with_any(lambda page: blocks(page, "python"))
def test_python_examples(page):
    Path("example.py").write_text("\n".join(blocks(page, "python")), "utf-8")
    output = subprocess.run([sys.executable, "example.py"], capture_output=True, text=True)
    assert output.returncode == 0, output.stderr


@with_any(commands)
def test_commands(page):
    Path("study.toml").write_text("".join(blocks(page, "toml")), "utf-8")
    if ["template", "shop.xlsx"] in commands(page):
        Path("shop.xlsx").unlink()
        Path("shop.toml").unlink()
    assert {main(arguments) for arguments in commands(page)} == {0}


def test_a_shown_session_is_what_the_command_prints(capsys):
    [session] = blocks(ROOT / "docs" / "cli.md", "console")
    command, *shown = session.replace("\\\n", "").splitlines()
    assert main(shlex.split(command)[2:]) == 0
    # Several orders are optimal, and the effort to find one is no promise.
    steady = re.compile(r"(?m)(?<=^order:).*|(?<=^jobs:).*|, after .*").sub
    assert steady("", capsys.readouterr().out.strip()) == steady("", "\n".join(shown))


def test_the_walk_through_shows_what_is_printed(capsys):
    page = ROOT / "docs" / "planning.md"
    assert blocks(page, "toml") == [Path("shop.toml").read_text("utf-8")]
    for session in blocks(page, "console"):
        command, *shown = session.replace("\\\n", "").splitlines()
        assert main(shlex.split(command)[2:]) == 0
        assert set(shown) - set(capsys.readouterr().out.splitlines()) == {"..."}


@with_any(lambda page: True)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings]


def test_the_index_lists_every_page():
    listed = re.findall(r"^\| \[.*?\]\((.*?)\)", (ROOT / "docs/index.md").read_text("utf-8"), re.M)
    assert sorted([*listed, "index.md", "README.md"]) == sorted(page.name for page in PAGES)


@pytest.mark.parametrize("name", ["pgomea", "heuristics", "kernels", "plot", "experiments"])
def test_the_reference_has_every_public_name(name):
    module = importlib.import_module(name if name == "pgomea" else f"pgomea.{name}")
    page = (ROOT / "docs" / "reference" / f"{name}.rst").read_text("utf-8")
    entries = re.findall(r"^\.\. auto(?:class|exception|function):: (\w+)", page, re.M)
    assert sorted(entries) == sorted({*module.__all__} - {"__version__", "heuristics"})
    assert all(getattr(module, entry).__doc__ for entry in entries)


def test_every_criterion_has_a_picture():
    page = (ROOT / "docs" / "shops.md").read_text("utf-8")
    assert [x.name for x in MEASURES if f"(shops/{x.name}.png)" not in page] == []
