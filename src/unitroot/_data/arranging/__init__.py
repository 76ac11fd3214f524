"""From observations in the caller's order to series in time order, each on its calendar."""
