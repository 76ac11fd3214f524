"""PanelLAD, and the parts that only it needs.

`statistics.py` runs the bootstrap, and `estimator.py` fits the units and words the result.
"""
