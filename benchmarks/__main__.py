"""Measures everything, rewrites the figures in the docs, and lists the targets that are missed."""

import argparse
import os
import platform
import warnings
from importlib.metadata import version
from itertools import chain
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks import everyday, limits, peers, portable, scaling, speed
from benchmarks.timing import ROOT, Ratio
from studies.pages import markdown_table, rewrite_section
from unitroot._core.replicates.statistic import N_LANES
from unitroot._core.vector.ops import use_avx2

PAGES = [ROOT / "docs" / "performance.md", ROOT / "docs" / "performance" / "tables.md"]
TABLES = {
    "one series": (everyday.ONE_HEADER, everyday.one_series),
    "many series": (everyday.MANY_HEADER, everyday.many_series),
    "pages": (everyday.PAGES_HEADER, everyday.pages),
    "long series": (everyday.DIAGNOSE_HEADER, everyday.long_series),
    "large table": (["Job", "Time", "Peak of the process"], everyday.large_table),
    "look-ups": (speed.LOOK_UP_HEADER, speed.against_table_look_ups),
    "limits": (limits.HEADER, limits.rows),
    "others": (speed.HEADER, speed.against_other_tests),
    "own": (speed.OWN_HEADER, speed.on_their_own),
    "loops": (speed.HEADER, speed.against_bootstrap_loops),
    "real loops": (speed.HEADER, speed.on_real_series),
    "fits": (speed.HEADER, speed.single_lad_fits),
    "growth": (scaling.GROWTH_HEADER, lambda: chain(scaling.growth(), scaling.many_series())),
    "cores": (scaling.CORES_HEADER, scaling.cores),
    "memory": (scaling.MEMORY_HEADER, scaling.memory),
    "portable": (portable.HEADER, portable.rows),
}


def processor():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    fields = {key.strip(): value.strip() for key, _, value in (x.partition(":") for x in lines)}
    if "model name" not in fields:
        return platform.processor()
    return f"{fields['model name']} at {float(fields['cpu MHz']) / 1000:.2f} GHz"


def setting():
    packages = (
        "numpy",
        "scipy",
        "scikit-learn",
        "statsmodels",
        "arch",
        "tsecon",
        "statsforecast",
        "pyexuber",
    )
    found = {name: version(name) for name in packages} | peers.versions()
    code = "AVX-512" if N_LANES == 8 else "AVX2" if use_avx2(True) else "portable"
    return (
        f"{processor()}, {os.cpu_count()} logical cores, {code} code, "
        f"{platform.system()}, Python {platform.python_version()}.\n"
        + ", ".join(f"{name} {number}" for name, number in found.items())
        + "."
    )


def rewrite(name, text):
    (page,) = (page for page in PAGES if f"<!-- {name} -->" in page.read_text("utf-8"))
    rewrite_section(page, name, text)


def misses(header, rows):
    for row in rows:
        for heading, cell in zip(header, row, strict=True):
            if isinstance(cell, Ratio) and cell.miss:
                yield f"Missed: {row[0]}; {heading}: {cell.miss}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(TABLES)}; all by default")
    names = parser.parse_args().tables or TABLES
    warnings.simplefilter("ignore")
    rewrite("setting", setting())
    with threadpool_limits(1):
        for name in names:
            header, measure = TABLES[name]
            rows = list(measure())
            rewrite(name, table := markdown_table(header, rows))
            print(table, *misses(header, rows), "", sep="\n", flush=True)


if __name__ == "__main__":
    main()
