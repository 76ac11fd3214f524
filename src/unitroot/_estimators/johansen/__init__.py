"""Johansen's tests of the cointegration rank.

`model.py` fits and tests one rank, and `evidence.py` joins the ranks into a result. `estimates.py`
converts to the user's units, and `restrictions.py` tests hypotheses on the relations.
"""
