"""Times shapely's buffers beside our offsets, and compares the two: offsets.py POLYGONS.wkt OFFSETS

The first line of OFFSETS has our seconds. Each other line has a distance and its rings, in JSON.
"""

import json
import sys
import time
from pathlib import Path

import numpy
import shapely

CHORDS_A_QUARTER = 16


def furthest(points: numpy.ndarray, lines: numpy.ndarray) -> float:
    """The greatest distance from any of some points to the nearest of some lines."""
    _, distances = shapely.STRtree(lines).query_nearest(shapely.points(points), return_distance=True)
    return float(distances.max(initial=0))


def sides(rings: list[numpy.ndarray]) -> numpy.ndarray:
    pairs = numpy.concatenate([numpy.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    return numpy.asarray(shapely.linestrings(pairs))


def main() -> None:
    union = shapely.union_all(
        shapely.make_valid(shapely.from_wkt(Path(sys.argv[1]).read_text().splitlines()))
    )
    our_seconds, *lines = Path(sys.argv[2]).read_text().splitlines()
    seconds = 0.0
    for line in lines:
        distance, rings = json.loads(line)
        started = time.perf_counter()
        buffer = shapely.buffer(union, distance, quad_segs=CHORDS_A_QUARTER)
        seconds += time.perf_counter() - started

        ours = [numpy.array(ring) for ring in rings]
        theirs = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(buffer))]
        area = sum(
            shapely.Polygon(ring).area * (1 if shapely.LinearRing(ring).is_ccw else -1) for ring in ours
        )
        shift = abs(area - buffer.area) / buffer.length
        gap = furthest(numpy.concatenate(theirs), sides(ours))
        print(
            f"Offset {distance}\t{len(ours)} and {len(theirs)} rings, {shift:.4f} apart on average, at most {gap:.3f}"
        )
    print(f"{len(lines)} offsets of `{Path(sys.argv[1]).name}`\t{our_seconds}\tshapely's `buffer`\t{seconds}")


if __name__ == "__main__":
    main()
