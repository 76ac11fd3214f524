"""
Start here: one call, one answer
================================

Diagnose real US series, then see a case where the usual ADF test misleads.
"""

import warnings
from importlib.util import find_spec

import numpy as np

from unitroot import AdaptiveADF, BootstrapADF, UnitRootWarning, diagnose
from unitroot.datasets import load_macro
from unitroot.simulate import Autoregression, VarianceBreak

macro = load_macro()
series = {
    "log output": np.log(macro["realgdp"])[1:],
    "output growth": np.diff(np.log(macro["realgdp"])),
}
series |= {"unemployment": macro["unemp"][1:], "log prices": np.log(macro["cpi"])[1:]}

pages = diagnose({"date": macro["date"][1:], **series}, random_state=0)
print(pages["log output"], pages, sep="\n\n")

print("\n1,000 true random walks whose volatility falls: a 5% test should reject 5%\n")
rng = np.random.default_rng(0)
process = Autoregression(200, steps=VarianceBreak())
walks = np.column_stack([process(rng) for _ in range(1000)])
with warnings.catch_warnings():
    warnings.simplefilter("ignore", UnitRootWarning)  # among so many, a few draw a caution
    adf = BootstrapADF(detrend="ols", lags="aic", n_resamples=19).test(walks).statistic
    adaptive = AdaptiveADF(n_resamples=199, random_state=0).test(walks)
asymptotic_critical_value = -2.86  # the usual ADF test, with a constant, at 5%
print(f"  The asymptotic ADF test rejects {np.mean(adf < asymptotic_critical_value):.0%}")
print(f"  AdaptiveADF rejects {adaptive.reject.mean():.0%}")

if find_spec("matplotlib"):
    pages["log output"].plot()
