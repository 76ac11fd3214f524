"""The portable loops, which ARM processors get, beside the AVX2 ones.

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

from benchmarks.timing import seconds_each, show_time, walks
from unitroot import AdaptiveADF, BootstrapADF, BubbleADF, HybridADF, HybridLAD

HEADER = ["Job, n = 250", "AVX2", "Portable", "Ratio"]
ROOT = Path(__file__).parent.parent
JOBS = (
    HybridADF(),
    HybridADF(lags=12),
    BootstrapADF(),
    AdaptiveADF(),
    HybridLAD(lags=4),
    BubbleADF(),
)


def times():
    return [seconds_each(job.test, walks(250, 3)) for job in JOBS]


def portable_times():
    """UNITROOT_PORTABLE_SITE names such a build, if one is at hand."""
    with tempfile.TemporaryDirectory() as folder:
        site = os.environ.get("UNITROOT_PORTABLE_SITE")
        if site is None:
            source, site = Path(folder, "source"), str(Path(folder, "site"))
            shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "*.so"))
            install = [
                sys.executable,
                "-m",
                "pip",
                "install",
                "-q",
                "--no-deps",
                "--target",
                site,
                source,
            ]
            subprocess.run(
                install, check=True, env=os.environ | {"CPPFLAGS": "-DUNITROOT_PORTABLE"}
            )
        command = [sys.executable, "-m", "benchmarks.portable"]
        return json.loads(
            subprocess.check_output(command, cwd=ROOT, env=os.environ | {"PYTHONPATH": site})
        )


def rows():
    for job, slow, fast in zip(JOBS, portable_times(), times(), strict=True):
        yield [f"`{job}`", show_time(fast), show_time(slow), f"{slow / fast:.2f}"]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(json.dumps(times()))
