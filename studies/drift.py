"""Cointegration and panel tests on walks whose growth slows, and the weighted trace test."""

from functools import partial
from itertools import product

from studies.cointegration import true_rank_pvalue
from studies.harness import FEW_RESAMPLES, Experiment, show, tabulate
from studies.processes import GROWTH, USUAL, cointegrated, growing_panel
from unitroot import EngleGranger, HybridADF, Johansen, PanelADF, PanelLAD, SetarRBB


def quick(estimator, rng, **options):
    return estimator(n_resamples=FEW_RESAMPLES, random_state=rng, **options)


def system(growth, count, rank, slowing="all", phi=-0.5):
    """The common trends have this growth: all of them, or one while the rest grow steadily."""
    drifts = [GROWTH[growth]] + [GROWTH[growth if slowing == "all" else "steady"]] * count
    return cointegrated(120, count, rank, phi=phi, drifts=drifts)


def ranks(rng, count, rank, slowing, trend):
    return {
        growth: true_rank_pvalue(rng, system(growth, count, rank, slowing), rank, trend=trend)
        for growth in GROWTH
    }


def spreads(rng, count, slowing, trend):
    model = quick(EngleGranger, rng, trend=trend)
    return {g: model.test(system(g, count, 0, slowing)(rng)).pvalue for g in GROWTH}


def panels(rng, statistic, n_slowing, trend):
    model = quick(PanelADF, rng, trend=trend, statistic=statistic)
    return {g: model.test(growing_panel(50, 20, g, n_slowing)(rng)).pvalue for g in GROWTH}


def cost(rng, growth):
    """How often a true relation is found, or else the result says that growth hid it."""
    X, found = system(growth, 2, 1, phi=-0.2)(rng), {}
    for name, model in (
        ("Johansen", quick(Johansen, rng, trend="drift")),
        ("EngleGranger", quick(EngleGranger, rng)),
    ):
        result = model.test(X)
        found[name] = result.reject
        found[f"{name}: hidden, and noted"] = any("rate of growth" in note for note in result.notes)
    return found


def founding(rng, estimator, shape, options):
    """The founding tests have no path in their null models."""
    model, found = quick(estimator, rng, **options), {}
    for growth in ("falls to 0.3", "fades", "stops"):
        result = model.test(growing_panel(*shape, growth)(rng).squeeze())
        found |= {growth: result.reject, f"{growth}, unwarned": result.reject and not result.notes}
    return found


def weighted_sizes(rng, count, rank):
    return {
        steps: true_rank_pvalue(
            rng, cointegrated(100, count, rank, steps), rank, statistic="weighted-trace"
        )
        for steps in (*USUAL, "rising volatility")
    }


def weighted_ranks(rng, count, rank, phi, steps):
    model = quick(Johansen, rng).fit(cointegrated(100, count, rank, steps, phi)(rng))
    return {
        name: lambda name=name: model.set_params(statistic=name).test().rank == rank
        for name in ("trace", "weighted-trace")
    }


def experiments():
    for trend in ("drift", "ct"):
        for count, rank, slowing in (
            (2, 0, "all"),
            (2, 0, "one"),
            (2, 1, "all"),
            (4, 0, "all"),
            (4, 0, "one"),
            (4, 2, "all"),
        ):
            trial = partial(ranks, count=count, rank=rank, slowing=slowing, trend=trend)
            setting = f"{trend!r}, {count} series, rank {rank}, {slowing}"
            yield Experiment("slowing ranks", setting, 500, trial)
    for trend in ("c", "ct"):
        for count, slowing in ((2, "all"), (2, "one"), (4, "all")):
            trial = partial(spreads, count=count, slowing=slowing, trend=trend)
            yield Experiment("slowing spreads", f"{trend!r}, {count} series, {slowing}", 500, trial)
        for statistic, n_slowing in product(("pooled", "group-mean", "f", "cips"), (20, 10)):
            trial = partial(panels, statistic=statistic, n_slowing=n_slowing, trend=trend)
            setting = f"{trend!r}, {statistic}, {'all' if n_slowing == 20 else 'half'}"
            yield Experiment("slowing panels", setting, 300 if n_slowing == 20 else 100, trial)
    for estimator, shape, options in (
        (HybridADF, (120, 1), {}),
        (SetarRBB, (120, 1), {}),
        *((PanelLAD, (50, 10), {"statistic": name}) for name in ("pooled", "group-mean", "wald")),
    ):
        trial = partial(founding, estimator=estimator, shape=shape, options=options)
        setting = f"{estimator.__name__}, {show(options)}"
        yield Experiment("slowing founding", setting, 200, trial, pvalues=False)
    for growth in GROWTH:
        yield Experiment("path cost", growth, 500, partial(cost, growth=growth), pvalues=False)
    for count, rank in ((2, 0), (2, 1), (4, 0), (4, 2)):
        trial = partial(weighted_sizes, count=count, rank=rank)
        yield Experiment("weighted size", f"{count} series, rank {rank}", 1000, trial)
    for steps in ("normal", "t(3)", "variance break", "rising volatility"):
        for count, rank, phi in ((2, 1, -0.2), (4, 1, -0.5), (4, 2, -0.5)):
            trial = partial(weighted_ranks, count=count, rank=rank, phi=phi, steps=steps)
            setting = f"{steps}, {count} series, rank {rank}, root {1 + phi:g}"
            yield Experiment("weighted rank", setting, 1000, trial, pvalues=False)


EXPERIMENTS = list(experiments())

if __name__ == "__main__":
    tabulate("drift", EXPERIMENTS, __doc__)
