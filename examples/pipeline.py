"""
A cross-validated pipeline
==========================

Difference what needs it, then model, with every choice made inside each fold.
"""

import matplotlib.pyplot as plt
from sklearn.linear_model import Ridge
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from unitroot import AutoDifferencer
from unitroot.datasets import load_macro

macro = load_macro(as_frame=True)
features = macro[["realgdp", "realcons", "realinv", "tbilrate"]][:-1]
next_change_in_unemployment = macro["unemp"].diff()[1:]

pipeline = make_pipeline(AutoDifferencer(random_state=0), StandardScaler(), Ridge())
search = GridSearchCV(pipeline, {"ridge__alpha": [1, 30, 1000]}, cv=TimeSeriesSplit(3))
search.fit(features, next_change_in_unemployment)

differencer = search.best_estimator_[0]
for name, order in zip(differencer.get_feature_names_out(), differencer.orders_, strict=True):
    print(f"{name:<9} differenced {order} time(s)")
print(
    f"Best penalty {search.best_params_['ridge__alpha']}, out-of-sample R2 {search.best_score_:.2f}"
)

plt.plot(next_change_in_unemployment, color="grey", label="change in unemployment")
plt.plot(
    next_change_in_unemployment.index, search.predict(features), label="fitted a quarter before"
)
plt.legend()
