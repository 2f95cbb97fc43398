"""Prints the number of rows and the seconds of a peer on one thread: `within FILE DISTANCE`, or `nearest FILE K`."""

import sys
import timeit
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray


def within(shapes: NDArray[np.object_], distance: float) -> tuple[int, float]:
    def distances() -> NDArray[np.float64]:
        pairs = shapely.STRtree(shapes).query(shapes, "dwithin", distance=distance)
        sources, targets = pairs[:, pairs[0] < pairs[1]]
        return np.asarray(shapely.distance(shapes[sources], shapes[targets]))

    return len(distances()), min(timeit.repeat(distances, number=1, repeat=3))


def nearest(shapes: NDArray[np.object_], count: int) -> tuple[int, float]:
    import geopandas
    import sedonadb

    database = sedonadb.connect()
    database.sql("SET datafusion.execution.target_partitions = 1").execute()
    frame = geopandas.GeoDataFrame({"id": np.arange(len(shapes))}, geometry=shapes)
    database.create_data_frame(frame).to_memtable().to_view("sites")
    # Each site finds itself too.
    query = f"""
        SELECT a.id AS source, b.id AS target, ST_Distance(a.geometry, b.geometry) AS distance
        FROM sites a JOIN sites b ON ST_KNN(a.geometry, b.geometry, {count + 1}, false)
    """

    def row_count() -> int:
        return len(database.sql(query).to_arrow_table()) - len(shapes)

    return row_count(), min(timeit.repeat(row_count, number=1, repeat=3))


job, path, number = sys.argv[1:]
sites = shapely.from_wkt(Path(path).read_text().splitlines())
print(*(within(sites, float(number)) if job == "within" else nearest(sites, int(number))))
