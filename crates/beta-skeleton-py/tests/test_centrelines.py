"""Centrelines against shapely: inside their polygons as they are written, in metres and in degrees."""

import pickle

import beta_skeleton as bs
import beta_skeleton.dask
import dask_geopandas
import geopandas
import numpy as np
import pandas
import pyproj
import pytest
import shapely
from matplotlib.figure import Figure

MODES = [{}, {"min_branch": 0}, {"extend": True}, {"main": True, "extend": True}, {"transects": 7}]


def lakes(count=12, size=100, crs=3067):
    """Seeded blobs, with arms and islands."""
    rng = np.random.default_rng(5)
    walks = np.cumsum(rng.normal(size=(count, 14, 2)), axis=1) * size / 4 + [385_000, 6_672_000]
    shapes = shapely.buffer(shapely.linestrings(walks), size / 20, quad_segs=2)
    names = {"name": [f"lake {row}" for row in range(count)]}
    return geopandas.GeoDataFrame(names, geometry=shapes, crs=3067).to_crs(crs)


def assert_inside(polygons, frame):
    owners, lines = polygons.geometry.loc[frame["id"]].to_numpy(), frame.geometry.to_numpy()
    assert shapely.covers(owners, lines)[~shapely.is_empty(lines)].all()


@pytest.mark.parametrize("options", MODES, ids=str)
@pytest.mark.parametrize(("crs", "size"), [(3067, 100), (4326, 100), (4326, 100_000)])
def test_lines_stay_inside_as_they_are_written(options, crs, size):
    polygons = lakes(size=size, crs=crs)
    options = {name: value * size / 100 if name == "transects" else value for name, value in options.items()}
    assert_inside(polygons, bs.centreline(polygons, **options).to_geodataframe())


def test_widths_are_twice_the_distance_from_the_outline():
    polygons = lakes()
    found = bs.centreline(polygons)
    outlines = polygons.boundary.to_numpy()[np.repeat(found.sites, np.diff(found.offsets))]
    distances = shapely.distance(shapely.points(found.coordinates), outlines)
    assert np.allclose(found.widths, 2 * distances, atol=1e-6)
    assert np.allclose(found.length, found.to_geodataframe().length)
    assert (found.width_min <= found.width_mean).all() and (found.width_mean <= found.width_max).all()


def test_a_buffer_gives_its_river_back():
    x = np.linspace(0, 2000, 80)
    river = shapely.LineString(np.column_stack([x, 150 * np.sin(x / 170)]))
    (row,) = bs.centreline([river.buffer(20)]).to_geodataframe().itertuples()
    assert shapely.hausdorff_distance(row.geometry, river) < 0.5
    assert row.width_mean == pytest.approx(40, rel=0.002)


def test_ends_go_on_to_the_outline_and_transects_go_across():
    road = [shapely.box(0, 0, 100, 10)]
    extended = bs.centreline(road, extend=True)
    assert extended.coordinates.tolist() == [[0, 5], [5, 5], [95, 5], [100, 5]]
    assert (extended.length, extended.width_min, extended.widths.tolist()) == (100, 10, [0, 10, 10, 0])
    across = bs.centreline(road, transects=45)
    assert across.station.tolist() == [0, 45, 90] and across.width.tolist() == [10] * 3
    assert across.coordinates[:2].tolist() == [[5, 0], [5, 10]]
    assert bs.centreline(road, transects=50, extend=True).station.tolist() == [50]
    assert bs.centreline([shapely.box(0, 0, 8, 8)], transects=np.inf).width.tolist() == [8]


def test_each_polygon_is_done_alone_and_measured_on_the_ground():
    strip = shapely.box(24, 60, 24.02, 60.001)
    neighbours = [shapely.box(24.003, 60.001, 24.007, 60.002), shapely.box(-70, 10, -69, 11)]
    alone = bs.centreline([strip], min_branch=0, lonlat=True)
    beside = bs.centreline([strip, neighbours[0]], min_branch=0, lonlat=True)
    assert (beside.sites == 0).sum() == len(alone.sites)
    with pytest.warns(UserWarning, match="the data is wide"):
        far = bs.centreline([strip, *neighbours[1:] * 3], lonlat=True)
    assert far.width_mean[0] == pytest.approx(
        pyproj.Geod(ellps="WGS84").inv(24, 60, 24, 60.001)[2], rel=0.005
    )


def test_lines_and_points_get_an_empty_row_and_a_warning(tmp_path):
    shapes = geopandas.GeoSeries([shapely.Point(0, 0), shapely.box(0, 0, 9, 2)], index=["well", "pond"])
    with pytest.warns(UserWarning, match="1 site without a centreline, for having no area: id well"):
        found = bs.centreline(shapes)
    frame = found.to_geodataframe()
    assert frame["id"].tolist() == ["well", "pond"] and frame.branch.isna().tolist() == [True, False]
    pickle.loads(pickle.dumps(found)).to_file(tmp_path / "lines.csv")
    assert (tmp_path / "lines.csv").read_text().splitlines()[1] == "well,,,,,,,,LINESTRING EMPTY"
    assert len(found.plot().collections) == 3


def test_the_graph_has_the_branches_and_a_loop_for_each_island():
    polygons = lakes()
    found = bs.centreline(polygons, keep="name")
    graph = found.to_networkx()
    islands = shapely.get_num_interior_rings(polygons.geometry).sum()
    assert graph.number_of_edges() - graph.number_of_nodes() + len(polygons) == islands > 0
    for start, end, edge in graph.edges(data=True):
        places = {(graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in (start, end)}
        assert places == {edge["geometry"].coords[0], edge["geometry"].coords[-1]}
        assert edge["name"] == f"lake {start[0]}" and len(edge["widths"]) == len(edge["geometry"].coords)


@pytest.mark.parametrize("option", ["min_branch", "transects", "tolerance"])
@pytest.mark.parametrize("value", [-1, np.nan])
def test_a_bad_length_is_refused(option, value):
    with pytest.raises(ValueError, match=f"{option} must be"):
        bs.centreline(lakes(1), **{option: value})


@pytest.mark.parametrize("option", ["transects", "tolerance"])
def test_too_many_vertices_are_refused(option):
    with pytest.raises(ValueError, match=f"more than 5000 vertices; use a larger {option}, or raise max_v"):
        bs.centreline(lakes(1), max_vertices=5000, **{option: 1e-300})


@pytest.mark.parametrize("crs", [3067, 4326])
@pytest.mark.parametrize("options", [{}, {"transects": 30}], ids=str)
def test_dask_gives_the_rows_of_one_process(crs, options, tmp_path):
    polygons = lakes(crs=crs)
    polygons.loc[0, "geometry"] = polygons.geometry[0].envelope
    whole = bs.centreline(polygons, keep="name", **options).to_geodataframe()
    frame = dask_geopandas.from_geopandas(polygons, npartitions=3)
    lazy = beta_skeleton.dask.centreline(frame, keep="name", **options)
    lazy.to_parquet(tmp_path)
    for parts in (lazy.compute(), geopandas.read_parquet(tmp_path)):
        pandas.testing.assert_frame_equal(
            parts.to_wkb().reset_index(drop=True), whole.to_wkb(), check_dtype=False
        )


@pytest.mark.filterwarnings("ignore:1 site without")
@pytest.mark.parametrize(
    ("options", "column"), [({}, "width_mean"), ({}, "branch"), ({"transects": 9}, "width")]
)
def test_lines_are_coloured_by_any_column(options, column):
    shapes = [shapely.box(0, 0, 40, 4), shapely.box(0, 9, 6, 15), shapely.Point(9, 9)]
    found = bs.centreline(shapes, **options)
    axes = found.plot(Figure().subplots(), column=column)
    assert axes.figure.axes[1].get_ylabel() == column
    with pytest.raises(ValueError, match="the columns are id, branch"):
        found.plot(Figure().subplots(), column="depth")
