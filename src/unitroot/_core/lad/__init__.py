"""The LAD simplex, and the bootstraps built on it."""
