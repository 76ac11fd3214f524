"""Memory, small matrices, sorting and selection.

A loop that runs without the GIL cannot call NumPy, so these stand in for it.
"""
