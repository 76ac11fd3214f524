"""The two least squares rows of Zheng, Wu, Li and Li's Tables 3 and 4: Chang's sieve tests."""

from studies.harness import RESAMPLES, reproduce
from studies.zheng_wu_li_li import errors, mixed_panel
from unitroot import PanelADF


def trial(rng, n, units, phi, noise):
    test = PanelADF(trend="c", lags=1, bootstrap="sieve", n_resamples=RESAMPLES, random_state=rng)
    results = test.test_all(mixed_panel(rng, n, units, phi, errors(noise))(rng))
    return {name: result.pvalue for name, result in results.items()}


if __name__ == "__main__":
    reproduce("chang", trial, __doc__)
