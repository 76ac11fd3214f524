"""What the bootstrap driver runs: a null model and a statistic, or a kernel of its own."""
