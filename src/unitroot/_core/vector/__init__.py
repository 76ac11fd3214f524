"""The vector loops, portable and for AVX2 or AVX-512.

*Lanes* hold the same quantity for several replicates, so that one instruction serves them all.
`lanes.pxd` says how to write code on them.
"""
