"""`tabulate`: running the tests, and laying out their table."""
