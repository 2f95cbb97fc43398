"""Times the Gabriel graph of a country on Dask, from GeoParquet to GeoParquet, beside one process.

The country is a grid of copies of the city in a WKT file, in files of 100,000 buildings each. Two workers have one
thread and 1.5 GB each. Times are those of the processor, for the workers, the scheduler and the client together.
"""

import logging
import math
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import beta_skeleton
import beta_skeleton.dask
import dask_geopandas
import distributed
import geopandas
import numpy as np
import shapely

ROWS = 100_000


def write_country(city: Any, count: int, folder: Path) -> None:
    """Each copy is cut from south to north, through its districts."""
    city = city.iloc[np.argsort(city.bounds.minx.to_numpy())]
    low, high = city.total_bounds.reshape(2, 2)
    step, copies = np.ceil(high - low) + 100, count // len(city)
    folder.mkdir()
    for first in range(0, count, ROWS):
        copy, start = divmod(first, len(city))
        shift = step * divmod(copy, math.ceil(math.sqrt(copies)))
        shapes = city.iloc[start : start + ROWS].transform(partial(np.add, shift)).array
        frame = geopandas.GeoDataFrame({"id": first + np.arange(ROWS)}, geometry=shapes)
        frame.to_parquet(folder / f"{first // ROWS:04}.parquet")


def in_one_process(sites: Path, edges: Path) -> tuple[float, int]:
    started = time.process_time()
    found = beta_skeleton.gabriel(geopandas.read_parquet(sites).set_index("id")).to_geodataframe()
    found.to_parquet(edges)
    return time.process_time() - started, len(found)


class Rounds(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.shares: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        counts: Any = record.args
        self.shares.append(f"{counts[0] / counts[1]:.3%}")


def on_dask(sites: Path, edges: Path) -> tuple[float, int, float, list[str]]:
    """The seconds, the edges, a worker's peak memory in MB, and the share of the sites in each later round."""
    log, rounds = logging.getLogger("beta_skeleton.dask"), Rounds()
    log.setLevel(logging.INFO)
    log.handlers = [rounds]
    options = {"memory_limit": "1.5GB", "host": "127.0.0.1", "dashboard_address": None}
    with distributed.Client(n_workers=2, threads_per_worker=1, **options) as client:

        def seconds() -> float:
            return time.process_time() + float(sum(client.run(time.process_time).values()))

        started = seconds()
        beta_skeleton.dask.gabriel(dask_geopandas.read_parquet(sites), id="id").to_parquet(edges)
        spent = seconds() - started
        peak = max(client.run(peak_megabytes).values())
        return spent, len(dask_geopandas.read_parquet(edges)), peak, rounds.shares


def peak_megabytes() -> float:
    """The kernel's own count would start from that of the process which made the worker."""
    (line,) = (row for row in Path("/proc/self/status").read_text().splitlines() if row.startswith("VmHWM"))
    return int(line.split()[1]) * 1.024 / 1000


def compare(millions: int, folder: Path) -> None:
    """One process takes a million, before and after, since a machine's speed drifts."""
    before, wanted = in_one_process(folder / "sites-1", folder / "edges.parquet")
    seconds, count, peak, shares = on_dask(folder / f"sites-{millions}", folder / f"edges-{millions}")
    after, _ = in_one_process(folder / "sites-1", folder / "edges.parquet")
    assert millions > 1 or count == wanted
    name = f"{millions} million buildings"
    print(f"{name}, for each million", seconds / millions, "One process", (before + after) / 2, sep="\t")
    print(f"{name}: a worker's peak memory", f"{peak:.0f} MB", sep="\t")
    print(f"{name}: sites in round 2, 3 and so on", ", ".join(shares), sep="\t", flush=True)


def main() -> None:
    lines = Path(sys.argv[1]).read_text().splitlines()
    city = geopandas.GeoSeries(shapely.from_wkt(lines[: len(lines) // ROWS * ROWS]), crs=3067)
    sizes = [int(size) for size in sys.argv[2:]] or [1, 10]
    with tempfile.TemporaryDirectory() as name:
        for millions in {1, *sizes}:
            write_country(city, millions * 1_000_000, Path(name) / f"sites-{millions}")
        del city, lines
        for millions in sizes:
            compare(millions, Path(name))


if __name__ == "__main__":
    main()
