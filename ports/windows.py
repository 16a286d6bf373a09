"""Builds for 64-bit Windows with Clang, and tests under Wine. Arguments go to pytest, in tests/."""

import os
import shlex
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from port import HERE, PYTHON_VERSION, Port, require, run

# That one writes and reads thousands of files, at which Wine is very slow.
TESTS = ["--ignore=files/test_every_cell.py"]
# MinGW's GCC does not align the stack for AVX vectors, so it only lends its libraries.
COMPILER = "clang --target=x86_64-w64-mingw32"
MINGW = "x86_64-w64-mingw32-gcc-win32"

require(
    {
        "wine": "wine",
        "/usr/lib/wine/wine64": "wine64",
        "clang": "clang",
        "ld.lld": "lld",
        MINGW: "gcc-mingw-w64-x86-64-win32",
    }
)
port = Port("windows")
port.install(
    conda_platform="win-64",
    site_packages="Lib/site-packages",
    wheel_tags=["win_amd64"],
    more=["colorama", "tzdata"],  # pip reads "only on Windows" as a question about this machine
)
libgcc = Path(subprocess.check_output([MINGW, "-print-libgcc-file-name"], text=True).strip())
linking = ["-fuse-ld=lld", f"-L{libgcc.parent}", f"-L{port.prefix}/libs"]
# CPython uses the Universal C Runtime, and MinGW would link the older msvcrt.
libraries = f"-lpython{PYTHON_VERSION.replace('.', '')} -lmingw32 -lucrt -lmingwex -lgcc -lkernel32"
port.build(
    platform="mingw_x86_64",
    suffix=".pyd",
    compiler=COMPILER,
    flags=shlex.join(["-std=c11", "-DNDEBUG", "-DMS_WIN64", "-D_UCRT", f"-I{port.prefix}/include"]),
    linking=f"{shlex.join(linking)} -nodefaultlibs {libraries}",
)

stand_in = [HERE / "bcryptprimitives.c", "-o", port.prefix / "bcryptprimitives.dll"]
run(*COMPILER.split(), "-shared", *linking, *stand_in, "-ladvapi32")

# Not in build/, since Wine's folder has a link to / that setuptools' search for packages follows.
with TemporaryDirectory() as wine_folder:
    os.environ |= {
        "WINEPREFIX": wine_folder,
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml=",  # Microsoft's runtime, and no add-ons
        "WINEPATH": f"Z:{port.prefix};Z:{port.prefix}/Library/bin",
        "PYTHONDONTWRITEBYTECODE": "",
    }
    # Under Wine, Python dies as it starts if a standard stream is a file. A pipe is safe.
    wine = ["bash", "-o", "pipefail", "-c", ': | wine "$@" 2>&1 | cat', "wine"]
    try:
        run("wine", "winecfg", "-v", "win10")  # as Windows 7, a process pool hangs
        port.check([*wine, port.prefix / "python.exe"], sys.argv[1:] or TESTS, drive="Z:")
    finally:
        subprocess.run(["wineserver", "--kill"])  # that of this folder alone
