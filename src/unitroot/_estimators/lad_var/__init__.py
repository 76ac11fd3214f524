"""LADVAR, and its system of equations."""
