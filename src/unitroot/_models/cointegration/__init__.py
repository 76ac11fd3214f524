"""Several series on common dates, and the vector error correction model of them.

`system.py` lays out the regressions, `reduced_rank.py` and `restrictions.py` estimate from them,
and `error_correction.py` rebuilds replicates. `fixed_terms.py` adds dummies and known breaks.
`spread.py` and `spread_null.py` are the Engle-Granger tests' regression and null model.
"""
