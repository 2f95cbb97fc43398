"""Times a Gabriel graph from GeoParquet to GeoParquet on Dask, beside a command: on_dask.py CITY.wkt COMMAND [RUNS]

Dask reads files of 100,000 buildings, first on its own threads, and then on a local cluster of two workers with one
thread each. The command reads the same rows from one file, on one thread. Times are those of the processor, for all
processes together, and each is the least of some runs that take turns.

Each run on Dask has a new process. Its clock starts when the cluster is up, and all processes have done this script's
imports. The time of those processes from their start to their end is given too.
"""

import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import beta_skeleton.dask
import dask_geopandas
import distributed
import geopandas
import pandas

ROWS = 100_000
RUNS = 3


def write_input(city: Path, folder: Path) -> int:
    """As one file and as a folder of parts. It gives the number of rows."""
    shapes = geopandas.GeoSeries.from_wkt(city.read_text().splitlines(), crs=3067)
    frame = geopandas.GeoDataFrame(geometry=shapes).reset_index(names="id")
    frame.to_parquet(folder / "sites.parquet")
    dask_geopandas.from_geopandas(frame, chunksize=ROWS).to_parquet(folder / "sites")
    return len(frame)


def timed_job(folder: Path, clock: Callable[[], float]) -> float:
    started = clock()
    edges = beta_skeleton.dask.gabriel(dask_geopandas.read_parquet(folder / "sites"), id="id")
    edges.to_parquet(folder / "edges")
    return clock() - started


def on_threads(folder: Path) -> float:
    return timed_job(folder, time.process_time)


def on_cluster(folder: Path) -> float:
    """The scheduler and the workers' nannies are in this process."""
    options = {"memory_limit": "1.5GB", "host": "127.0.0.1", "dashboard_address": None}
    with distributed.Client(n_workers=2, threads_per_worker=1, **options) as client:
        return timed_job(folder, lambda: time.process_time() + sum(client.run(time.process_time).values()))


def seconds_of_children() -> float:
    """Of those that have ended, with their own children."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def in_new_process(work: Callable[[Path], float], folder: Path) -> tuple[float, float]:
    """The seconds that the work reports, and those of all its processes from start to end."""
    started = seconds_of_children()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        reported = pool.submit(work, folder).result()
    return reported, seconds_of_children() - started


def by_command(command: str, folder: Path) -> float:
    started = seconds_of_children()
    files = [str(folder / "sites.parquet"), "-o", str(folder / "edges.parquet")]
    subprocess.run(
        [command, "graph", *files, "--id", "id", "--threads", "1"], check=True, capture_output=True
    )
    return seconds_of_children() - started


def check_edges(folder: Path) -> None:
    columns = ["source", "target"]
    ours, theirs = (
        pandas.read_parquet(folder / name, columns=columns).astype("int64").sort_values(columns).to_numpy()
        for name in ("edges", "edges.parquet")
    )
    assert ours.shape == theirs.shape and (ours == theirs).all()


def main() -> None:
    city, command = Path(sys.argv[1]), sys.argv[2]
    works = {"on Dask's threads": on_threads, "on a local cluster": on_cluster}
    units: list[float] = []
    times: dict[str, list[tuple[float, float]]] = {name: [] for name in works}
    with tempfile.TemporaryDirectory() as place:
        folder = Path(place)
        count = write_input(city, folder)
        for _ in range(int(sys.argv[3]) if len(sys.argv) > 3 else RUNS):
            units.append(by_command(command, folder))
            for name, work in works.items():
                times[name].append(in_new_process(work, folder))
                check_edges(folder)
    for name, runs in times.items():
        job, whole = (min(seconds) for seconds in zip(*runs, strict=True))
        print(f"{count:,} buildings {name}", job, "The command", min(units), sep="\t")
        print("The same, with the start of Python", whole, "The command", min(units), sep="\t")


if __name__ == "__main__":
    main()
