"""
Where the usual ADF test misleads
=================================

Every series here is a true random walk, so a test at the 5% level should call 5% of them
stationary. The usual p-value assumes well-behaved shocks. A bootstrap learns them from the series.
"""

import warnings

import matplotlib.pyplot as plt
import numpy as np

from unitroot import AdaptiveADF, BootstrapADF, UnitRootWarning
from unitroot.simulate import ARMA, GARCH, Autoregression, Normal, VarianceBreak

SHOCKS = {
    "well-behaved shocks": Normal(),
    "volatility in bursts": GARCH(alpha=0.3, beta=0.69),
    "much noise on top": ARMA(ma=-0.8),
    "volatility that falls": VarianceBreak(),
}
GREY, BLUE = "#9aa5b1", "#3b6ea5"

warnings.simplefilter("ignore", UnitRootWarning)  # among so many series, a few draw a caution
rng, usual, adaptive = np.random.default_rng(0), [], []
for name, shocks in SHOCKS.items():
    walks = np.column_stack([Autoregression(200, steps=shocks)(rng) for _ in range(1000)])
    adf = BootstrapADF(detrend="ols", lags="aic", n_resamples=19).test(walks)
    usual.append(100 * np.mean(adf.asymptotic_pvalue < 0.05))
    adaptive.append(100 * AdaptiveADF(n_resamples="auto", random_state=0).test(walks).reject.mean())
    print(f"{name}: the usual test rejects {usual[-1]:.0f}%, and AdaptiveADF {adaptive[-1]:.0f}%")

figure, (left, right) = plt.subplots(1, 2, figsize=(9.5, 3.4), layout="constrained")
left.plot(walks[:, adf.statistic.argmin()], color=BLUE)
left.set_title("A random walk that the usual test calls stationary", loc="left", fontsize=11)
left.set_xlabel("observation")

rows = np.arange(len(SHOCKS))
for shift, rates, color, label in (
    (-0.2, usual, GREY, "usual ADF test"),
    (0.2, adaptive, BLUE, "AdaptiveADF"),
):
    bars = right.barh(rows + shift, rates, 0.38, color=color, label=label)
    right.bar_label(bars, fmt="%.0f%%", padding=9)
right.axvline(5, color="black", linestyle="--", linewidth=0.8, label="the 5% that is promised")
right.set(yticks=rows, yticklabels=list(SHOCKS), xticks=[], xlim=(0, 56))
right.set_title("False rejections, of 1,000 random walks", loc="left", fontsize=11)
right.invert_yaxis()
right.legend(frameon=False, loc="upper right")
left.spines[["top", "right"]].set_visible(False)
right.spines[["top", "right", "bottom"]].set_visible(False)
