"""The calibration map: every test at its defaults, beside arch's ADF and DF-GLS.

Power is measured at phi = -10 / n, which is about as hard at every n. From a far start it is
at -30 / n, and far from the null at -0.5.
"""

import warnings
from functools import partial
from itertools import product

import numpy as np
from arch.unitroot import ADF, DFGLS

from studies.harness import HERE, RESAMPLES, arguments, rate_columns, run, write_csv
from studies.processes import far_start
from unitroot import (
    AdaptiveADF,
    BootstrapADF,
    BootstrapLAD,
    ELUnitRoot,
    HybridADF,
    HybridLAD,
    PanelLAD,
    SetarRBB,
)
from unitroot.simulate import (
    ARMA,
    GARCH,
    Autoregression,
    Cauchy,
    Normal,
    Skewed,
    StudentT,
    VarianceBreak,
)

SIZES = (50, 200, 1000)
CASES = (
    "size",
    "power from the mean",
    "power from a stationary start",
    "power from a far start",
    "power far from the null",
)
STEPS = {
    "normal": Normal(),
    "t(3)": StudentT(3),
    "Cauchy": Cauchy(),
    "skewed": Skewed(),
    "GARCH": GARCH(),
    "variance break": VarianceBreak(),
    "MA -0.4": ARMA(ma=-0.4),
    "MA -0.8": ARMA(ma=-0.8),
    "rounded": Normal(),
    "drifting": Normal(),
}
DRIFT = 0.1
PANEL_UNITS = 3


def trial(rng, n, steps, case):
    phi = {CASES[0]: 0.0, CASES[3]: -30 / n, CASES[4]: -0.5}.get(case, -10 / n)
    process = Autoregression(
        n,
        phi=phi,
        steps=STEPS[steps],
        drift=DRIFT if steps == "drifting" else 0.0,
        start="stationary" if "stationary" in case else "mean",
    )
    panel = np.column_stack([process(rng) for _ in range(PANEL_UNITS)])
    if case == CASES[3]:
        panel += far_start(n, phi)[:, None]
    if steps == "rounded":
        panel = panel.round()
    y = panel[:, 0]

    def ours(test, data=y):
        return lambda: test.set_params(random_state=rng).test(data).pvalue

    def theirs(test):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return test(y).pvalue

    bootstraps = (AdaptiveADF, HybridADF, HybridLAD, BootstrapADF, BootstrapLAD, SetarRBB)
    return {
        **{test.__name__: ours(test(n_resamples=RESAMPLES)) for test in bootstraps},
        "ELUnitRoot": ours(ELUnitRoot()),
        "PanelLAD": ours(PanelLAD(n_resamples=RESAMPLES), panel),
        "arch ADF": lambda: theirs(ADF),
        "arch DF-GLS": lambda: theirs(DFGLS),
    }


DESIGNS = [
    {"n": n, "steps": steps, "case": case}
    for n, case, steps in product(SIZES, CASES, STEPS)
    if n < SIZES[-1] or "far" not in case
]


def count_trials(most, design):
    """A size needs more trials than a power. Long series are slow."""
    if design["case"] == "size":
        return most
    return max(most // (4 if design["n"] < SIZES[-1] else 8), 1)


def main():
    options = arguments(__doc__, trials=1000)
    outcomes = run("map", trial, DESIGNS, options, partial(count_trials, options.trials))
    rows = [
        design
        | {"test": test}
        | rate_columns(pvalues <= 0.05)
        | {"rate_at_1": round(float(np.mean(pvalues <= 0.01)), 4)}
        for design, found in zip(DESIGNS, outcomes, strict=True)
        for test, pvalues in found.items()
    ]
    write_csv(HERE / "results" / "calibration.csv", rows)


if __name__ == "__main__":
    main()
