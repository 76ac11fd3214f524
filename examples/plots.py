"""
The tests' own pictures
=======================

A null distribution, threshold regimes and their profile, the units of a panel, a likelihood
profile and a sensitivity plot.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from unitroot import ELUnitRoot, HybridLAD, PanelLAD, SetarRBB, sensitivity
from unitroot.datasets import load_macro
from unitroot.simulate import Autoregression, BandThreshold, CommonFactor, Panel, StableTailed

rng = np.random.default_rng(0)
investment = np.log(load_macro(as_frame=True)["realinv"]).rename("US investment")
spread = pd.Series(
    BandThreshold(500, phi=-0.4)(rng), pd.bdate_range("2020", periods=500), name="Simulated spread"
)
wild = pd.Series(Autoregression(300, phi=-0.05, steps=StableTailed())(rng), name="Heavy tails")
panel = Panel(200, 10, phi=[0] * 6 + [-0.15] * 4, steps=CommonFactor())(rng)

figure, axes = plt.subplots(2, 3, figsize=(15, 7.5), layout="constrained")
test = HybridLAD(trend="ct", random_state=0)
test.test(investment).plot(axes[0, 0])
band = SetarRBB(regimes=3).fit(spread)
band.plot_regimes(axes[0, 1])
band.plot_profile(axes[0, 2])
PanelLAD(random_state=0).test(pd.DataFrame(panel, columns=list("ABCDEFGHIJ"))).plot_units(
    axes[1, 0]
)
ELUnitRoot().fit(wild).plot_profile(axes[1, 1])
sensitivity(test, investment, {"lags": range(5), "weights": ["rademacher", "mammen"]}).plot(
    axes[1, 2]
)
