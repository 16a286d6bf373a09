"""Measure every table of docs/benchmarks.md, and write it into that page.

python bench/all_tables.py [--data FOLDER]

The page names the commands itself, in comments around their tables. Each output is kept in
build/bench, under the processor and the package's sources, so a second run measures only what is
missing. Delete an output to measure it again.
"""

import argparse
import datetime
import hashlib
import os
import platform
import re
import shlex
import subprocess
import sys
import time
from importlib.metadata import version
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "benchmarks.md"
BLOCK = re.compile(r"^<!-- (.+) -->\n(?s:.*?)^<!-- end -->$", re.M)
SOURCES = {".py", ".pyx", ".pxd", ".pxi", ".h"}
PACKAGES = ["pgomea", "numpy", "pyjobshop", "ortools", "pymoo"]


def processor() -> str:
    """With the family and model, since a virtual machine's name for it may say little."""
    if not (path := Path("/proc/cpuinfo")).exists():
        return platform.processor() or platform.machine()
    fields = dict(re.findall(r"^(.*?)\s*: (.*)$", path.read_text(), re.M))
    name = fields.get("model name", platform.machine())
    if "cpu family" in fields:
        name += f" (family {fields['cpu family']}, model {fields['model']})"
    return name


def machine(outputs: Path) -> str:
    from pgomea.simd import dispatch

    compiler = subprocess.check_output([os.environ.get("CXX", "g++"), "--version"], text=True)
    times = [path.stat().st_mtime for path in outputs.glob("*.md")] or [time.time()]
    facts = {
        "Processor": f"{processor()}, {os.cpu_count()} cores",
        "Kernels": f"`{dispatch.active}`",
        "Compiler": compiler.splitlines()[0],
        "Python": platform.python_version(),
        "Packages": ", ".join(f"{name} {version(name)}" for name in PACKAGES),
        "Date": datetime.date.fromtimestamp(max(times)).isoformat(),
    }
    return "".join(f"- {name}: {fact}\n" for name, fact in facts.items())


def folder_of_outputs() -> Path:
    digest = hashlib.sha256(processor().encode())
    for path in sorted((ROOT / "pgomea").rglob("*")):
        if path.suffix in SOURCES:
            digest.update(path.read_bytes())
    folder = ROOT / "build" / "bench" / digest.hexdigest()[:12]
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def measured(command: str, outputs: Path, data: Path | None) -> str:
    """The command and what it prints."""
    _, *arguments = shlex.split(command)
    output = outputs / (re.sub(r"\W+", "-", " ".join(arguments)) + ".md")
    if not output.exists():
        if "DATA" in command and data is None:
            return f"`{command}`\n\nNot measured, since it needs the folder `DATA`.\n"
        print(command, end="", flush=True)
        start = time.monotonic()
        arguments = [argument.replace("DATA", str(data)) for argument in arguments]
        text = subprocess.check_output([sys.executable, *arguments], cwd=ROOT, encoding="utf-8")
        output.with_suffix(".part").write_text(text, "utf-8")
        output.with_suffix(".part").replace(output)
        print(f": {time.monotonic() - start:.0f} s", flush=True)
    return f"`{command}`\n\n{output.read_text('utf-8').strip()}\n"


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--data", type=lambda name: Path(name).resolve())
    data, outputs = parser.parse_args().data, folder_of_outputs()
    if data is not None and not data.is_dir():
        parser.error(f"there is no folder {data}")
    commands = [x for x in BLOCK.findall(PAGE.read_text("utf-8")) if x != "machine"]
    texts = {command: measured(command, outputs, data) for command in commands}
    texts["machine"] = machine(outputs)
    # Only now is the page written, so that it never mixes two machines or two versions.
    page = BLOCK.sub(
        lambda x: f"<!-- {x[1]} -->\n\n{texts[x[1]]}\n<!-- end -->", PAGE.read_text("utf-8")
    )
    PAGE.write_text(page, "utf-8")


if __name__ == "__main__":
    main()
