"""The numbers that decide something: `limits`, `tolerances` and `tuning`.

A figure from a publication, a grid, or a detail of one search stays beside its formula.
"""
