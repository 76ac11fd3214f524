"""This checkout's time and Python calls, beside those of another built copy of the library.

    python -m benchmarks.releases path/to/other/src

Each copy runs in a process of its own, and they take turns, which shares out any disturbance.
"""

import cProfile
import json
import os
import pstats
import subprocess
import sys
import time
import warnings
from functools import partial

import pandas as pd

import unitroot
from benchmarks.timing import ROOT, walk
from studies import m3
from studies.pages import markdown_table

ROUNDS = 3
AUTO = {"n_resamples": "auto", "random_state": 0}


def jobs():
    """Each job's name, its number of series, and what it does."""
    X = walk(250, 10_000)
    tests = [unitroot.HybridADF(**AUTO), unitroot.AdaptiveADF(**AUTO), unitroot.ELUnitRoot()]
    for test in tests:
        name = type(test).__name__
        yield f"{name}, 10,000 walks of 250", 10_000, partial(test.test, X)
        yield f"{name}, one at a time", 1000, lambda test=test: [test.test(y) for y in X.T[:1000]]
    monthly = [history for history, _ in m3.load("monthly")]
    parts = [pd.Series(y, pd.date_range("1980", periods=len(y), freq="MS")) for y in monthly]
    table = pd.concat(dict(enumerate(parts)), names=["unique_id", "ds"]).reset_index(name="y")
    yield "diagnose, M3 monthly", 1428, lambda: unitroot.diagnose(table, random_state=0).to_frame()
    for name in ("HybridLAD", "BootstrapADF", "BootstrapKPSS", "SetarRBB", "BreakADF"):
        yield f"{name}, 200 walks", 200, partial(getattr(unitroot, name)(**AUTO).test, X[:, :200])
    for name in ("Johansen", "EngleGranger", "PanelADF", "PanelLAD"):
        test, groups = getattr(unitroot, name)(**AUTO), X[:, :150].T.reshape(50, 3, -1)
        yield f"{name}, 50 triples", 50, lambda t=test, g=groups: [t.test(each.T) for each in g]


def measure(*, counts_calls):
    warnings.simplefilter("ignore")
    found = {}
    for name, n_series, job in jobs():
        start, profile = time.process_time(), cProfile.Profile()
        profile.runcall(job) if counts_calls else job()
        total = pstats.Stats(profile).total_calls if counts_calls else time.process_time() - start
        found[name] = total / n_series
    return found


def in_process(source, what):
    one_thread = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    environment = os.environ | one_thread | {"PYTHONPATH": str(source)}
    command = [sys.executable, "-m", "benchmarks.releases", what]
    return json.loads(subprocess.check_output(command, cwd=ROOT, env=environment))


def compare(other):
    sources = ROOT / "src", other
    times = [[in_process(source, "--time") for source in sources] for _ in range(ROUNDS)]
    calls = [in_process(source, "--calls") for source in sources]
    for name in calls[0]:
        ours, theirs = (min(each[at][name] for each in times) for at in (0, 1))
        counts = (f"{each[name]:,.0f}" for each in calls)
        yield [name, f"{1e6 * ours:,.0f}", f"{ours / theirs:.2f}", *counts]


if __name__ == "__main__":
    if (argument := sys.argv[1]).startswith("--"):
        print(json.dumps(measure(counts_calls=argument == "--calls")))
    else:
        header = ["Job", "µs for each", "Over the other's", "Calls for each", "The other's"]
        print(markdown_table(header, compare(os.path.abspath(argument))))
