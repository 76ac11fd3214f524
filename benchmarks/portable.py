"""The portable loops, which ARM processors get, beside those for AVX2 and AVX-512.

An x86-64 build carries its fallback in vectors of AVX2's width, so the portable loops are timed in
a build of their own, with the two lanes that ARM has.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

from benchmarks.timing import ROOT, Ratio, seconds_each, show_time, walks
from unitroot import AdaptiveADF, BootstrapADF, BreakADF, BubbleADF, HybridADF, HybridLAD

HEADER = ["Job, n = 250", "AVX2", "AVX-512, times as fast", "Portable, times as fast"]
ROUNDS = 5
JOBS = (
    HybridADF(),
    HybridADF(lags=12),
    BootstrapADF(),
    AdaptiveADF(),
    HybridLAD(lags=4),
    BreakADF(),
    BubbleADF(),
)


def times():
    return [seconds_each(job.test, walks(250, 3)) for job in JOBS]


def build_portable(folder):
    source, site = Path(folder, "source"), str(Path(folder, "site"))
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "*.so"))
    install = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", site, source]
    subprocess.run(install, check=True, env=os.environ | {"CPPFLAGS": "-DUNITROOT_PORTABLE"})
    return site


def times_under(**variables):
    command = [sys.executable, "-m", "benchmarks.portable"]
    return np.array(
        json.loads(subprocess.check_output(command, cwd=ROOT, env=os.environ | variables))
    )


def rows():
    """UNITROOT_PORTABLE_SITE names a portable build, if one is at hand."""
    with tempfile.TemporaryDirectory() as folder:
        site = os.environ.get("UNITROOT_PORTABLE_SITE") or build_portable(folder)
        builds = [{"UNITROOT_AVX512": "0"}, {"UNITROOT_AVX512": "1"}, {"PYTHONPATH": site}]
        # Each build needs its own process. They take turns, since the machine's speed drifts.
        best = np.min([[times_under(**build) for build in builds] for _ in range(ROUNDS)], axis=0)
    for job, usual, wide, plain in zip(JOBS, *best, strict=True):
        yield [f"`{job}`", show_time(usual), Ratio(usual / wide, low=1), Ratio(usual / plain)]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(json.dumps(times()))
