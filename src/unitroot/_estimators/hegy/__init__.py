"""BootstrapHEGY, and the parts that only it needs.

`model.py` has the regression's filters and the null model, and `estimator.py` the test.
"""
