"""Tables 1 to 4 of Zheng, Wu, Li and Li: interval coverage, and the panel tests."""

from dataclasses import replace

import numpy as np
from scipy.stats import chi2

from studies.harness import MANY_RESAMPLES, RESAMPLES, reproduce
from unitroot import LADVAR, PanelLAD
from unitroot.simulate import Panel, VectorGARCH

MIXING = np.array([[0.2, 0.0], [0.3, 0.3]])
COVARIANCE = ((0.08, 0.12), (0.12, 0.90))
# The intercepts estimate the errors' medians. The second's is that of 0.3 (chi-squared(5) - 5).
SKEWED_MEDIANS = (0.2 * (chi2.median(1) - 1), 0.3 * (chi2.median(5) - 5))


def skewed(rng, size):
    return (rng.chisquare([1, 4], size) - [1, 4]) @ MIXING.T


class AsInSection42(LADVAR):
    """With the differences less the fitted levels' part as the replicates' response.

    That reproduces Table 1, but covers too seldom, so the library does not offer it.
    """

    def _designs(self):
        equation, shared = self._fitted, list(self._training.values.T)
        levels = [
            scaling.apply(y)[:-1] for scaling, y in zip(equation.scalings, shared, strict=True)
        ]
        pulls = equation.coef[:, : len(levels)] @ levels
        designs = zip(super()._designs(), pulls, strict=True)
        return [replace(design, response=design.response - pull) for design, pull in designs]


def coverage(rng, n, noise, weights, method, estimator=LADVAR):
    """Whether each coefficient's 95% interval holds its true value, in Table 1's designs."""
    steps = skewed if noise == "skewed" else VectorGARCH(covariance=COVARIANCE)
    model = estimator(weights=weights, n_resamples=RESAMPLES, random_state=rng)
    intervals = model.fit(Panel(n, 2, steps=steps)(rng)).conf_int(method=method)
    truth = np.column_stack([np.zeros((2, 2)), SKEWED_MEDIANS if noise == "skewed" else (0, 0)])
    covered = (intervals[..., 0] <= truth) & (truth <= intervals[..., 1])
    names = ("phi11", "phi12", "mu1", "phi21", "phi22", "mu2")
    return dict(zip(names, covered.ravel(), strict=True))


def errors(noise, covariance=None):
    return VectorGARCH(*(() if noise == "garch" else (0, 0)), covariance=covariance)


def mixed_panel(rng, n, units, phi, steps):
    """The process of Tables 3 and 4."""
    psi = rng.uniform(0.2, 0.4, units)
    return Panel(n, units, phi=rng.uniform(phi, 0, units), psi=psi, steps=steps)


def trial(rng, table, n, units, phi, noise, weights):
    if table == 1:
        return coverage(rng, n, noise, weights, "normal", AsInSection42)
    panel = (
        Panel(n, units, phi=phi, steps=errors(noise))
        if table == 2
        else mixed_panel(rng, n, units, phi, errors(noise))
    )
    # The printed powers are those of the model without an intercept.
    test = PanelLAD(
        trend="n",
        lags=int(table > 2),
        standardize=False,
        weights=weights,
        n_resamples=MANY_RESAMPLES,
        random_state=rng,
    )
    return {name: result.pvalue for name, result in test.test_all(panel(rng)).items()}


if __name__ == "__main__":
    reproduce("zheng_wu_li_li", trial, __doc__)
