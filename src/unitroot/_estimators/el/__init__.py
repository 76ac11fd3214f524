"""ELUnitRoot, and the parts that only it needs.

`scores.py` has the estimating equations, `intervals.py` inverts them, and `estimator.py` is the
test.
"""
