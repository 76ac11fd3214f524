"""Sizes, coverages and powers away from the defaults: panels, options and known weaknesses."""

from functools import partial

import numpy as np

from studies import she, zheng_wu_li_li
from studies.harness import FEW_RESAMPLES, RESAMPLES, Experiment, show, tabulate
from unitroot import (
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
    CommonFactor,
    Normal,
    Panel,
    Skewed,
    StableTailed,
    VarianceBreak,
    VectorGARCH,
)


def tested(test, data, rng, **options):
    resamples = {} if test is ELUnitRoot else {"n_resamples": RESAMPLES}
    return test(random_state=rng, **resamples | options).test(data)


def panel_size(rng, units, steps):
    test = PanelLAD(lags=0, n_resamples=FEW_RESAMPLES, random_state=rng)
    results = test.test_all(Panel(200, units, steps=steps, level=100)(rng))
    return {name: result.reject for name, result in results.items()}


def scheme_size(rng, test, options):
    return {
        f"level {level}": tested(test, Autoregression(200, level=level)(rng), rng, **options).reject
        for level in (0, 100)
    }


def twice_integrated(rng):
    return Autoregression(200)(rng).cumsum()


def weakness(rng, process, options):
    y, outcomes = process(rng), {}
    for test in (HybridADF, HybridLAD, BootstrapADF, BootstrapLAD):
        result = tested(test, y, rng, **options)
        outcomes[test.__name__] = result.reject
        if test in (HybridADF, HybridLAD):
            outcomes[f"{test.__name__}, unwarned"] = result.reject and not result.notes
    return outcomes


def panel_weakness(rng, steps, lags):
    result = tested(PanelLAD, Panel(200, 3, steps=steps)(rng), rng, lags=lags)
    return {"PanelLAD": result.reject, "unwarned": result.reject and not result.notes}


def threshold_size(rng, options):
    def rejects(steps):
        y = Autoregression(1000, steps=steps)(rng)
        return tested(SetarRBB, y, rng, n_resamples=FEW_RESAMPLES, **options).reject

    noises = {"normal": Normal(), "GARCH": GARCH(), "MA -0.4": ARMA(ma=-0.4)}
    return {name: rejects(steps) for name, steps in noises.items()}


def likelihood_size(rng, steps):
    y = Autoregression(300, steps=steps)(rng)
    return {f"lags={p}": ELUnitRoot(lags=p).test(y).reject for p in (0, 1, 4)}


def likelihood_variant(rng, options, detrend_first=False):
    processes = {
        "size, normal": Autoregression(300, level=100),
        "size, Cauchy": Autoregression(300, steps=Cauchy(), level=100),
        "power, tail index 1.5": Autoregression(300, phi=-0.05, steps=StableTailed(), level=100),
    }
    outcomes = {}
    for name, process in processes.items():
        y = process(rng)
        if detrend_first:
            y -= np.median(np.diff(y)) * np.arange(len(y))
        outcomes[name] = tested(ELUnitRoot, y, rng, lags=0, **options).reject
    return outcomes


def likelihood_coverage(rng, options):
    def covers(phi, steps):
        model = ELUnitRoot(**{"lags": 0, "random_state": rng} | options)
        low, high = model.fit(Autoregression(300, phi=phi, steps=steps)(rng)).conf_int()
        return low <= 1 + phi <= high

    return {
        f"root {1 + phi:g}, {name}": partial(covers, phi, steps)
        for phi in (0, -0.05, -0.5)
        for name, steps in (("normal", Normal()), ("Cauchy", Cauchy()))
    }


OTHER_BOOTSTRAPS = [
    *(
        (test, {"residuals": "differences"})
        for test in (HybridADF, HybridLAD, PanelLAD, BootstrapLAD, SetarRBB)
    ),
    (HybridADF, {"bootstrap": "autoregression"}),
]


def other_bootstrap(rng, test, options):
    """Its sizes, and its power beside that of the default bootstrap on the same series."""

    def draw(n, **process):
        return (Panel(n, 3, **process) if test is PanelLAD else Autoregression(n, **process))(rng)

    def rejects(y, **options):
        return tested(test, y, rng, n_resamples=FEW_RESAMPLES, lags=1, **options).reject

    pulled = draw(50, phi=-0.4 if test is SetarRBB else -0.15 if test is PanelLAD else -0.3)
    return {
        "size": rejects(draw(200), **options),
        "size, AR 0.5": rejects(draw(200, steps=ARMA(ar=0.5)), **options),
        "size, AR -0.8": rejects(draw(200, steps=ARMA(ar=-0.8)), **options),
        "power": rejects(pulled, **options),
        "the default's power": rejects(pulled),
    }


def experiments():
    """(topic, setting, multiple of the usual number of trials, function of a generator)."""
    panels = {"independent": Normal(), "common factor": CommonFactor(), "GARCH": VectorGARCH()}
    for name, steps in panels.items():
        for units in (2, 5, 20, 50):
            yield "panel", f"{name}, N = {units}", 1, partial(panel_size, units=units, steps=steps)

    for noise in ("skewed", "garch"):
        for n in (50, 100, 200):
            design = {"n": n, "noise": noise, "weights": "rademacher", "method": "symmetric"}
            yield "var", f"{noise}, T = {n}", 2, partial(zheng_wu_li_li.coverage, **design)

    for test, options in (
        *((BootstrapADF, {"bootstrap": s}) for s in ("sieve-wild", "sieve", "wild", "block")),
        *((BootstrapLAD, {"bootstrap": s}) for s in ("symmetric", "centered")),
        (BootstrapLAD, {"trend": "ct", "lags": 2}),
        *((SetarRBB, {"regimes": regimes}) for regimes in (2, 3)),
        (SetarRBB, {"regimes": 3, "threshold_range": "quantile"}),
    ):
        setting = f"{test.__name__}({show(options)})"
        yield "schemes", setting, 2, partial(scheme_size, test=test, options=options)

    for test, options in OTHER_BOOTSTRAPS:
        trial = partial(other_bootstrap, test=test, options=options)
        yield "other bootstraps", f"{test.__name__}({show(options)})", 2, trial

    for setting, process, options in (
        ("normal, lags=4", Autoregression(200), {"lags": 4}),
        ("normal, lags=8", Autoregression(200), {"lags": 8}),
        ("skewed, lags=4", Autoregression(200, steps=Skewed()), {"lags": 4}),
        ("drift, trend='ct'", Autoregression(200, drift=0.1), {"trend": "ct"}),
        ("MA -0.4, lags='bic'", Autoregression(200, steps=ARMA(ma=-0.4)), {"lags": "bic"}),
        ("MA -0.8", Autoregression(200, steps=ARMA(ma=-0.8)), {}),
        ("variance break", Autoregression(200, steps=VarianceBreak()), {}),
        ("variance break, lags=0", Autoregression(200, steps=VarianceBreak()), {"lags": 0}),
        ("integrated twice", twice_integrated, {}),
        ("power: white noise", Autoregression(200, phi=-1), {}),
        ("power: white noise, lags='bic'", Autoregression(200, phi=-1), {"lags": "bic"}),
        ("power: phi = -0.05, Cauchy", Autoregression(200, phi=-0.05, steps=Cauchy()), {}),
    ):
        yield "weaknesses", setting, 2, partial(weakness, process=process, options=options)

    for setting, steps, lags in (
        ("normal, lags=8", Normal(), 8),
        ("MA -0.8", ARMA(ma=-0.8), "maic"),
        ("variance break", VarianceBreak(), "maic"),
        ("variance break, lags=0", VarianceBreak(), 0),
    ):
        yield "panel weaknesses", setting, 1, partial(panel_weakness, steps=steps, lags=lags)

    for options in (
        {},
        {"threshold_range": (-np.inf, np.inf)},
        {"min_regime_size": 50},
        {"threshold_range": "quantile"},
        {"block_length": 32},
    ):
        yield "threshold", show(options), 4, partial(threshold_size, options=options)

    noises = {f"tail index {index}": StableTailed(index) for index in (0.5, 1, 1.5, 2)}
    for laws in (she.LIGHTER, she.HEAVIER):
        noises |= {f"GJR {law} {laws[law]}": she.garch("gjr", law, *laws[law]) for law in laws}
    for setting, steps in noises.items():
        yield "likelihood size", setting, 4, partial(likelihood_size, steps=steps)

    profile = {"centering": "profile"}
    variants = [{}, {"method": "plain"}, {"rho": "huber"}, {"rho": "sign"}]
    for options in (*variants, {"method": "wlse"}, profile, profile | {"trend": "ct"}):
        yield "likelihood variants", show(options), 2, partial(likelihood_variant, options=options)
    refused = partial(likelihood_variant, options={}, detrend_first=True)
    yield "likelihood variants", "recursive centring less a trend (not offered)", 4, refused

    for options in (*variants, {"lags": 2}, {"trend": "n"}, profile):
        share = 0.2 if options is profile else 0.5
        yield (
            "likelihood coverage",
            show(options),
            share,
            partial(likelihood_coverage, options=options),
        )


EXPERIMENTS = [
    Experiment(topic, setting, round(1000 * share), trial, pvalues=False)
    for topic, setting, share, trial in experiments()
]


if __name__ == "__main__":
    tabulate("limits", EXPERIMENTS, __doc__)
