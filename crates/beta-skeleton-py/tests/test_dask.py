"""Partitioned frames against one process."""

import json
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
import pyarrow.parquet
import pytest
import shapely
from beta_skeleton.dask import _binary, _blocks, _rim, _tiles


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


@pytest.mark.parametrize(("worth", "most", "small"), [(0, 0, 0), (1000, 0.6, 10**6), (1000, 1, 0)])
@pytest.mark.parametrize("options", [{}, {"beta": 0.8}, {"beta": 2, "barriers": streets()}])
def test_edges_do_not_depend_on_what_is_borrowed_or_kept(monkeypatch, worth, most, small, options):
    frame, enclosing, counts = villages(5)[:1200], _tiles.Tiles._enclosing, []

    def counting(*arguments):
        is_enclosed, is_around = enclosing(*arguments)
        counts.append(is_enclosed.sum())
        return is_enclosed, is_around

    monkeypatch.setattr(_tiles, "_WORTH", worth)
    monkeypatch.setattr(_rim, "_MOST", most)
    monkeypatch.setattr(_rim, "_SMALL_SET", small)
    monkeypatch.setattr(_tiles.Tiles, "_enclosing", counting)
    check(large.graph(cut(frame, 3), **options), beta_skeleton.graph(frame, **options))
    assert (sum(counts) > 0) == (worth > 0)


def test_buffers_may_start_at_any_address():
    """As they do when they come from another worker."""
    shapes = pyarrow.array(shapely.to_wkb(shapely.points([[1, 2], [3, 4]])), pyarrow.large_binary())
    _, offsets, data = shapes.buffers()
    moved = pyarrow.py_buffer(b"." + offsets.to_pybytes()).slice(1)
    column = _binary.column_of(pyarrow.Array.from_buffers(shapes.type, 2, [None, moved, data]))
    assert _binary.outlines_of(column[1:]).tolist() == [[3, 4] * 3]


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
    monkeypatch.setattr(_tiles, "_WORTH", 0)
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


@pytest.mark.parametrize(
    "change",
    [
        lambda part: part.iloc[::2],
        lambda part: part.set_geometry(part.translate(1, 0)),
        lambda part: part.rename(index=str.upper),
    ],
)
def test_an_input_that_changes_is_refused(change):
    parts, changes = cut(along_curve(town()), 3), []
    edges = large.gabriel(
        parts.map_partitions(lambda part: change(part) if changes else part, meta=parts._meta)
    )
    changes.append(change)
    with pytest.raises(ValueError, match="other rows each time"):
        edges.compute()


def test_rows_may_come_in_another_order_each_time():
    frame, rng = villages(1).drop_duplicates(), np.random.default_rng(0)
    parts = cut(frame, 3)
    found = large.gabriel(
        parts.map_partitions(lambda part: part.sample(frac=1, random_state=rng), meta=parts._meta)
    )
    pairs = np.sort(found.compute()[["source", "target"]].to_numpy(), axis=1)
    wanted = beta_skeleton.gabriel(frame).to_geodataframe()[["source", "target"]]
    assert sorted(pairs.tolist()) == wanted.to_numpy().tolist()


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


def lanes(seed=0):
    """Short streets, some through houses, with a long one. They have numbers for ids, and their own columns."""
    rng = np.random.default_rng(seed)
    starts = rng.integers(-5, 70, (90, 2))
    lines = shapely.linestrings(np.stack([starts, starts + rng.integers(-6, 7, starts.shape)], axis=1))
    shapes = [*lines, shapely.LineString([(-300, 1.5), (300, 40.5)]), *town().geometry.iloc[:4]]
    columns = {"floors": rng.random(len(shapes)), "is_paved": rng.random(len(shapes)) < 0.5}
    return geopandas.GeoDataFrame(columns, geometry=shapes, index=rng.permutation(len(shapes)))


@pytest.mark.parametrize(
    ("counts", "options"),
    [
        ((1, 1), {}),
        ((6, 2), {"keep": ["is_paved", "floors"]}),
        ((3, 9), {"beta": 2, "open": True, "barriers": streets()}),
        ((7, 1), {"beta": 0.5, "max_distance": 3, "lines": "centres"}),
    ],
)
def test_edges_to_a_second_layer_are_those_of_one_process(counts, options):
    frame, targets = along_curve(town()), lanes()
    found = large.graph(cut(frame, counts[0]), to=cut(targets, counts[1]), **options)
    wanted = beta_skeleton.graph(frame, to=targets, **options)
    check(found, wanted)
    assert found.compute().target.dtype == np.int64 and len(wanted.edges) > 100


@pytest.mark.parametrize(("crs", "other"), [(4326, 4326), (4326, 32631), (32631, 4326), (32631, 32632)])
def test_a_second_layer_comes_into_the_plane_of_the_first(crs, other, tmp_path):
    frame, targets = (
        layer.set_geometry(layer.translate(5e5, 5e6)).set_crs(32631).to_crs(code)
        for layer, code in ((town(), crs), (lanes(), other))
    )
    cut(targets, 3).to_parquet(tmp_path)
    found = large.gabriel(cut(frame, 5), to=dask_geopandas.read_parquet(tmp_path)).compute()
    wanted = beta_skeleton.gabriel(frame, to=targets).to_geodataframe()
    found, wanted = (edges.set_index(["source", "target"]).sort_index() for edges in (found, wanted))
    assert found.index.tolist() == wanted.index.tolist() and found.crs == wanted.crs
    assert np.allclose(found["distance"], wanted["distance"], rtol=0, atol=1e-6)


def test_each_layer_has_its_own_ids():
    frame, targets = (layer.assign(key=np.arange(len(layer))) for layer in (town(), lanes()))
    sites = frame.set_index("key")
    found = large.gabriel(cut(frame, 4), id="key", to=targets)
    check(found, beta_skeleton.gabriel(sites, to=targets.set_index("key")))
    found = large.gabriel(cut(sites, 4), to=targets, to_id="floors")
    check(found, beta_skeleton.gabriel(sites, to=targets.set_index("floors")))
    for first, second in ((frame, targets[:0]), (frame[:0], targets), (frame[:0], targets[:0])):
        assert len(large.gabriel(cut(first, 2), to=second, keep="floors").compute()) == 0
    for options, message in [
        ({"to": targets, "to_id": "is_paved"}, "to: the id .* more than one row.* to_id="),
        ({"to": targets, "to_id": "nope"}, "to_id: there is no column 'nope'"),
        ({"to": targets.set_crs(3067)}, "the targets have a CRS, but the sites have none"),
        ({"to_id": "key"}, "which is not given"),
    ]:
        with pytest.raises(ValueError, match=message):
            large.gabriel(cut(frame, 2), **options)


def scattered(seed):
    """Turned houses and walls, from west to east, with gaps that are narrower and wider than a buffer."""
    rng = np.random.default_rng(seed)
    centres = np.argwhere(rng.random((20, 20)) < 0.6) * 7 + (385_000, 6_672_000)
    turns = rng.uniform(0, np.pi, (len(centres), 1)) + np.arange(4) * np.pi / 2
    corners = np.stack([np.cos(turns), np.sin(turns)], axis=2) * rng.uniform(0.5, 4, (len(centres), 1, 1))
    rings = (centres[:, None] + corners).round(2)
    shapes = np.where(
        rng.random(len(rings)) < 0.8, shapely.polygons(rings), shapely.linestrings(rings[:, :3])
    )
    return geopandas.GeoDataFrame(geometry=shapes, crs=3067)


def holes(cells):
    """How many the union of some cells has."""
    return shapely.get_num_interior_rings(shapely.get_parts(shapely.coverage_union_all(cells))).sum()


@pytest.mark.filterwarnings("ignore:.*without a cell")
@pytest.mark.parametrize(
    ("seed", "count", "buffer", "kind"),
    [
        (0, 16, 2, "turned"),
        (4, 12, 12, "turned"),
        (1, 9, 12, "streets"),
        (2, 12, 12, "degrees"),
        (3, 12, 3, "lattice"),
    ],
)
def test_cells_of_different_partitions_share_their_vertices(monkeypatch, seed, count, buffer, kind):
    if seed % 2:
        monkeypatch.setattr(_rim, "_SMALL_SET", 0)
    frame = town(seed=seed) if kind == "lattice" else scattered(seed)
    options = {"buffer": buffer, "tolerance": buffer / 256}
    if kind == "streets":
        walls = streets().geometry.scale(2, 2, origin=(0, 0)).rotate(5, origin=(0, 0))
        options["barriers"] = walls.translate(385_000, 6_672_000).set_crs(3067)
    if kind == "degrees":
        frame = frame.to_crs(4326)
    found = large.tessellation(cut(frame, count), **options).compute().loc[frame.index].geometry.to_numpy()
    wanted = beta_skeleton.tessellation(frame, **options).to_geodataframe().geometry.to_numpy()
    assert (shapely.is_empty(found) == shapely.is_empty(wanted)).all()
    found, wanted = (cells[~shapely.is_empty(cells)] for cells in (found, wanted))
    assert shapely.is_valid(found).all() and shapely.coverage_is_valid(found)
    # Gaps are allowed in a coverage. With a wide buffer, any hole would be one.
    assert buffer < 12 or holes(found) == holes(wanted) == 0
    stray = options["tolerance"] / (5e4 if kind == "degrees" else 1)
    assert (shapely.area(shapely.symmetric_difference(found, wanted)) < stray * shapely.length(wanted)).all()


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
