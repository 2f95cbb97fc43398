"""GeoParquet on Dask, and clusters of several processes."""

import json
import time
import warnings

import beta_skeleton
import beta_skeleton.dask as large
import dask
import dask_geopandas
import distributed
import geopandas
import numpy as np
import pyarrow.parquet
import pytest
import shapely
from partitioned import along_curve, check, cut, lanes, town

pytestmark = pytest.mark.usefixtures("small_blocks")


@pytest.fixture
def folder(tmp_path):
    """With a missing geometry, heights, text and a second column of geometry."""
    frame = along_curve(town()).set_crs(3067)
    frame = frame.assign(use=np.where(frame.floors > 4, "flats", "house"), entrance=frame.centroid)
    frame = frame.set_geometry(frame.force_3d(5)).rename_geometry("outline")
    frame.loc["b3", "outline"] = None
    cut(frame, 4).to_parquet(tmp_path / "sites")
    return tmp_path


def written(path):
    """Each file's rows, with all that it says about them."""
    tables = [pyarrow.parquet.read_table(file) for file in sorted(path.glob("*.parquet"))]
    metadata = [{key: json.loads(text) for key, text in table.schema.metadata.items()} for table in tables]
    return [(table.schema.remove_metadata(), table.to_pydict()) for table in tables], metadata


@pytest.mark.filterwarnings("ignore:.*without geometry")
@pytest.mark.parametrize(
    ("name", "options"), [("gabriel", {"keep": "use"}), ("tessellation", {"buffer": 2, "keep": "floors"})]
)
def test_files_need_no_shapely_objects_and_are_those_of_geopandas(monkeypatch, folder, name, options):
    sites, made = dask_geopandas.read_parquet(folder / "sites"), []
    slow = getattr(large, name)(sites.map_partitions(lambda part: part, meta=sites._meta), **options)
    dask_geopandas.to_parquet(slow, folder / "slow")

    def counting(function):
        def counted(*arguments, **keywords):
            shapes = function(*arguments, **keywords)
            made.append(np.count_nonzero(shapely.is_geometry(shapes)))
            return shapes

        return counted

    for maker in ("from_wkb", "linestrings", "from_ragged_array"):
        monkeypatch.setattr(shapely, maker, counting(getattr(shapely, maker)))
    getattr(large, name)(sites, **options).to_parquet(folder / "quick")
    assert max(made) == 1
    assert written(folder / "quick") == written(folder / "slow")


@pytest.mark.filterwarnings("ignore:.*without geometry")
def test_options_of_reading_and_writing_hold(folder):
    whole = dask_geopandas.read_parquet(folder / "sites").compute()
    tall = dask_geopandas.read_parquet(folder / "sites", filters=[("floors", ">", 3)])
    check(large.gabriel(tall[["outline"]]), beta_skeleton.gabriel(whole[whole.floors > 3]))
    cut(whole, 2).to_parquet(folder / "by use", partition_on="use")
    parted = dask_geopandas.read_parquet(folder / "by use")
    check(large.gabriel(parted, keep="use"), beta_skeleton.gabriel(parted.compute(), keep="use"))
    doors = whole[["entrance"]].set_geometry("entrance")
    doors.to_parquet(folder / "doors.parquet", geometry_encoding="geoarrow")
    check(large.gabriel(dask_geopandas.read_parquet(folder / "doors.parquet")), beta_skeleton.gabriel(doors))

    edges = large.gabriel(tall, keep="floors")
    edges.to_parquet(folder / "parted", partition_on="source_floors")
    edges.to_parquet(folder / "bare", write_index=False, compression="zstd", write_metadata_file=True)
    edges["twice"] = 2 * edges["distance"]
    edges.to_parquet(folder / "changed")
    large.gabriel(tall, keep="entrance").to_parquet(folder / "entrances")
    read = {
        name: dask_geopandas.read_parquet(folder / name).compute()
        for name in ("parted", "bare", "changed", "entrances")
    }
    assert {(len(frame), frame.crs) for frame in read.values()} == {(len(edges), whole.crs)}
    assert "twice" in read["changed"] and read["entrances"].source_entrance.dtype == "geometry"


def slowly(partition):
    time.sleep(0.05)
    return partition


def test_a_worker_may_die(tmp_path):
    frame = along_curve(town(side=40))
    cut(frame, 8).to_parquet(tmp_path / "sites")
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with (
        warnings.catch_warnings(),
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster) as client,
        dask.config.set({"distributed.scheduler.allowed-failures": 10}),
    ):
        warnings.simplefilter("ignore")
        sites = dask_geopandas.read_parquet(tmp_path / "sites")
        edges = large.gabriel(sites.map_partitions(slowly, meta=sites._meta)).persist()
        next(distributed.as_completed(distributed.futures_of(edges)))
        # It holds results of the rounds, and is at work on the last pass.
        process = next(iter(cluster.workers.values())).process.process
        assert not all(future.done() for future in distributed.futures_of(edges))
        client.sync(process.kill)
        client.sync(process.join)
        check(edges, beta_skeleton.gabriel(frame))


@pytest.mark.filterwarnings("ignore:.*without a cell")
def test_files_of_edges_to_a_layer_and_of_cells_on_a_cluster(tmp_path):
    frame, targets = along_curve(town()), lanes()
    cut(frame, 4).to_parquet(tmp_path / "sites")
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with distributed.Client(n_workers=2, threads_per_worker=1, **options):
        sites = dask_geopandas.read_parquet(tmp_path / "sites")
        large.gabriel(sites, to=cut(targets, 2), keep="floors").to_parquet(tmp_path / "edges")
        large.tessellation(sites, buffer=3).to_parquet(tmp_path / "cells")
    wanted = beta_skeleton.gabriel(frame, to=targets, keep="floors")
    check(dask_geopandas.read_parquet(tmp_path / "edges"), wanted)
    cells = geopandas.read_parquet(tmp_path / "cells")
    assert cells.index.equals(frame.index) and shapely.coverage_is_valid(cells.geometry.to_numpy())
