"""The Cython build. Everything else is in pyproject.toml."""

import itertools
import multiprocessing
import os
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CORE = Path("src/unitroot/_core")
RUNTIME = "unitroot._core.runtime"  # Cython's memoryview support, compiled once for all modules
HEADERS = sorted(CORE.rglob("*.h"))
SANITIZE = os.environ.get("UNITROOT_SANITIZE") == "1"
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
# Workers that are not forked would run this file again.
FORKS = multiprocessing.get_start_method() == "fork"
# A cross-build names its target, and the same compilers that build AVX2 build AVX-512.
TARGET = os.environ.get("ARCHFLAGS") or sysconfig.get_platform()
FOR_X86_64 = "x86_64" in TARGET and "arm64" not in TARGET
TWO_BUILDS = FOR_X86_64 and "UNITROOT_PORTABLE" not in os.environ.get("CPPFLAGS", "")

if sys.platform == "win32":
    compile_args, link_args = ["/O2"], []
elif SANITIZE:
    link_args = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    compile_args = ["-O1", "-g", "-ffp-contract=off", *link_args]
else:
    # Without fused multiply-adds the portable and the AVX2 code round alike.
    compile_args, link_args = ["-O3", "-g0", "-ffp-contract=off", "-fno-math-errno"], []
    # Python's own -fwrapv would make every loop over an int widen its index again at each step.
    compile_args += ["-fno-wrapv", "-Wno-psabi"]


class BuildOnEveryCore(build_ext):
    """An editable install resets the command's options, so `parallel` is set at the last moment."""

    def build_extensions(self) -> None:
        self.parallel = self.parallel or CORES
        self.counter = itertools.count(1)
        super().build_extensions()

    def build_extension(self, ext: Extension) -> None:
        super().build_extension(ext)
        # The Makefile shows these lines, and hides the rest.
        sys.stdout.write(f"Compiled {next(self.counter)} of {len(self.extensions)}: {ext.name}\n")
        sys.stdout.flush()

    def get_ext_filename(self, fullname: str) -> str:
        """A second build cannot be imported by its own name, so it gets one that no tool tries."""
        return super().get_ext_filename(fullname).replace("_avx512.", ".avx512.")


def extension(name: str, sources: list[Path]) -> Extension:
    return Extension(
        name,
        [source.as_posix() for source in sources],
        include_dirs=sorted({header.parent.as_posix() for header in HEADERS}),
        depends=[header.as_posix() for header in HEADERS],
        extra_compile_args=compile_args,
        extra_link_args=link_args,
    )


def module(pyx: Path) -> Extension:
    in_c = sorted(pyx.parent.glob("*.c")) if pyx.stem == "ops" else []
    return extension(".".join(pyx.with_suffix("").parts[1:]), [pyx, *in_c])


def uses_lanes(name: str) -> bool:
    pyx = Path("src", *name.split(".")).with_suffix(".pyx")
    return pyx.exists() and "check_lanes(__name__)" in pyx.read_text("utf-8")


def with_eight_lanes(usual: Extension) -> Extension:
    """The same generated code, for AVX-512. `vector/eight_lanes.py` chooses between the two."""
    generated = Path(usual.sources[0])
    source = generated.with_name(f"{generated.stem}_avx512.c")
    text = f'#define UNITROOT_AVX512\n#include "{generated.name}"\n'
    if not source.exists() or source.read_text() != text:
        source.write_text(text)
    wide = extension(f"{usual.name}_avx512", [source])
    wide.depends.append(generated.as_posix())
    return wide


modules = cythonize(
    [extension(RUNTIME, [CORE / "runtime.c"]), *map(module, sorted(CORE.rglob("*.pyx")))],
    shared_utility_qualified_name=RUNTIME,
    include_path=["src"],
    nthreads=CORES if FORKS else 0,
    build_dir="build/cython",
    compiler_directives={
        "language_level": 3,
        "boundscheck": SANITIZE,
        "initializedcheck": SANITIZE,
        "wraparound": False,
        "cdivision": True,
        "auto_pickle": False,
    },
)
if TWO_BUILDS:
    modules += [with_eight_lanes(each) for each in modules if uses_lanes(each.name)]

setup(ext_modules=modules, cmdclass={"build_ext": BuildOnEveryCore})
