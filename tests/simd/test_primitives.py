"""Each set of vector primitives against plain arithmetic, NEON under an emulator too."""

import platform
import shutil
import subprocess
from pathlib import Path

import naive
import pytest

from pgomea.simd import dispatch

HERE = Path(__file__).parent
X86 = platform.machine().lower() in ("x86_64", "amd64")
AVX512 = [f"-mavx512{part}" for part in ("f", "bw", "dq", "vl")]
# The compiler's command, the emulator, and the bits of a vector.
TARGETS = {
    "plain": (["cc", "-DISA_PLAIN"], [], None),
    "baseline": (["cc", *["-msse4.2"] * X86], [], 128),
    "avx2": (["cc", "-DISA_AVX2", "-mavx2"], [], 256),
    "avx512": (["cc", "-DISA_AVX512", *AVX512], [], 512),
    "neon": (["aarch64-linux-gnu-gcc", "-static"], ["qemu-aarch64"], 128),
}


@pytest.mark.parametrize("lane", naive.LANES)
@pytest.mark.parametrize("target", ["plain", *dispatch.SUPPORTED, "neon"])
def test_primitives_equal_plain_arithmetic(target, lane, tmp_path):
    compiler, emulator, bits = TARGETS[target]
    for tool in (compiler[0], *emulator):
        if shutil.which(tool) is None:
            pytest.skip(f"needs {tool}")
    program = tmp_path / "primitives"
    flags = [
        "-O2",
        "-ffp-contract=off",
        f"-DLANE_{lane.upper()}",
        f"-I{HERE.parents[1] / 'pgomea' / 'simd'}",
    ]
    subprocess.run([*compiler, *flags, HERE / "primitives.c", "-o", program], check=True)
    output = subprocess.run([*emulator, program], capture_output=True, text=True).stdout
    assert output == f"{bits or lane[1:]} bits\n"
