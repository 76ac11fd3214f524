"""`diagnose` beside the usual recipe, on real series whose answer nobody disputes.

Twins punish a false "stationary", and these series punish timidity, so a rule is scored on both.
"""

import warnings

import pandas as pd
from statsmodels.tsa.stattools import adfuller, kpss

from studies.harness import HERE, rate_columns, write_csv
from studies.real_series import STATIONARY, UNIT_ROOT, held_out_cases, tuning_cases
from unitroot import AutoDifferencer, diagnose, tabulate

MARKS = ("right", "unclear", "wrong")
LENGTHS = pd.IntervalIndex.from_breaks([0, 49, 99, 249, 999, 10_000])


def recipe(y):
    """statsmodels' `adfuller` and `kpss` at 5%, and "unclear" unless they agree."""
    no_root, no_level = adfuller(y)[1] < 0.05, kpss(y)[1] < 0.05
    return "unclear" if no_root == no_level else STATIONARY if no_root else UNIT_ROOT


def mark(said, answer):
    return "right" if said == answer else "unclear" if said == "unclear" else "wrong"


def score(cases, *, with_others=True):
    """A row for each series."""
    rows = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for case in cases:
            page = diagnose(case.y, random_state=0)
            row = {"family": case.family, "answer": case.answer, "n": len(case.y)}
            row["diagnose"] = mark(page.conclusion.removeprefix("trend-"), case.answer)
            row["AdaptiveADF rejects"] = page.result.reject
            row["AutoDifferencer differences"] = bool(
                AutoDifferencer(random_state=0).fit(case.y).orders_[0]
            )
            if with_others:
                row["recipe"] = mark(recipe(case.y), case.answer)
                order = tabulate(case.y, random_state=0)["order"][0]
                said = "unclear" if order is None else UNIT_ROOT if order else STATIONARY
                row["tabulate"] = mark(said, case.answer)
            rows.append(row)
    return pd.DataFrame(rows)


def marks(topic, setting, scores, judges=("diagnose", "recipe")):
    for judge in judges:
        for name in MARKS:
            cell = {"topic": topic, "setting": f"{setting} ({len(scores)})"}
            yield cell | {"outcome": f"{judge}: {name}"} | rate_columns(scores[judge] == name)


def rows():
    sets = {"tuning": score(tuning_cases()), "held out": score(held_out_cases())}
    for name, scores in sets.items():
        yield from marks("known series", name, scores, ("diagnose", "tabulate", "recipe"))
    every = pd.concat(sets.values())
    for family, scores in every.groupby("family"):
        yield from marks("known families", family, scores)
    for lengths, scores in every.groupby(pd.cut(every["n"], LENGTHS), observed=True):
        yield from marks("known lengths", f"{lengths.left + 1:,} to {lengths.right:,}", scores)


if __name__ == "__main__":
    write_csv(HERE / "results" / "known_series.csv", list(rows()))
