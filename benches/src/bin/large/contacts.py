"""Prints how many pairs of a WKT file's shapes touch, and the seconds that shapely needs."""

import sys
import timeit
from pathlib import Path

import shapely

shapes = shapely.from_wkt(Path(sys.argv[1]).read_text().splitlines())
tree = shapely.STRtree(shapes)
first, second = tree.query(shapes, "intersects")
seconds = min(timeit.repeat(lambda: tree.query(shapes, "intersects"), number=1, repeat=3))
print((first < second).sum(), seconds)
