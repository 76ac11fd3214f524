"""What the bootstrap driver runs.

Most tests pair a null model, which rebuilds a series, with a statistic to compute on it. A test
that rebuilds no series, such as a hybrid one, has a kernel of its own.
"""
