"""Random draws.

A replicate's draws depend only on the seed and its own number, so results are the same however the
replicates are split among threads and stages.
"""
