"""Why the Wald statistic has less power here than Zheng, Wu, Li and Li print: two leads.

The first is a variant that the library does not offer, so this study reaches into it.
"""

from functools import partial

import numpy as np

from studies.harness import HERE, RESAMPLES, Experiment, read_csv, tabulate
from studies.zheng_wu_li_li import errors, mixed_panel
from unitroot import PanelLAD
from unitroot._engine.driver import WEIGHT_LAWS
from unitroot._estimators.panel_lad.statistics import Wald, evaluate_panel

SETTINGS = {
    "trend": "n",
    "lags": 1,
    "standardize": False,
    "weights": "lognormal",
    "statistic": "wald",
}


def with_the_samples_matrix(test):
    """The p-value if every replicate's shifts are weighed by the sample's own matrix."""
    panel = test._select().model
    models, law = panel.units, WEIGHT_LAWS[test.weights]
    wald = Wald.of(models)
    levels = np.array(
        [m.levels[1:-1] - (b @ m.levels[1:-1]) @ b for m, b in zip(models, wald.bases, strict=True)]
    )
    products = levels @ levels.T
    inverse = np.linalg.inv(wald.sign_covariance * products / np.outer(*[np.diag(products)] * 2))
    found = evaluate_panel(models, panel.dates_by_unit(), None, None, law, test._start_bootstrap())
    scales = np.array([m.guarded_factor / len(m.levels) for m in models])
    shifts = np.array([unit.reference for unit in found.by_unit]).T * scales
    replicates = np.einsum("bi,ij,bj->b", shifts, inverse, shifts)
    return (1 + (replicates >= wald.statistic).sum()) / (1 + len(replicates))


def trial(rng, n, units, phi, noise):
    def fitted(covariance):
        data = mixed_panel(rng, n, units, phi, errors(noise, covariance))(rng)
        return PanelLAD(n_resamples=RESAMPLES, random_state=rng, **SETTINGS).fit(data)

    usual, spread = fitted(None), np.linspace(0.1, 1, units)
    return {
        "as built": usual.test().pvalue,
        "the sample's matrix": with_the_samples_matrix(usual),
        "uncorrelated errors": fitted(np.diag(spread)).test().pvalue,
        "correlation 0.8": fitted(0.8 + 0.2 * np.eye(units)).test().pvalue,
    }


EXPERIMENTS = [
    Experiment(
        "wald",
        "{noise}, N = {units}, φ from {phi}: printed {printed}".format(**cell),
        500,
        partial(trial, **{name: cell[name] for name in ("n", "units", "phi", "noise")}),
    )
    for cell in read_csv(HERE / "printed" / "zheng_wu_li_li.csv")
    if (cell["table"] > 2, cell["test"], cell["level"], cell["n"]) == (True, "wald", 0.05, 100)
    and cell["phi"] >= -0.1
]

if __name__ == "__main__":
    tabulate("wald", EXPERIMENTS, __doc__)
