"""The scan over thresholds."""
