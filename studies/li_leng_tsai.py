"""Tables 1 to 8 of Li, Leng and Tsai (2014)."""

from scipy.signal import lfilter

from studies.harness import pvalue, reproduce
from unitroot import BootstrapADF, HybridADF, HybridLAD
from unitroot.simulate import GARCH, Normal, StudentT

NOISES = {
    "normal": Normal(),
    "garch": GARCH(0.1, 0.2, 0.7),
    "garch-t3": GARCH(0.1, 0.2, 0.7, noise=StudentT(3, standardize=True)),
}


def trial(rng, table, n, phi, noise, ma, trend, weights):
    # The moving average sets out from e = 0, with no burn-in.
    y = lfilter([1, ma], [1, -1 - phi], NOISES[noise](rng, n))
    if table <= 2:
        tests = {"hybrid": HybridADF} | ({"hybrid-lad": HybridLAD} if table == 2 else {})
        return {
            name: pvalue(test, y, rng, trend="n", lags=0, weights=weights)
            for name, test in tests.items()
        }
    # The paper's text describes "gls", but its Corollary 1 and these tables are "cgls". Nor does it
    # say that its rivals keep the sample's lag order in their replicates.
    lags = HybridADF(trend=trend, max_lags=12).fit(y).lags_
    shared = {"trend": trend, "detrend": "cgls", "lags": lags}
    sieve = shared | {"statistic": "coefficient", "bootstrap": "sieve"}
    return {
        "hybrid": pvalue(HybridADF, y, rng, **shared, weights=weights),
        "adf": pvalue(BootstrapADF, y, rng, **sieve, residuals="differences"),
        "sieve": pvalue(BootstrapADF, y, rng, **sieve),
        "wild": pvalue(BootstrapADF, y, rng, **shared, statistic="mz-alpha", bootstrap="wild"),
    }


if __name__ == "__main__":
    reproduce("li_leng_tsai", trial, __doc__)
