"""Where new rows lie among the training rows.

A forecast or a difference needs each row's past, which may lie in the training data. `alignment.py`
puts both on one timeline, by date or else by `matching.py`. `misplacement.py` warns where that has
probably gone wrong, and `absences.py` finds the dates that are passed over. `history.py` keeps the
timeline as the new past, and `cutoffs.py` goes back to an earlier one.
"""
