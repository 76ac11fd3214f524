"""What can be said of a series before any test: its season, memory, volatility and spikes."""
