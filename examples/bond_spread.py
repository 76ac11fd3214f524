"""
A cointegrated bond spread
==========================

Yields on Baa and Aaa corporate bonds are each I(1), but move together.
The data are Moody's, from FRED through the arch package.
"""

from arch.data import default

from unitroot import EngleGranger

yields = default.load()[["BAA", "AAA"]]["1960":]
model = EngleGranger(random_state=0).fit(yields)
print(model.test())
print(f"The spread is BAA - {model.coef_[0]:.2f} AAA - {model.intercept_:.2f}")
model.plot_spread()
