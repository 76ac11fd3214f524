"""Every test at its defaults, scored on real data both ways: what it finds, and what it invents.

Each kind of data has cases in which there is something to find (stationarity, or a relation), and
cases in which there is nothing. A peer from statsmodels sees the same cases. `--only` takes the
kinds, and `--trials` the share of their cases, per thousand.
"""

import warnings
from dataclasses import replace
from functools import cache, partial

import numpy as np
from joblib import Parallel, delayed
from scipy.stats import combine_pvalues
from statsmodels.tsa.stattools import adfuller, coint, kpss
from statsmodels.tsa.vector_ar.vecm import coint_johansen, select_order

import unitroot
from studies.harness import HERE, RESAMPLES, arguments, rate_columns, read_csv, write_csv
from studies.processes import as_long_table
from studies.real_groups import pairs
from studies.real_series import STATIONARY, held_out_cases, tuning_cases
from studies.twin_models import fit_twin
from studies.twins import PULL

PANELS, UNITS, DATES = 200, 10, 30
UNIT_ROOT_TESTS = (
    "AdaptiveADF",
    "BootstrapADF",
    "BreakADF",
    "HybridADF",
    "HybridLAD",
    "BootstrapLAD",
    "ELUnitRoot",
    "SetarRBB",
)


def ours(name, X, seed):
    """Whether the test finds something, and whether a note bears on that.

    A note on an unadjusted season does not say why a test found nothing.
    """
    test = getattr(unitroot, name)(random_state=seed)
    if hasattr(test, "n_resamples"):
        test.set_params(n_resamples=RESAMPLES)
    result = test.test(X)
    is_found = result.reject != (name == "BootstrapKPSS")
    return is_found, any(is_found or "has a seasonal pattern" not in note for note in result.notes)


def differencer(y, seed):
    return not unitroot.AutoDifferencer(random_state=seed).fit(y).orders_[0], False


def peer(finds):
    return lambda X, _: (finds(X), False)


def their_johansen(X):
    lags = max(select_order(X, 8, "co").bic, 1)  # it goes wrong without lags
    found = coint_johansen(X, 0, lags)
    return found.lr1[0] > found.cvt[0, 1]


def fisher(pvalues):
    """Maddala and Wu's (1999) panel test, which takes the units to be independent."""
    return combine_pvalues(np.maximum(list(pvalues), 1e-300)).pvalue <= 0.05


@cache
def known(there):
    cases = (*tuning_cases(), *held_out_cases())
    return [case.y for case in cases if (case.answer == STATIONARY) == there]


def twins(there):
    """Of the known series that have a unit root, without their drift."""
    for seed, y in enumerate(known(there=False)):
        twin = replace(fit_twin(y.to_numpy()), deterministic=np.zeros(len(y)))
        yield twin.draw(np.random.default_rng(seed), PULL * there)


def panels_of(sources):
    """Short stretches of sources that are picked at random. The units are on the last axis."""
    sources = [np.asarray(each) for each in sources if len(each) >= DATES]
    for rng in map(np.random.default_rng, range(PANELS)):
        picked = [sources[at] for at in rng.choice(len(sources), UNITS, replace=False)]
        yield np.stack([each[rng.integers(len(each) - DATES + 1) :][:DATES] for each in picked], -1)


def pair_values(there):
    return [values for _, values in pairs(tied=there)]


def panel_engle_granger(X, seed):
    return ours("PanelEngleGranger", as_long_table(X.swapaxes(0, 1)), seed)


def named(*names):
    return {name: partial(ours, name) for name in names}


OF_ONE_SERIES = named(*UNIT_ROOT_TESTS) | {"*adfuller*": peer(lambda y: adfuller(y)[1] <= 0.05)}
# For each kind of data: its cases, given whether something is there; and its judges.
KINDS = {
    "known series": (
        known,
        OF_ONE_SERIES
        | named("BootstrapKPSS")
        | {"*kpss*": peer(lambda y: kpss(y)[1] > 0.05), "AutoDifferencer": differencer},
    ),
    "twins": (twins, OF_ONE_SERIES),
    "pairs": (
        pair_values,
        named("EngleGranger")
        | {"*coint*": peer(lambda X: coint(*X.T)[1] <= 0.05)}
        | named("Johansen")
        | {"*coint_johansen*": peer(their_johansen)},
    ),
    "panels": (
        lambda there: panels_of(known(there)),
        named("PanelADF", "PanelLAD")
        | {"*adfuller*, combined": peer(lambda X: fisher(adfuller(y)[1] for y in X.T))},
    ),
    "panels of pairs": (
        lambda there: panels_of(pair_values(there)),
        {
            "PanelEngleGranger": panel_engle_granger,
            "*coint*, combined": peer(lambda X: fisher(coint(*pair)[1] for pair in X.T)),
        },
    ),
}


def verdicts(judge, cases):
    """Whether each case gives a finding, and whether a note. A refusal is a plain miss."""
    found = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for seed, X in enumerate(cases):
            try:
                found.append(judge(X, seed))
            except ValueError:
                found.append((False, False))
    return np.array(found, dtype=bool).T


def score(judge, something, nothing):
    (found, is_explained), (false, is_warned) = verdicts(judge, something), verdicts(judge, nothing)
    return {
        "found": found,
        "found, or says why not": found | is_explained,
        "false": false,
        "false, with no warning": false & ~is_warned,
    }


def rows(kind, options):
    cases, judges = KINDS[kind]
    sides = [list(cases(there))[:: max(1000 // options.trials, 1)] for there in (True, False)]
    scores = Parallel(options.jobs)(delayed(score)(judge, *sides) for judge in judges.values())
    for name, outcomes in zip(judges, scores, strict=True):
        for outcome, hits in outcomes.items():
            cell = {"topic": "both ways", "setting": f"{kind}: {name}", "outcome": outcome}
            yield cell | rate_columns(hits)


if __name__ == "__main__":
    options, path = arguments(__doc__), HERE / "results" / "both_ways.csv"
    earlier, table = read_csv(path) if path.exists() else [], []
    for kind in KINDS:
        if options.only and kind not in options.only:
            table += [row for row in earlier if row["setting"].startswith(f"{kind}:")]
        else:
            table += rows(kind, options)
    write_csv(path, table)
