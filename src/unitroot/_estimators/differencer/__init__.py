"""AutoDifferencer, and the parts that only it needs.

`orders.py` chooses the differences, and `differences.py` takes and undoes them on one stretch.
`rows.py` does so for new rows, and `bounds.py` warns of those that must not be summed. `given.py`
reads the orders that the user gives.
"""
