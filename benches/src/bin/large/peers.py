"""Prints the seconds of a peer on a file of buildings: `contiguity FILE`, or `tessellation FILE FOLDER`."""

import sys
import timeit
import warnings
from pathlib import Path
from typing import Any

import geopandas
import momepy
import shapely
from libpysal.graph import Graph


def read(path: Path) -> Any:
    """momepy wants some CRS in metres, and any will do."""
    return geopandas.GeoDataFrame(geometry=shapely.from_wkt(path.read_text().splitlines()), crs=32633)


def cleaned(buildings: Any) -> Any:
    """The valid buildings of over 4 m² that do not overlap, which is what momepy expects."""
    buildings = buildings[buildings.is_valid & (buildings.area > 4)]
    first, second = buildings.sindex.query(buildings.geometry, "intersects")
    first, second = first[first < second], second[first < second]
    shapes = buildings.geometry.to_numpy()
    buildings = buildings.drop(buildings.index[second[~shapely.touches(shapes[first], shapes[second])]])
    return buildings.reset_index(drop=True)


def contiguity(buildings: Any) -> float:
    """The time of the fastest of libpysal's builders of queen weights."""
    builders = [
        lambda: Graph.build_contiguity(buildings, rook=False),
        lambda: Graph.build_contiguity(buildings, rook=False, strict=True),
        lambda: Graph.build_fuzzy_contiguity(buildings),
    ]

    def drop_index() -> None:
        """A copy has no spatial index yet, so each run builds one, as we do."""
        nonlocal buildings
        buildings = geopandas.GeoDataFrame(geometry=list(buildings.geometry), crs=buildings.crs)

    return min(min(timeit.repeat(builder, drop_index, number=1, repeat=3)) for builder in builders)


def tessellation(buildings: Any, folder: Path) -> float:
    """The time of momepy within 100 m of the buildings. What it was given is left in a folder."""
    buildings = cleaned(buildings)
    limit = geopandas.GeoSeries([momepy.buffered_limit(buildings, 100)], crs=buildings.crs)
    for name, shapes in [("buildings", buildings.geometry), ("limit", limit)]:
        (folder / f"{name}.wkt").write_text("\n".join(shapes.to_wkt(rounding_precision=-1)))
    return timeit.timeit(lambda: momepy.morphological_tessellation(buildings, clip=limit), number=1)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    job, source, *rest = sys.argv[1:]
    layer = read(Path(source))
    print(contiguity(layer) if job == "contiguity" else tessellation(layer, Path(rest[0])))
