"""This checkout's time and Python calls, beside those of another built copy of the library.

    python -m benchmarks.releases path/to/other/src [words in the names of the jobs to run]

Each copy runs in a process of its own, and they take turns, which shares out any disturbance.
"""

import cProfile
import json
import os
import pstats
import sys
import time
import warnings
from functools import partial
from subprocess import PIPE, Popen

import numpy as np
import pandas as pd

import unitroot
from benchmarks.timing import ROOT, walk
from studies import m3
from studies.pages import markdown_table

FEWEST_TURNS, SECONDS_EACH = 5, 6.0
AUTO = {"n_resamples": "auto", "random_state": 0}


def jobs():
    """Each job's name, its number of series, and what it does."""
    X = walk(250, 10_000)
    tests = [unitroot.HybridADF(**AUTO), unitroot.AdaptiveADF(**AUTO), unitroot.ELUnitRoot()]
    for test in tests:
        name = type(test).__name__
        yield f"{name}, 10,000 walks of 250", 10_000, partial(test.test, X)
        yield f"{name}, one at a time", 200, lambda test=test: [test.test(y) for y in X.T[:200]]
    monthly = [history for history, _ in m3.load("monthly")]
    parts = [pd.Series(y, pd.date_range("1980", periods=len(y), freq="MS")) for y in monthly]
    table = pd.concat(dict(enumerate(parts)), names=["unique_id", "ds"]).reset_index(name="y")
    yield "diagnose, M3 monthly", 1428, lambda: unitroot.diagnose(table, random_state=0).to_frame()
    for name in ("HybridLAD", "BootstrapADF", "BootstrapKPSS", "SetarRBB", "BreakADF"):
        yield f"{name}, 200 walks", 200, partial(getattr(unitroot, name)(**AUTO).test, X[:, :200])
    for name in ("Johansen", "EngleGranger", "PanelADF", "PanelLAD"):
        test, groups = getattr(unitroot, name)(**AUTO), X[:, :150].T.reshape(50, 3, -1)
        yield f"{name}, 50 triples", 50, lambda t=test, g=groups: [t.test(each.T) for each in g]


def serve():
    """Do the job that each line of input names, and print its time or its calls for each series."""
    warnings.simplefilter("ignore")
    each = {name: rest for name, *rest in jobs()}
    print(json.dumps(list(each)), flush=True)
    for line in sys.stdin:
        name, counts_calls = json.loads(line)
        (n_series, job), start, profile = each[name], time.process_time(), cProfile.Profile()
        profile.runcall(job) if counts_calls else job()
        total = pstats.Stats(profile).total_calls if counts_calls else time.process_time() - start
        print(total / n_series, flush=True)


def start(source):
    one_thread = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    environment = os.environ | one_thread | {"PYTHONPATH": str(source)}
    command = [sys.executable, "-m", "benchmarks.releases", "--serve"]
    return Popen(command, cwd=ROOT, env=environment, stdin=PIPE, stdout=PIPE, text=True)


def ask(process, name, *, counts_calls=False):
    print(json.dumps([name, counts_calls]), file=process.stdin, flush=True)
    return float(process.stdout.readline())


def compare(other, words):
    """Neighbouring turns meet much the same disturbance, so the median of their ratios counts."""
    with start(ROOT / "src") as ours, start(other) as theirs:
        names, _ = (json.loads(each.stdout.readline()) for each in (ours, theirs))
        for name in (name for name in names if words in name):
            times, end = [], time.monotonic() + SECONDS_EACH
            while len(times) < FEWEST_TURNS or time.monotonic() < end:
                times.append([ask(ours, name), ask(theirs, name)])
            own, others = np.transpose(times)
            calls = (f"{ask(each, name, counts_calls=True):,.0f}" for each in (ours, theirs))
            yield [name, f"{1e6 * own.min():,.0f}", f"{np.median(own / others):.2f}", *calls]


if __name__ == "__main__":
    _, path, *words = sys.argv
    if path == "--serve":
        serve()
    else:
        header = ["Job", "µs for each", "Over the other's", "Calls for each", "The other's"]
        print(markdown_table(header, compare(os.path.abspath(path), " ".join(words))))
