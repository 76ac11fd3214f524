"""Runs a study's designs in parallel, keeps each finished one, and writes the table."""

import argparse
import csv
import hashlib
import json
import math
import warnings
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from tqdm import tqdm

from unitroot import UnitRootWarning

HERE = Path(__file__).parent
# Both make the 1%, 5% and 10% levels exact. The smaller costs power at 1%, or with two tails.
RESAMPLES = 199
MANY_RESAMPLES = 999
FEW_RESAMPLES = 99
_CELL_COLUMNS = ("test", "level", "printed", "printed_trials")


def _parse(text):
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def read_csv(path):
    with path.open(newline="") as file:
        return [{key: _parse(text) for key, text in row.items()} for row in csv.DictReader(file)]


def write_csv(path, rows):
    columns = list(dict.fromkeys(name for row in rows for name in row))
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def arguments(description, trials=1000):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--trials",
        type=int,
        default=trials,
        help="trials for each design, or per thousand of the usual",
    )
    parser.add_argument("--jobs", type=int, default=-1, help="processes; all cores by default")
    parser.add_argument("--fresh", action="store_true", help="ignore the designs already done")
    parser.add_argument("--only", nargs="+", help="rerun these topics, and keep the other rows")
    return parser.parse_args()


def simulate(trial, design, n_trials, seed):
    """Each test's outcomes over the trials of one design.

    `trial(rng, **design)` returns an outcome by test name, or a function that computes it. A test
    that refuses a draw is left out of that trial, and the table shows how many it took.
    """
    outcomes = defaultdict(list)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnitRootWarning)
        for number in range(n_trials):
            for test, outcome in trial(np.random.default_rng([seed, number]), **design).items():
                try:
                    outcomes[test].append(float(outcome() if callable(outcome) else outcome))
                except ValueError:
                    continue
    return outcomes


def _cached(name, trial, design, n_trials, fresh):
    digest = hashlib.sha256(json.dumps([name, design], sort_keys=True).encode()).hexdigest()[:12]
    path = HERE / ".cache" / name / f"{digest}-{n_trials}.json"
    if fresh or not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_suffix(".part")
        unfinished.write_text(json.dumps(simulate(trial, design, n_trials, int(digest, 16))))
        unfinished.replace(path)
    return {test: np.array(values) for test, values in json.loads(path.read_text()).items()}


def run(name, trial, designs, options, trials=None):
    """The outcomes of each design. `trials` gives a design's number, if they differ."""
    jobs = (
        delayed(_cached)(name, trial, d, trials(d) if trials else options.trials, options.fresh)
        for d in designs
    )
    finished = Parallel(options.jobs, return_as="generator", batch_size=1)(jobs)
    return list(tqdm(finished, total=len(designs), desc=name, unit="design"))


def rate_columns(hits):
    rate = float(np.mean(hits))
    error = math.sqrt(rate * (1 - rate) / len(hits))
    return {"rate": round(rate, 4), "error": round(error, 4), "trials": len(hits)}


def compare(cell, outcomes):
    """Our figure beside the printed one: a rejection rate, or a coverage if there is no level."""
    hits = outcomes <= cell["level"] if cell["level"] else outcomes
    ours, trials, theirs = float(hits.mean()), len(hits), cell.get("printed_trials", 1000)
    pooled = (ours * trials + cell["printed"] * theirs) / (trials + theirs)
    error = math.sqrt(pooled * (1 - pooled) * (1 / trials + 1 / theirs))
    distance = (ours - cell["printed"]) / error if error else 0.0
    return cell | {"ours": round(ours, 4), "trials": trials, "z": round(distance, 1)}


def printed_designs(name):
    """A paper's cells, grouped by the design that they share."""
    groups = defaultdict(list)
    for cell in read_csv(HERE / "printed" / f"{name}.csv"):
        groups[tuple(item for item in cell.items() if item[0] not in _CELL_COLUMNS)].append(cell)
    return [dict(design) for design in groups], list(groups.values())


def reproduce(name, trial, description):
    designs, groups = printed_designs(name)
    outcomes = run(name, trial, designs, arguments(description))
    rows = [
        compare(cell, found[cell["test"]])
        for cells, found in zip(groups, outcomes, strict=True)
        for cell in cells
    ]
    write_csv(HERE / "results" / f"{name}.csv", rows)
    close = sum(abs(row["z"]) <= 3 for row in rows)
    print(f"{name}: {close} of {len(rows)} cells within three combined standard errors")


def pvalue(estimator_class, data, rng, n_resamples=RESAMPLES, **parameters):
    """A bootstrap test's p-value, to be computed when the harness asks."""
    estimator = estimator_class(n_resamples=n_resamples, random_state=rng, **parameters)
    return lambda: estimator.test(data).pvalue


@dataclass(frozen=True)
class Experiment:
    """One row of a table. `trial(rng)` gives an outcome for each column."""

    topic: str
    setting: str
    trials: int
    trial: Callable
    pvalues: bool = True  # the outcomes are p-values, and not hits or shares

    def rows(self, outcomes):
        for name, values in outcomes.items():
            row = {"topic": self.topic, "setting": self.setting, "outcome": name}
            row |= rate_columns(values <= 0.05 if self.pvalues else values)
            yield row | {
                "rate_at_1": round(float(np.mean(values <= 0.01)), 4) if self.pvalues else ""
            }


def tabulate(name, experiments, description):
    """Run experiments, and write one row for each of their outcomes."""
    options, path = arguments(description), HERE / "results" / f"{name}.csv"
    kept = (
        [row for row in read_csv(path) if row["topic"] not in options.only] if options.only else []
    )
    experiments = [each for each in experiments if not options.only or each.topic in options.only]
    jobs = (
        delayed(_cached)(
            name,
            lambda rng, trial=each.trial, **_: trial(rng),
            {"topic": each.topic, "setting": each.setting},
            max(each.trials * options.trials // 1000, 1),
            options.fresh,
        )
        for each in experiments
    )
    finished = Parallel(options.jobs, return_as="generator", batch_size=1)(jobs)
    found = zip(experiments, tqdm(finished, total=len(experiments), desc=name), strict=True)
    write_csv(path, kept + [row for each, outcomes in found for row in each.rows(outcomes)])


def show(options):
    return ", ".join(f"{name}={value!r}" for name, value in options.items()) or "defaults"


def across_with_warnings(estimator_class, options, processes, n_resamples=RESAMPLES):
    """As `across`, with one more outcome: the last process's rejections that have no warning."""

    def trial(rng):
        estimator = estimator_class(n_resamples=n_resamples, random_state=rng, **options)
        results = {name: estimator.test(draw(rng)) for name, draw in processes.items()}
        name, last = list(results.items())[-1]
        outcomes = {name: result.pvalue for name, result in results.items()}
        return outcomes | {f"{name}, unwarned": 1.0 if last.notes else last.pvalue}

    return trial


def across(estimator_class, options, processes, n_resamples=RESAMPLES):
    """A trial that runs one test on a draw of each process."""
    if "n_resamples" in estimator_class().get_params():
        options = options | {"n_resamples": n_resamples}

    def trial(rng):
        estimator = estimator_class(random_state=rng, **options)
        return {
            name: lambda draw=draw: estimator.test(draw(rng)).pvalue
            for name, draw in processes.items()
        }

    return trial
