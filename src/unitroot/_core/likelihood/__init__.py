"""Empirical likelihood, for `ELUnitRoot`.

`scores.pyx` makes the terms whose mean is zero under the null, and `ratio.pyx` measures how far
from zero their mean lies.
"""
