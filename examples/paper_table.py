"""
The first table of a paper
==========================

Unit root tests of three US series, in levels and in first differences.
"""

import numpy as np

from unitroot import tabulate
from unitroot.datasets import load_macro

names = {"realgdp": "Output", "realcons": "Consumption", "realinv": "Investment"}
X = np.log(load_macro(as_frame=True)[list(names)].rename(columns=names))
X.plot(ylabel="log of billions of 2005 dollars")
table = tabulate(X, random_state=0)
table  # noqa: B018 - a notebook shows it

# %%
# The same for the paper itself.
print(table.to_latex(label="tab:unitroot"))
