"""Prints the seconds that pygeoops takes for the centrelines of a file's polygons, with its defaults."""

import sys
import timeit
from pathlib import Path

import pygeoops
import shapely

polygons = shapely.from_wkt(Path(sys.argv[1]).read_text().splitlines())
print(min(timeit.repeat(lambda: pygeoops.centerline(polygons), number=1, repeat=3)))
