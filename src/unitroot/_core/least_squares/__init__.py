"""Least squares fits and statistics."""
