"""Builds for 64-bit Arm Linux, and tests under QEMU. Arguments go to pytest, in tests/."""

import shlex
import sys

from port import PYTHON_VERSION, Port, require

# Emulation is slow, so these are the tests of the kernels, the simulator and the stored formats.
TESTS = ["flowshop", "beam", "heuristics", "planning", "test_stored.py", "test_stored_formats.py"]
SYSTEM = "/usr/aarch64-linux-gnu"

require(
    {
        "qemu-aarch64": "qemu-user",
        "aarch64-linux-gnu-gcc": "gcc-aarch64-linux-gnu",
        f"{SYSTEM}/include/stdio.h": "libc6-dev-arm64-cross",
    }
)
port = Port("arm")
port.install(
    conda_platform="linux-aarch64",
    site_packages=f"lib/python{PYTHON_VERSION}/site-packages",
    wheel_tags=["manylinux_2_28_aarch64", "manylinux2014_aarch64"],
    more=[],
)
port.build(
    platform="linux-aarch64",
    suffix=".so",
    compiler="aarch64-linux-gnu-gcc",
    flags=shlex.join(["-DNDEBUG", "-fwrapv", f"-I{port.prefix}/include/python{PYTHON_VERSION}"]),
    linking="",
)

# With -0, this script is Python's sys.executable, so the processes that it starts are emulated too.
python = port.prefix / "bin" / "emulated-python"
python.write_text(f"""#!/bin/sh
unset OPENBLAS_CORETYPE
exec qemu-aarch64 -cpu neoverse-n1 -L {SYSTEM} -0 "$0" "${{0%/*}}/python" "$@"
""")
python.chmod(0o755)
port.check([python], sys.argv[1:] or TESTS)
