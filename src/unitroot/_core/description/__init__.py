"""Quick passes over one series that describe it."""
