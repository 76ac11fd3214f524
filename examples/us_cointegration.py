"""
What ties the US economy together?
==================================

Consumption, investment and output each wander. Balanced growth says that their ratios do not, which
would be two cointegrating relations among the three logs.
"""

import matplotlib.pyplot as plt
import numpy as np

from unitroot import Johansen
from unitroot.datasets import load_macro

X = np.log(load_macro(as_frame=True)[["realcons", "realinv", "realgdp"]])
print(Johansen(trend="drift", random_state=0).test(X))

# %%
# Take the two relations as given, and see how long they stray. An infinite upper end says that
# these data cannot show that they return at all.

model = Johansen(trend="drift", rank=2, random_state=0).fit(X)
print(model.half_life())
plt.plot(X.index, model.transform(X), label=["consumption on output", "investment on output"])
plt.ylabel("log deviation")
plt.legend()
