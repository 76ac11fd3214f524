"""
Does consumption follow income?
===============================

US consumption and disposable income are each I(1), but households cannot spend apart from their
income for ever. Both series grow, so the model gets a drift.
"""

import matplotlib.pyplot as plt
import numpy as np

from unitroot import Johansen
from unitroot.datasets import load_macro

X = np.log(load_macro(as_frame=True)[["realcons", "realdpi"]])
model = Johansen(trend="drift", random_state=0)
print(model.test(X))

# %%
# How sure are the weights, which series does the adjusting, and how many quarters does it take?

print(model.conf_int())
print(model.half_life())
plt.plot(X.index, model.transform(X))
plt.ylabel("log consumption less its long-run level")
