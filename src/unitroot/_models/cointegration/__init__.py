"""Several series on common dates, and the vector error correction model of them.

`system.py` lays out the regressions, `reduced_rank.py` and `restrictions.py` estimate from them,
and `error_correction.py` rebuilds replicates. The Engle-Granger tests need only `spread.py` and
`spread_null.py`.
"""
