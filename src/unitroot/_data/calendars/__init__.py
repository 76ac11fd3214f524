"""Dates: how they are written, how they are spaced, and which are absent.

`parsing.py` reads a column as `Dates`, by the `spellings.py` that fit all its cells. `grid.py`
finds their spacing, unless the user states it (`frequency.py`), and a `Calendar` holds the two
together.
"""
