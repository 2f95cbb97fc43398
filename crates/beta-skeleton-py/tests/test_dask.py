"""Edges of partitioned frames against one process."""

import math

import beta_skeleton
import beta_skeleton.dask as large
import geopandas
import numpy as np
import pyarrow.parquet
import pytest
import shapely
from beta_skeleton.dask import _binary, _blocks, _rim, _tiles
from partitioned import along_curve, check, cut, streets, town

pytestmark = pytest.mark.usefixtures("small_blocks")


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


def test_a_function_for_one_process_says_where_a_dask_frame_goes():
    with pytest.raises(ValueError, match="sites is a Dask frame; .*beta_skeleton.dask"):
        beta_skeleton.gabriel(cut(town(), 2))
