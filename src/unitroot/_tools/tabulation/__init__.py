"""`tabulate`: running the tests, and laying out their table.

`variables.py` gives the rows, `tabulate.py` runs each test on them, and `layout.py` sets the cells
and words the note.
"""
