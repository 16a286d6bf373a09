"""Builds the Cython modules. Each vector kernel is compiled per instruction set and lane type.

PGOMEA_CHECKED=1 turns on bounds checks, AddressSanitizer and UBSan. If PGOMEA_SIMD is set too,
only that instruction set is built.
"""

import os
import platform
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNEL_LANES = {
    "beam": ["u16", "u32"],
    "decode": ["u32", "f64"],
    "lr": ["f64"],
    "pfsp": ["u16", "u32", "i64", "f64"],
}
CHECKED = os.environ.get("PGOMEA_CHECKED") == "1"
BUILD = Path("build", "checked" if CHECKED else "cython")
HEADERS = [str(path) for path in Path("pgomea").glob("*.h")]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "binding": False,
    "auto_pickle": False,
    "autotestdict": False,
}

PLATFORM = sysconfig.get_platform()
if PLATFORM.endswith("universal2"):
    # One set of vector flags cannot serve two architectures, so build for this Mac's.
    PLATFORM = platform.machine()
    os.environ["ARCHFLAGS"] = f"-arch {PLATFORM}"
MSVC = PLATFORM.startswith("win")
if MSVC:
    ALWAYS_INLINE = "__forceinline"
    FLAGS = ["/O2", "/fp:precise", "/std:c11"]
    X86_FLAGS = {"baseline": [], "avx2": ["/arch:AVX2"], "avx512": ["/arch:AVX512"]}
else:
    ALWAYS_INLINE = "inline __attribute__((always_inline))"
    # Fused multiply-adds would make results differ between instruction sets.
    FLAGS = ["-O3", "-g0", "-ffp-contract=off", "-fno-strict-aliasing"]
    AVX2 = ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt"]
    X86_FLAGS = {
        "baseline": ["-msse4.2", "-mpopcnt"],
        "avx2": AVX2,
        "avx512": [*AVX2, "-mavx512f", "-mavx512bw", "-mavx512dq", "-mavx512vl"],
    }
ISA_FLAGS = X86_FLAGS if PLATFORM.endswith(("x86_64", "amd64")) else {"baseline": []}
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []
if CHECKED:
    FLAGS += ["-O1", "-g1", "-fno-wrapv", *SANITIZERS]
    if only := os.environ.get("PGOMEA_SIMD"):
        ISA_FLAGS = {only: ISA_FLAGS[only]}


def extension(name: str, source: Path | str, flags: list[str], depends: list[str]) -> Extension:
    return Extension(
        name,
        [str(source)],
        include_dirs=["pgomea"],
        extra_compile_args=FLAGS + flags,
        extra_link_args=SANITIZERS,
        depends=HEADERS + depends,
    )


def variant(kernel: str, generated: str, isa: str, lane: str) -> Extension:
    """One build of a kernel's generated C, under a module name of its own."""
    name = f"{kernel}_{isa}_{lane}"
    source = Path(generated).with_name(f"{name}.c")
    text = (
        f"#define ISA_{isa.upper()}\n"
        f"#define LANE_{lane.upper()}\n"
        f"#define PyInit__{kernel} PyInit_{name}\n"
        # Vectors stay in registers only if the functions that pass them are inlined.
        f"#define CYTHON_INLINE {ALWAYS_INLINE}\n"
        f'#include "_{kernel}.c"\n'
    )
    if not source.exists() or source.read_text() != text:
        source.write_text(text)
    return extension(f"pgomea._kernels.{name}", source, ISA_FLAGS[isa], [generated])


def extensions() -> list[Extension]:
    sources = [
        extension(f"pgomea.{path.stem}", path, [], [])
        for path in sorted(Path("pgomea").glob("*.pyx"))
    ]
    modules = []
    for module in cythonize(sources, build_dir=str(BUILD), compiler_directives=DIRECTIVES):
        kernel = module.name.removeprefix("pgomea._")
        if kernel in KERNEL_LANES:
            modules += [
                variant(kernel, module.sources[0], isa, lane)
                for isa in ISA_FLAGS
                for lane in KERNEL_LANES[kernel]
            ]
        else:
            modules.append(module)
    return modules


class ParallelBuild(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()


setup(ext_modules=extensions(), cmdclass={"build_ext": ParallelBuild})
