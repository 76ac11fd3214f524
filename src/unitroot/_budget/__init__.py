"""What one public call may cost: `clock` tells its time, and `memory` refuses what cannot fit.

The bootstrap driver and the runner apply both to every test's replicates and results. A test needs
checks of its own only for costly work outside those, as the bubble statistic of a long sample is.
"""
