"""Importing the kernels' builds for AVX-512 in place of the usual ones.

The number of lanes is fixed when a module is compiled, and eight would not fit the registers of
AVX2. So setup.py compiles the modules that use lanes twice, and `adf_avx512` is loaded under the
name `adf`. They pass lanes to one another, so the choice is made once, before any is imported.
"""

import os
import sys
from collections.abc import Sequence
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path

from .ops import has_avx512

_CORE = __name__.rsplit(".", 2)[0]


class _Finder:
    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        if not (path and name.startswith(f"{_CORE}.")):
            return None
        file = Path(path[0], f"{name.rpartition('.')[2]}_avx512{EXTENSION_SUFFIXES[0]}")
        return spec_from_file_location(name, file) if file.exists() else None


def prefer_eight_lanes() -> None:
    if has_avx512() and os.environ.get("UNITROOT_AVX512") != "0":
        sys.meta_path.insert(0, _Finder)
