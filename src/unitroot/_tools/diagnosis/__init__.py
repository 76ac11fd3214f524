"""The front door: one page about a series."""
