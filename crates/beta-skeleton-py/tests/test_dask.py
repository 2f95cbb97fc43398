"""Partitioned frames against one process."""

import math
import time
import warnings

import beta_skeleton
import beta_skeleton.dask as large
import dask
import dask_geopandas
import distributed
import geopandas
import numpy as np
import pandas
import pytest
import shapely
from beta_skeleton.dask import _blocks, _rim, _tiles


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    """So that a few hundred sites have many."""
    monkeypatch.setattr(_blocks, "SIZE", 8)


def town(side=22, seed=0):
    """Houses on a grid, some touching and some repeated, with a lake, a river and two outliers."""
    rng = np.random.default_rng(seed)
    x, y = (3.0 * axis.ravel() for axis in np.meshgrid(np.arange(side), np.arange(side)))
    is_dry = (np.hypot(x - 30, y - 30) > 10) & (rng.random(len(x)) < 0.8)
    x, y = x[is_dry], y[is_dry]
    houses = shapely.box(x, y, x + rng.integers(1, 4, len(x)), y + rng.integers(1, 4, len(x)))
    others = [
        shapely.LineString([(-50, 7.5), (20, 17.5), (44.5, 50), (47, 300)]),
        shapely.Point(9000, 40),
        shapely.Point(-700, -800),
    ]
    shapes = rng.permutation(np.concatenate([houses, houses[:5], others]))
    names = pandas.Index([f"b{number}" for number in rng.permutation(len(shapes))], name="name")
    return geopandas.GeoDataFrame({"floors": rng.integers(1, 9, len(shapes))}, geometry=shapes, index=names)


def streets():
    lines = [[(x, -5), (x, 70)] for x in (-2, 14.5, 68)] + [[(-5, y), (70, y)] for y in (-2, 50.5, 68)]
    return geopandas.GeoDataFrame(geometry=shapely.linestrings([*lines, [(30, 50.5), (30, 8.5)]]))


def cut(frame, count):
    return dask_geopandas.from_geopandas(frame, npartitions=count, sort=False)


def along_curve(frame):
    return frame.iloc[np.argsort(frame.hilbert_distance(total_bounds=(-1e4, -1e4, 1e4, 1e4)).to_numpy())]


def check(found, wanted):
    assert isinstance(found, dask_geopandas.GeoDataFrame)
    wanted, computed = wanted.to_geodataframe(), found.compute()
    assert list(found.columns) == list(computed.columns) == list(wanted.columns)
    assert found.crs == computed.crs == wanted.crs
    ours, theirs = (
        sorted(frame.drop(columns="geometry").itertuples(index=False)) for frame in (computed, wanted)
    )
    assert ours == theirs


@pytest.mark.parametrize(
    ("count", "options"),
    [
        (1, {}),
        (7, {"beta": 0.5}),
        (7, {"beta": 2, "open": True, "keep": "floors"}),
        (12, {"beta": 8}),
        (5, {"beta": 1.5, "shape": "circle"}),
        (5, {"beta": math.inf}),
        (5, {"beta": 0, "max_distance": 4}),
        (7, {"barriers": streets()}),
    ],
)
def test_edges_are_those_of_one_process(count, options):
    frame = along_curve(town())
    check(large.graph(cut(frame, count), **options), beta_skeleton.graph(frame, **options))


def test_partitions_that_are_not_spatial_are_shuffled():
    frame = town()
    found = large.gabriel(cut(frame, 6), barriers=cut(streets(), 2))
    check(found, beta_skeleton.gabriel(frame, barriers=streets()))
    boxes = [shapely.box(*part.compute().clip((0, 0, 66, 66)).total_bounds) for part in found.partitions]
    assert np.median(shapely.area(boxes)) < 66 * 66 / 2


def test_empty_partitions_and_rows_and_a_column_of_ids():
    frame = along_curve(town()).reset_index()
    frame.loc[[3, 200], "geometry"] = geopandas.GeoSeries([None, shapely.Polygon()], index=[3, 200])
    frame["is_kept"] = ~frame.index.isin(range(50, 151))
    parts = cut(frame, 6)
    parts, frame = parts[parts.is_kept], frame[frame.is_kept]
    with pytest.warns(UserWarning, match="2 rows without geometry"):
        found = large.relative_neighborhood(parts, id="name")
    with pytest.warns(UserWarning):
        check(found, beta_skeleton.relative_neighborhood(frame.set_index("name")))
    assert len(large.gabriel(cut(frame.iloc[:0], 1)).compute()) == 0


@pytest.mark.parametrize("options", [{}, {"rook": True}, {"tolerance": 2.5}])
def test_contiguity(options):
    frame = along_curve(town())
    check(large.contiguity(cut(frame, 7), **options), beta_skeleton.contiguity(frame, **options))


@pytest.mark.parametrize("barriers", [None, streets()])
def test_cells_are_those_of_one_process(barriers):
    frame = along_curve(town())
    options = {"buffer": 3, "tolerance": 0.01, "barriers": barriers, "keep": ["floors"]}
    found = large.tessellation(cut(frame, 7), **options).compute()
    with pytest.warns(UserWarning, match="without a cell"):
        wanted = beta_skeleton.tessellation(frame, **options).to_geodataframe()
    assert found.index.equals(wanted.index) and found.index.name == "name"
    assert found.floors.equals(wanted.floors) and found.is_valid.all()
    assert np.allclose(found.area, wanted.area, rtol=1e-4, atol=1e-3)
    assert (found.hausdorff_distance(wanted).fillna(0) < 0.05).all()


@pytest.mark.parametrize("count", [2, 3, 5])
def test_a_centre_that_lies_on_a_tie_is_rounded_alike(count):
    x, y = np.meshgrid(10 + 1e-4 * np.arange(4), 60 + 1e-4 * np.arange(4))
    frame = geopandas.GeoDataFrame(geometry=geopandas.points_from_xy(x.ravel(), y.ravel()), crs=4326)
    check(large.graph(cut(frame, count), beta=0), beta_skeleton.graph(frame, beta=0))


def test_degrees_have_one_plane():
    frame = along_curve(town()).set_crs(32631)
    frame = frame.set_geometry(frame.translate(5e5, 5e6)).to_crs(4326)
    walls = streets().set_crs(32631).translate(5e5, 5e6)
    check(large.gabriel(cut(frame, 5), barriers=walls), beta_skeleton.gabriel(frame, barriers=walls))


def test_no_tile_loads_everything(monkeypatch):
    frame, sizes, question = along_curve(town(side=60)), [], _tiles.Tiles._question

    def counting(*arguments):
        found = question(*arguments)
        sizes.append(len(found.rows))
        return found

    monkeypatch.setattr(_tiles.Tiles, "_question", counting)
    check(large.gabriel(cut(frame, 12)), beta_skeleton.gabriel(frame))
    assert max(sizes) < len(frame) / 3


def villages(seed):
    """Posts and walls on a lattice, in clusters with fields between them, from west to east."""
    rng = np.random.default_rng(seed)
    centres = np.argwhere(rng.random((12, 12)) < 0.8) * 14
    starts = np.repeat(centres, 24, axis=0) + rng.integers(0, 11, (24 * len(centres), 2))
    starts = starts[np.argsort(starts[:, 0], kind="stable")]
    ends = np.stack([starts, starts + rng.integers(0, 2, starts.shape)], axis=1)
    return geopandas.GeoDataFrame(geometry=shapely.linestrings(ends))


@pytest.mark.parametrize(
    ("seed", "name", "options"),
    [
        (0, "graph", {}),
        (1, "graph", {"beta": 0.9}),
        (2, "graph", {"beta": 2}),
        (3, "contiguity", {"tolerance": 5}),
    ],
)
def test_edges_from_the_seam_to_inner_blocks_come_once(monkeypatch, seed, name, options):
    frame, last_pass, counts = villages(seed), _tiles.Tiles.last_pass, []

    def counting(tiles, piece, request, packs, shared, first, *_):
        inner = piece["id"][~piece["block"].isin(request.outer)].tolist()
        edges = last_pass(tiles, piece, request, packs, shared, first, *_)
        ends = edges[["source", "target"]]
        counts.append((ends.isin(first.waiting.tolist()).any(axis=1) & ends.isin(inner).any(axis=1)).sum())
        return edges

    monkeypatch.setattr(_blocks, "SIZE", 3)
    monkeypatch.setattr(_tiles.Tiles, "last_pass", counting)
    check(getattr(large, name)(cut(frame, 2), **options), getattr(beta_skeleton, name)(frame, **options))
    assert sum(counts) > 0


@pytest.mark.parametrize("has_rims", [True, False])
def test_rims_spare_readings(monkeypatch, has_rims):
    rng, readings = np.random.default_rng(0), []
    points = rng.random((24_000, 2)) * (2, 1)
    frame = geopandas.GeoDataFrame(geometry=shapely.points(points[np.argsort(points[:, 0])]), crs=3067)

    def read(partition):
        readings.append(len(partition))
        return partition

    if not has_rims:
        monkeypatch.setattr(_rim, "_MOST", 0)
    parts = cut(frame, 2)
    check(large.gabriel(parts.map_partitions(read, meta=parts._meta)), beta_skeleton.gabriel(frame))
    assert (sum(readings) == 2 * len(frame)) == has_rims


def test_an_input_that_changes_is_refused():
    parts, step = cut(along_curve(town()), 3), [1]
    edges = large.gabriel(parts.map_partitions(lambda part: part.iloc[:: step[0]], meta=parts._meta))
    step[0] = 2
    with pytest.raises(ValueError, match="other rows each time"):
        edges.compute()


def test_bad_input_is_named():
    frame = along_curve(town())
    bad = frame.copy()
    bad.loc["b7", "geometry"] = shapely.Point(math.inf, 0)
    with pytest.raises(ValueError, match=r'sites, partition \d, row \d+ \(id "b7"\)'):
        large.gabriel(cut(bad, 4))
    for rows in ([0, 1], [0, -1]):
        twice = frame.rename(index=dict.fromkeys(frame.index[rows], "twin"))
        with pytest.raises(ValueError, match="the id 'twin' is that of more than one row"):
            large.gabriel(cut(twice, 4))
    with pytest.raises(ValueError, match="the sites have a CRS, but the barriers have none"):
        large.gabriel(cut(frame.set_crs(32631), 4), barriers=streets())
    for options, message in [({"id": "nope"}, "no column 'nope'"), ({"beta": -1}, "β must be")]:
        with pytest.raises(ValueError, match=message):
            large.graph(cut(frame, 4), **options)
    with pytest.raises(ValueError, match="buffer must be"):
        large.tessellation(cut(frame, 4), buffer=0)
    wide = geopandas.GeoSeries.from_xy([-60, -50, 50, 60], [0, 0, 0, 0], crs=4326)
    with pytest.warns(UserWarning, match="the data is wide"):
        large.gabriel(cut(wide, 2))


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
