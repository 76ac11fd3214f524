"""The front door: one page about a series.

`pages.py` runs the tests and gathers the `Facts`. From those, `conclusion.py` draws the one
conclusion, and `findings.py` the further advice. `report.py` words one page, and `summary.py` many.
"""
