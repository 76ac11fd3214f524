import numpy as np
from helpers import combinations, ignore_notes, quick

from unitroot import BootstrapLAD
from unitroot.simulate import Autoregression

pytestmark = ignore_notes


def test_every_combination_runs(walk):
    for options in combinations(
        bootstrap=["symmetric", "centered"], alternative=["stationary", "explosive", "two-sided"]
    ):
        estimator = quick(BootstrapLAD, n_resamples=39, **options)
        assert np.isfinite(estimator.test(walk).null_distribution).all()


def test_the_alternatives_of_bootstrap_lad(rng):
    bubble = Autoregression(200, phi=0.04)(rng)
    pvalues = [
        quick(BootstrapLAD, lags=0, alternative=side).test(bubble).pvalue
        for side in ("stationary", "explosive", "two-sided")
    ]
    assert pvalues == [1, 0.01, 0.02]
