"""PanelADF, and the parts that only it needs.

`units.py` fits and resamples one unit, `cips.py` adds the cross-sectional mean, and `selection.py`
finds which units are stationary.
"""
