"""Times shapely's buffers beside our offsets, and compares the two: offsets.py POLYGONS.wkt OFFSETS

The first line of OFFSETS has our seconds. Each other line has a distance and its rings, in JSON.
"""

import json
import math
import sys
import time
from pathlib import Path

import numpy
import shapely

CHORDS_A_QUARTER = 16

#: How far such a chord strays from its arc, as a part of the radius. shapely rounds the number of chords, so one may span
#: half as much again.
PART_OF_DISTANCE = 1 - math.cos(1.5 * math.pi / 4 / CHORDS_A_QUARTER)


def sides(rings: list[numpy.ndarray]) -> shapely.STRtree:
    pairs = numpy.concatenate([numpy.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    return shapely.STRtree(shapely.linestrings(pairs))


def rings_of(shape: shapely.Geometry) -> list[numpy.ndarray]:
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(shape))]


def gaps(points: numpy.ndarray, lines: shapely.STRtree) -> numpy.ndarray:
    _, distances = lines.query_nearest(shapely.points(points), return_distance=True, all_matches=False)
    return numpy.asarray(distances)


def comparison(
    ours: list[numpy.ndarray], buffer: shapely.Geometry, union: shapely.Geometry, distance: float
) -> str:
    """Where shapely's vertices are not near our rings, the true distance from the union says who is right."""
    tolerance, outline = PART_OF_DISTANCE * abs(distance), sides(rings_of(union))
    worst = numpy.abs(gaps(numpy.concatenate(ours), outline) - abs(distance)).max()
    theirs = numpy.concatenate(rings_of(buffer))
    disputed = theirs[gaps(theirs, sides(ours)) > tolerance]
    truth = gaps(disputed, outline) * numpy.where(shapely.contains_xy(union, disputed), -1, 1)
    windings = numpy.zeros(len(disputed), dtype=int)
    for ring in ours:
        sign = 1 if shapely.LinearRing(ring).is_ccw else -1
        windings += sign * shapely.contains_xy(shapely.Polygon(ring), disputed)
    wrong = numpy.count_nonzero(windings != (truth < distance))
    return (
        f"our vertices are off by at most {worst:.1e}; {len(disputed)} of shapely's {len(theirs)} "
        f"are not within {tolerance:.2f} of our rings, which are wrong at {wrong} of those"
    )


def main() -> None:
    path = Path(sys.argv[1])
    union = shapely.union_all(shapely.make_valid(shapely.from_wkt(path.read_text().splitlines())))
    our_seconds, *lines = Path(sys.argv[2]).read_text().splitlines()
    seconds = 0.0
    for line in lines:
        distance, rings = json.loads(line)
        started = time.perf_counter()
        buffer = shapely.buffer(union, distance, quad_segs=CHORDS_A_QUARTER)
        seconds += time.perf_counter() - started
        print(
            f"Offset {distance}\t{comparison([numpy.array(ring) for ring in rings], buffer, union, distance)}"
        )
    print(f"{len(lines)} offsets of `{path.name}`\t{our_seconds}\tshapely's `buffer`\t{seconds}")


if __name__ == "__main__":
    main()
