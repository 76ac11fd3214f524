"""Panels of every shape, and which of their units are stationary."""

from functools import partial

import numpy as np
from scipy.stats import false_discovery_control

from studies.harness import FEW_RESAMPLES, MANY_RESAMPLES, Experiment, tabulate
from studies.processes import late_factor, measured_with_error
from unitroot import PanelADF, PanelLAD
from unitroot.simulate import ARMA, CommonFactor, Normal, Panel, Skewed, StudentT, VarianceBreak

SHAPES = ((8, 200), (30, 50), (200, 50))
STEPS = {
    "independent": Normal(),
    "common factor": CommonFactor(),
    "variance break": VarianceBreak(0.4, noise=CommonFactor()),
    "skewed": Skewed(),
    "late factor": late_factor,
}
CIPS_STEPS = {
    "independent": Normal(),
    "common factor": CommonFactor(),
    "t(3)": CommonFactor(noise=StudentT(3)),
    "AR 0.5": ARMA(ar=0.5, noise=CommonFactor()),
    "variance break": STEPS["variance break"],
}
SCHEMES = {
    "sieve-wild": ("independent", "common factor", "variance break", "skewed"),
    "dependent-wild": ("independent", "late factor"),
    "block": ("late factor",),
}


def all_statistics(rng, test, process, **options):
    results = test(n_resamples=FEW_RESAMPLES, random_state=rng, **options).test_all(process(rng))
    return {name: result.pvalue for name, result in results.items()}


def cips(rng, processes, **options):
    model = PanelADF(statistic="cips", n_resamples=FEW_RESAMPLES, random_state=rng, **options)
    return {name: model.test(process(rng)).pvalue for name, process in processes.items()}


def holm(pvalues):
    """statsmodels' version collects the garbage at each call, which takes longer than the test."""
    ranks = pvalues.argsort().argsort()
    return np.maximum.accumulate(np.sort(pvalues) * np.arange(len(pvalues), 0, -1))[ranks]


def selections(rng, n_reverting):
    phi = np.where(np.arange(20) < n_reverting, -0.2, 0.0)
    panel = Panel(100, 20, phi=phi, steps=CommonFactor(0.8))(rng)
    model = PanelADF(lags=0, n_resamples=MANY_RESAMPLES, random_state=int(rng.integers(2**32))).fit(
        panel
    )
    tables = {method: model.select_units(method) for method in ("stepdown", "fdr")}
    chosen = {method: table["reject"] for method, table in tables.items()}
    chosen["sequential, step=4"] = model.select_units("sequential", step=4)["reject"]
    pvalues = tables["fdr"]["pvalue"]
    chosen["Holm"] = holm(pvalues) <= 0.05
    chosen["Benjamini-Yekutieli"] = false_discovery_control(pvalues, method="by") <= 0.05
    outcomes = {}
    for name, reject in chosen.items():
        false = reject[n_reverting:].sum()
        outcomes[f"{name}: any false"] = false > 0
        outcomes[f"{name}: false share"] = false / max(reject.sum(), 1)
        outcomes[f"{name}: found"] = reject[:n_reverting].sum() / max(n_reverting, 1)
    return outcomes


def experiments():
    for scheme, kinds in SCHEMES.items():
        for n, units in SHAPES:
            for kind in kinds:
                trial = partial(
                    all_statistics,
                    test=PanelADF,
                    process=Panel(n, units, steps=STEPS[kind]),
                    bootstrap=scheme,
                )
                trials = 500 if scheme == "sieve-wild" else 300
                yield Experiment(
                    "panel size", f"{scheme}, T = {n}, N = {units}, {kind}", trials, trial
                )
    for kind in ("independent", "common factor"):
        process = Panel(12, 100, phi=-0.2, steps=STEPS[kind])
        yield Experiment(
            "panel power",
            f"T = 12, N = 100, root 0.8, {kind}",
            300,
            partial(all_statistics, test=PanelADF, process=process, statistic="cips"),
        )
    for n, root in ((30, 0.85), (100, 0.95)):
        process = Panel(n, 30, phi=root - 1, steps=CommonFactor(0.8))
        trial = partial(all_statistics, test=PanelADF, process=process, statistic="cips")
        yield Experiment("panel power", f"T = {n}, N = 30, root {root}, strong factor", 300, trial)
    for n, units, trend in ((12, 50, "c"), (100, 10, "c"), (100, 10, "ct")):
        processes = {name: Panel(n, units, steps=steps) for name, steps in CIPS_STEPS.items()}
        trial = partial(cips, processes=processes, trend=trend)
        yield Experiment("cips size", f"T = {n}, N = {units}, trend={trend!r}", 600, trial)
    for n, noise in ((12, 0.25), (12, 0.5), (12, 1.0), (20, 1.0)):
        process = measured_with_error(Panel(n, 100), noise)
        trial = partial(all_statistics, test=PanelADF, process=process)
        yield Experiment("panel noise", f"T = {n}, N = 100, error {noise:g}", 300, trial)
    for n, units in ((60, 30), (100, 10)):
        trial = partial(all_statistics, test=PanelLAD, process=Panel(n, units))
        yield Experiment("panel lad", f"T = {n}, N = {units}", 600, trial)
    for count in (0, 8):
        yield Experiment(
            "selection",
            f"{count} of 20 stationary",
            600 if count else 2000,
            partial(selections, n_reverting=count),
            pvalues=False,
        )


EXPERIMENTS = list(experiments())

if __name__ == "__main__":
    tabulate("panels", EXPERIMENTS, __doc__)
