"""Times and checks the tessellations of a folder's `NAME_buildings.wkt` beside momepy's, from frame to frame.

Where there is a `NAME_streets.wkt`, the enclosed tessellation is compared too. Times are those of the processor.
"""

import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import beta_skeleton
import geopandas
import momepy
import numpy as np
import shapely
from peers import cleaned, read

warnings.simplefilter("ignore")
POINTS = 100_000


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The least time of as many runs as fit in five seconds, and the result."""
    times: list[float] = []
    while sum(times) < 5 and len(times) < 20:
        started = time.process_time()
        result = work()
        times.append(time.process_time() - started)
    return min(times), result


def wrong_points(cells: Any, buildings: Any, blocks: Any) -> int:
    """Of seeded points in blocks that have buildings, how many are not in the cell of a nearest one of those."""
    low, high = blocks.total_bounds.reshape(2, 2)
    points = shapely.points(np.random.default_rng(1).uniform(low, high, (POINTS, 2)))
    held, holders = cells.sindex.query(points, "intersects")
    owners, cell_of = cells.index.to_numpy(), np.full(POINTS, -1)
    cell_of[held] = owners[holders]
    tree, wrong = shapely.STRtree(points), 0
    for block in blocks.geometry:
        inside, rivals = (
            tree.query(block, "contains"),
            buildings[buildings.intersects(block) & ~buildings.touches(block)],
        )
        if len(rivals) > 0:
            _, least = rivals.sindex.nearest(points[inside], return_all=False, return_distance=True)
            to_owner = shapely.distance(points[inside], buildings.geometry.to_numpy()[cell_of[inside]])
            wrong += int(((cell_of[inside] < 0) | (to_owner > least + 1e-9)).sum())
    return wrong


def compare(
    work: str, ours: Callable[[], Any], peer: tuple[str, Callable[[], Any]], buildings: Any, blocks: Any
) -> None:
    (our_time, cells), (other, theirs) = timed(ours), timed(peer[1])
    print(work, our_time, f"momepy's `{peer[0]}`", other, sep="\t")
    counts = [wrong_points(found, buildings, blocks) for found in (cells, theirs)]
    print("Points in a wrong cell", f"{counts[0]}, and {counts[1]} with momepy", sep="\t")


def compare_town(path: Path) -> None:
    buildings = cleaned(read(path))
    limit = geopandas.GeoSeries([momepy.buffered_limit(buildings, 100)], crs=buildings.crs)
    compare(
        f"`{path.name}`",
        lambda: beta_skeleton.tessellation(buildings, limit=limit).to_geodataframe(),
        ("morphological_tessellation", lambda: momepy.morphological_tessellation(buildings, clip=limit)),
        buildings,
        limit,
    )
    beside = path.with_name(path.name.replace("_buildings", "_streets"))
    if beside.exists():
        streets = read(beside)
        compare(
            "The same, within its streets",
            lambda: beta_skeleton.tessellation(buildings, limit=limit, barriers=streets).to_geodataframe(),
            (
                "enclosed_tessellation",
                lambda: momepy.enclosed_tessellation(buildings, momepy.enclosures(streets, limit), n_jobs=1),
            ),
            buildings,
            momepy.enclosures(streets, limit),
        )


for town in sorted(Path(sys.argv[1]).glob("*_buildings.wkt")):
    compare_town(town)
