"""PanelEngleGranger's size and power, on simulated panels and on M3's strangers."""

from functools import partial

import numpy as np

from studies.harness import FEW_RESAMPLES, Experiment, tabulate
from studies.processes import GROWTH, as_long_table
from studies.real_groups import m3_strangers
from unitroot import PanelEngleGranger
from unitroot.simulate import ARMA, CommonFactor, Normal, Panel, VarianceBreak

N, UNITS = 40, 20
CLEAN = Normal()


def unrelated(rng, steps=CLEAN, growth="none", count=2, n=N):
    """By variable, date and unit. Each unit grows at its own multiple of the growth."""
    walks = np.split(Panel(n, count * UNITS, steps=steps)(rng), count, axis=1)
    path = GROWTH[growth](np.arange(n) / n).cumsum()[:, None]
    return np.array(walks) + path * rng.uniform(0.5, 1.5, (count, 1, UNITS))


def own_factors(rng):
    return np.concatenate([unrelated(rng, CommonFactor(), count=1) for _ in range(2)])


def unbalanced(rng):
    values = unrelated(rng, CommonFactor())
    values[:, np.arange(N)[:, None] < rng.integers(20, size=UNITS)] = np.nan
    return values


def strangers(rng):
    return m3_strangers(rng, 2 * UNITS, N).reshape(N, 2, UNITS).swapaxes(0, 1)


def related(rng, root, **options):
    _, x = unrelated(rng, **options)
    return np.array([x + Panel(N, UNITS, phi=root - 1, steps=options.get("steps", CLEAN))(rng), x])


def with_white_errors(rng, n=21):
    """Three regressors that grow, of which the second has no part in the relation."""
    x = unrelated(rng, growth="steady", count=3, n=n)
    return np.array([2 * x[0] + x[2] + rng.standard_normal((n, UNITS)), *x])


def followers(rng):
    x = Panel(N + 1, UNITS)(rng)
    return np.array([x[:-1] + 0.1 * rng.standard_normal((N, UNITS)), x[1:]])


def trial(rng, draw):
    X, found = as_long_table(draw(rng)), {}
    for trend in ("c", "ct"):
        result = PanelEngleGranger(trend=trend, n_resamples=FEW_RESAMPLES, random_state=rng).test(X)
        found[f"trend={trend!r}"] = result.pvalue
    return found


UNRELATED = {
    "independent": unrelated,
    "three variables": partial(unrelated, count=3),
    "one factor in both variables": partial(unrelated, steps=CommonFactor()),
    "a factor in each": own_factors,
    "unbalanced, with a factor": unbalanced,
    "drifts": partial(unrelated, growth="steady"),
    "growth falls to 0.3": partial(unrelated, growth="falls to 0.3"),
    "growth fades": partial(unrelated, growth="fades"),
    "AR 0.4": partial(unrelated, steps=ARMA(ar=0.4)),
    "MA -0.4": partial(unrelated, steps=ARMA(ma=-0.4)),
    "MA -0.4, four variables, 21 dates": partial(unrelated, steps=ARMA(ma=-0.4), count=4, n=21),
    "variance break": partial(unrelated, steps=VarianceBreak()),
    "yearly M3 strangers": strangers,
}
RELATED = {
    "root 0.8": partial(related, root=0.8),
    "root 0.8, drifts": partial(related, root=0.8, growth="steady"),
    "root 0.8, growth falls to 0.3": partial(related, root=0.8, growth="falls to 0.3"),
    "root 0.8, common factors": partial(related, root=0.8, steps=CommonFactor()),
    "root 0": partial(related, root=0.0),
    "root 0, four variables, 21 dates": with_white_errors,
    "one follows the other by a date": followers,
}
EXPERIMENTS = [
    Experiment(f"panel cointegration {topic}", name, trials, partial(trial, draw=draw))
    for topic, trials, draws in (("size", 300, UNRELATED), ("power", 200, RELATED))
    for name, draw in draws.items()
]

if __name__ == "__main__":
    tabulate("panel_cointegration", EXPERIMENTS, __doc__)
