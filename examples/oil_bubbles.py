"""
Was there a bubble in oil?
==========================

The monthly price of West Texas Intermediate crude. The data are the US Energy Information
Administration's, from FRED through the arch package.
"""

from arch.data import wti

from unitroot import BubbleADF

price = wti.load()["DCOILWTICO"].resample("MS").mean().rename("Oil, $ a barrel")
result = BubbleADF(lags="bic", random_state=0).test(price["1990":"2008-07"])
print(result)
result.plot_episodes()
