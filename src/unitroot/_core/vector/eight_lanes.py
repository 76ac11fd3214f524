"""Importing the kernels' builds for AVX-512 in place of the usual ones.

The number of lanes is fixed when a module is compiled, and eight would not fit the registers of
AVX2. So setup.py compiles the modules that use lanes twice, and `adf.avx512` is loaded under the
name `adf`. They pass lanes to one another, so the choice is made once, before any is imported.
"""

import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path

from .ops import has_avx512

_CORE = __name__.rsplit(".", 2)[0]
_SUFFIX = f".avx512{EXTENSION_SUFFIXES[0]}"
_FOLDERS = {
    "description": "spectrum",
    "lad": "statistic",
    "least_squares": "adaptive adf breaks bubbles cips error_correction hegy hybrid kpss spread",
    "replicates": "null_model rebuilding statistic",
    "threshold": "wald",
}
FILES = {
    f"{_CORE}.{folder}.{name}": Path(__file__).parents[1] / folder / f"{name}{_SUFFIX}"
    for folder, names in _FOLDERS.items()
    for name in names.split()
}


class _Finder:
    @staticmethod
    def find_spec(name: str, path: object, target: object = None) -> ModuleSpec | None:
        return spec_from_file_location(name, FILES[name]) if name in FILES else None


def prefer_eight_lanes() -> None:
    """All of them or none, since a mixture would misread its lanes without any error."""
    is_wanted = has_avx512() and os.environ.get("UNITROOT_AVX512") != "0"
    if is_wanted and all(file.exists() for file in FILES.values()):
        sys.meta_path.insert(0, _Finder)
