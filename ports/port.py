"""The steps that build and test pgomea for another platform, on an x86-64 Debian machine."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
# The other platform gets this Python and this NumPy, so that seeded runs can be compared.
PYTHON_VERSION = sysconfig.get_python_version()
NUMPY = f"numpy=={version('numpy')}"


def require(packages: Mapping[str, str]) -> None:
    """Stop unless each program or file is there. It maps them to their Debian packages."""
    missing = [
        f"{name} is missing: apt-get install {package}"
        for name, package in packages.items()
        if not (shutil.which(name) or Path(name).exists())
    ]
    if not shutil.which("micromamba"):
        missing.append("micromamba is missing: it is a package of conda-forge")
    if missing:
        sys.exit("\n".join(missing))


def run(*command: str | Path, cwd: Path = ROOT, **variables: str) -> None:
    if subprocess.run(command, cwd=cwd, env=os.environ | variables).returncode:
        sys.exit(f"failed: {' '.join(map(str, command))}")


def test_requirements() -> list[str]:
    """What `pgomea[test]` needs, less Dask, which under Wine never ends setting its clock."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    needed = project["dependencies"] + extras["test"] + extras["plot"]
    return [name for name in needed if not name.startswith("pgomea")]


@dataclass
class Port:
    """A platform's folder in build/, which keeps its Python and its build between runs."""

    name: str

    def __post_init__(self) -> None:
        self.folder = ROOT / "build" / self.name
        self.prefix = self.folder / f"python{PYTHON_VERSION}"
        self.lib = self.folder / f"lib{PYTHON_VERSION}"

    def install(
        self, conda_platform: str, site_packages: str, wheel_tags: list[str], more: Sequence[str]
    ) -> None:
        """CPython and the libraries. It starts afresh when the requirements change."""
        wanted = [NUMPY, *test_requirements(), *more]
        record = self.prefix / "installed.txt"
        if record.exists() and record.read_text().splitlines() == wanted:
            return
        shutil.rmtree(self.prefix, ignore_errors=True)
        create = ["micromamba", "create", "--yes", "--quiet", f"--prefix={self.prefix}"]
        source = ["--override-channels", "--channel=conda-forge", f"--platform={conda_platform}"]
        run(*create, *source, f"python={PYTHON_VERSION}")
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--only-binary=:all:"]
        platforms = [f"--platform={tag}" for tag in wheel_tags]
        run(*pip, *platforms, "--upgrade", f"--target={self.prefix / site_packages}", *wanted)
        record.write_text("\n".join(wanted))

    def build(self, platform: str, suffix: str, compiler: str, flags: str, linking: str) -> None:
        """This machine's Python runs setup.py, with a cross compiler and the other's headers."""
        for copy in self.lib.rglob("*.py"):  # setuptools would keep a module that was removed
            copy.unlink()
        run(
            *[sys.executable, "setup.py", "--quiet", "build"],
            *[f"--build-base={self.folder}", f"--build-lib={self.lib}"],
            _PYTHON_HOST_PLATFORM=platform,
            SETUPTOOLS_EXT_SUFFIX=suffix,
            CC=compiler,
            CFLAGS=flags,
            LDSHARED=f"{compiler} -shared {linking}",
        )

    def check(self, python: Sequence[str | Path], tests: Sequence[str], drive: str = "") -> None:
        """Compare seeded runs with this machine's, and run the tests."""
        seeded, expected = HERE / "seeded.py", self.folder / "seeded.json"
        run(sys.executable, seeded, "write", expected, PYTHONPATH=str(ROOT))
        build = f"{drive}{self.lib}"
        # In the root folder, Python would import the sources and not this build.
        run(*python, seeded, "compare", expected, cwd=self.lib, PYTHONPATH=build)
        pytest = ["-m", "pytest", "-q", "-p", "no:cacheprovider"]
        run(*python, *pytest, *tests, cwd=ROOT / "tests", PYTHONPATH=build)
