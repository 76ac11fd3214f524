"""Dates: how they are written, how they are spaced, and which are absent."""
