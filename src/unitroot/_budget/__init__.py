"""What one public call may cost: `progress` tells its time, and `memory` refuses what cannot fit.

The bootstrap driver and the runner apply both to every test, so a new one needs no checks itself.
"""
