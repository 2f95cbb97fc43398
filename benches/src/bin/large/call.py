"""Prints the least time of three calls on the segments in a file of raw numbers."""

import sys
import timeit

import beta_skeleton
import numpy as np

segments = np.fromfile(sys.argv[1]).reshape(-1, 4)
print(min(timeit.repeat(lambda: beta_skeleton.gabriel(segments, threads=2), number=1, repeat=3)))
