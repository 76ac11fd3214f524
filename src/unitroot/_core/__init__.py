"""The compiled kernels. They know arrays only, and import nothing from the package above."""

from .vector.eight_lanes import prefer_eight_lanes

prefer_eight_lanes()
