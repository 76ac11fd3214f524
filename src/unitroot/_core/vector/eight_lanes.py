"""Importing the kernels' builds for AVX-512 in place of the usual ones.

The number of lanes is fixed when a module is compiled, and eight would not fit the registers of
AVX2. So setup.py compiles the modules that use lanes twice, and `adf.avx512` is loaded under the
name `adf`. They pass lanes to one another, so the choice is made once, before any is imported, and
each checks as it loads that it has as many lanes as the rest.
"""

import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path

from .ops import has_avx512

_CORE = __name__.rsplit(".", 2)[0]


def second_builds() -> dict[str, Path]:
    """The files built for AVX-512, by the name of the module that each replaces."""
    files = Path(__file__).parents[1].glob(f"*/*.avx512{EXTENSION_SUFFIXES[0]}")
    return {f"{_CORE}.{file.parent.name}.{file.name.partition('.')[0]}": file for file in files}


class Finder:
    """Finds these modules in these files, for `sys.meta_path`."""

    def __init__(self, files: dict[str, Path]) -> None:
        self._files = files

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return spec_from_file_location(name, self._files[name]) if name in self._files else None


def prefer_eight_lanes() -> None:
    if has_avx512() and os.environ.get("UNITROOT_AVX512") != "0":
        sys.meta_path.insert(0, Finder(second_builds()))
