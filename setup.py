"""Builds the Cython modules. Each vector kernel is compiled per instruction set and lane type.

PGOMEA_ISAS limits the instruction sets: a list with commas, "native" for this machine's best, or
"none" to compile nothing. PGOMEA_CHECKED=1 turns on bounds checks, AddressSanitizer and UBSan.
"""

import multiprocessing
import os
import platform
import re
import shlex
import subprocess
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNEL_LANES = {
    "batches": ["u32"],
    "beam": ["u16", "u32"],
    "chain": ["u16", "u32", "f64"],
    "decode": ["u32", "f64"],
    "general": ["u16", "u32", "i64", "f64"],
    "hybrid": ["u16", "u32", "i64", "f64"],
    "lr": ["f64"],
    "pfsp": ["u16", "u32", "i64", "f64"],
    "priced": ["u16", "u32"],
    "simulator": ["i64", "f64"],
    "subsets": ["u32"],
}
# Like the kernels, these have an inner loop that is quick only if its functions are inlined.
INLINED = ["pgomea._core", "pgomea.blackbox._annealing"]
SHARED = "pgomea.engine._pgomea_cython"  # Cython also enters its last part in sys.modules
CHECKED = os.environ.get("PGOMEA_CHECKED") == "1"
BUILD = Path("build", "checked" if CHECKED else "cython")
HEADERS = [str(path) for path in Path("pgomea").rglob("*.h")]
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
    LESS_EFFORT = []
    FLAGS = ["/O2", "/fp:precise", "/std:c11"]
    X86_FLAGS = {"baseline": [], "avx2": ["/arch:AVX2"], "avx512": ["/arch:AVX512"]}
else:
    ALWAYS_INLINE = "inline __attribute__((always_inline))"
    LESS_EFFORT = ["-O1"]  # for code that no search spends time in
    # Fused multiply-adds would make results differ between instruction sets.
    FLAGS = ["-O3", "-g0", "-ffp-contract=off", "-fno-strict-aliasing", "-Wno-unused-function"]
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


def wanted_isas() -> list[str]:
    wanted = os.environ.get("PGOMEA_ISAS", ",".join(ISA_FLAGS))
    if wanted != "native":
        return [] if wanted == "none" else wanted.split(",")
    if MSVC or ISA_FLAGS is not X86_FLAGS:
        return list(ISA_FLAGS)
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC"))
    macros = subprocess.check_output([*compiler, "-march=native", "-dM", "-E", "-"], input=b"")
    return ["avx512" if b"__AVX512VL__" in macros else "avx2" if b"AVX2" in macros else "baseline"]


def extension(name: str, source: Path | str, flags: list[str], depends: list[str]) -> Extension:
    return Extension(
        name,
        [str(source)],
        include_dirs=["pgomea"],
        extra_compile_args=FLAGS + flags,
        extra_link_args=SANITIZERS,
        depends=HEADERS + depends,
    )


def force_inlining(generated: Path) -> None:
    """Vectors stay in registers only if the functions that pass them are inlined.

    This marks our `cdef inline` functions alone. Some of Cython's helpers call themselves, and GCC
    stops if it is forced to inline those.
    """
    text = generated.read_bytes()
    marked = re.sub(rb"CYTHON_INLINE(?=[\w *]*__pyx_f_)", b"KERNEL_INLINE", text)
    if marked != text:
        generated.write_bytes(marked)


def variant(kernel: str, generated: str, isa: str, lane: str) -> Extension:
    """One build of a kernel's generated C, under a module name of its own."""
    name = f"{kernel}_{isa}_{lane}"
    source = Path(generated).with_name(f"{name}.c")
    text = (
        f"#define ISA_{isa.upper()}\n"
        f"#define LANE_{lane.upper()}\n"
        f"#define PyInit__{kernel} PyInit_{name}\n"
        f"#define KERNEL_INLINE {ALWAYS_INLINE}\n"
        f'#include "_{kernel}.c"\n'
    )
    if not source.exists() or source.read_text() != text:
        source.write_text(text)
    return extension(f"pgomea.simd.builds.{name}", source, ISA_FLAGS[isa], [generated])


def extensions() -> list[Extension]:
    if not (isas := wanted_isas()):
        return []
    sources = [
        extension(".".join(path.with_suffix("").parts), path, [], [])
        for path in sorted(Path("pgomea").rglob("*.pyx"))
    ]
    # Typed memoryviews take seconds to compile, so all modules share one copy of them.
    sources.append(extension(SHARED, SHARED.replace(".", "/") + ".c", LESS_EFFORT, []))
    modules = []
    for module in cythonize(
        sources,
        build_dir=str(BUILD),
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED,
        # Processes that are not forked would run this file again.
        nthreads=os.cpu_count() if multiprocessing.get_start_method() == "fork" else 0,
    ):
        kernel = module.name.rpartition("._")[2]
        if kernel in KERNEL_LANES:
            force_inlining(Path(module.sources[0]))
            modules += [
                variant(kernel, module.sources[0], isa, lane)
                for isa in isas
                for lane in KERNEL_LANES[kernel]
            ]
        elif module.name in INLINED:
            force_inlining(Path(module.sources[0]))
            module.define_macros.append(("KERNEL_INLINE", ALWAYS_INLINE))
            modules.append(module)
        else:
            modules.append(module)
    return modules


class ParallelBuild(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()


setup(ext_modules=extensions(), cmdclass={"build_ext": ParallelBuild})
