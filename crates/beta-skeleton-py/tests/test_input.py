"""Every form of input, good and bad."""

import subprocess
import sys

import beta_skeleton as bs
import geopandas
import numpy as np
import pandas
import pytest
import shapely

SEGMENTS = np.random.default_rng(1).integers(0, 100, (30, 4))
LINES = shapely.linestrings(SEGMENTS.reshape(-1, 2, 2))
POINT = shapely.Point(0, 0)


@pytest.mark.parametrize(
    "sites",
    [
        SEGMENTS.tolist(),
        SEGMENTS.reshape(-1, 2, 2).astype(">f4"),
        np.asfortranarray(SEGMENTS, dtype=float),
        np.repeat(SEGMENTS, 2, axis=0)[::2],
        pandas.DataFrame(SEGMENTS),
        pandas.Series(SEGMENTS.tolist()),
        list(LINES),
        (line for line in LINES),
        shapely.force_3d(LINES, 5),
        geopandas.GeoSeries(LINES).values,
        geopandas.GeoDataFrame({"other": 1, "shape": LINES}, geometry="shape"),
    ],
)
def test_all_forms_give_one_graph(sites):
    found, wanted = bs.gabriel(sites), bs.gabriel(SEGMENTS)
    assert np.array_equal(found.edges, wanted.edges) and np.array_equal(found.distance, wanted.distance)
    assert found.ids.tolist() == list(range(30))


@pytest.mark.parametrize(
    ("sites", "message"),
    [
        ([[0, 0], [1, np.nan]], "row 1: the coordinate NaN"),
        ([[0, 0, 1, 1], [0, 0, 1, 1], [0, 1e60, 1, 1]], "row 2: the coordinate 1e60"),
        (np.ma.masked_equal([[0, 0], [1, 7]], 7), "row 1"),
        ([[0, 0], [1, 2, 3]], "row 1"),
        ([[0, 0], [1, "x"]], "row 1"),
        ([[0, 0], [1, None]], "row 1"),
        ([[0, 0], [1j, 0]], "row 1"),
        ([[0, 0], POINT], "row 1"),
        ([POINT, "POINT (1 1)"], "row 1: expected a shapely geometry"),
        ([POINT, shapely.Point(np.inf, 0)], "row 1: the coordinate inf"),
        (geopandas.GeoSeries([POINT, shapely.Point(np.inf, 0)], index=["a", "b"]), r'row 1 \(id "b"\)'),
        (geopandas.GeoSeries([POINT] * 3, index=[5, 6, 5]), "row 2: its id, 5, is also"),
        (geopandas.GeoSeries([POINT] * 2, index=["a", None]), "row 1: its id, .*, is missing"),
        (geopandas.GeoSeries([POINT, shapely.Point(0, 99)], crs=4326), "row 1: .*lonlat=False"),
        (geopandas.GeoDataFrame({"a": [1]}), "no active geometry"),
        (np.zeros((5, 3)), r"not \(5, 3\)"),
        (POINT, "not a Point"),
        ("town.wkt", "not a str"),
    ],
)
def test_bad_sites_are_refused_by_row(sites, message):
    for function in (bs.graph, bs.spectrum, bs.voronoi, bs.delaunay):
        with pytest.raises(ValueError, match=message):
            function(sites)


@pytest.mark.parametrize(
    ("function", "choice", "message"),
    [
        (bs.graph, {"beta": 1e-9}, "between 1e-6 and 1e6"),
        (bs.graph, {"shape": "square"}, "shape"),
        (bs.graph, {"engine": "quick"}, "engine"),
        (bs.graph, {"threads": 0}, "threads"),
        (bs.graph, {"max_distance": np.nan}, "max_distance"),
        (bs.graph, {"max_edges": 3}, "raise max_edges"),
        (bs.spectrum, {"precision": 0}, "precision"),
        (bs.voronoi, {"order": -1}, "order"),
        (bs.voronoi, {"clip": (0, 0, 1)}, "four"),
        (bs.voronoi, {"clip": (1, 0, 0, 1)}, "less than"),
        (bs.voronoi, {"tolerance": 0}, "tolerance"),
    ],
)
def test_bad_choices_are_refused(function, choice, message):
    with pytest.raises(ValueError, match=message):
        function(SEGMENTS, **choice)


def test_degrees_are_projected_unless_the_caller_objects():
    sites = geopandas.GeoSeries(shapely.points([[179.999, 60], [-179.999, 60]]), crs=4326)
    assert bs.gabriel(sites).distance == pytest.approx([111.6], abs=0.1)
    assert bs.gabriel(sites, lonlat=False).distance == pytest.approx([359.998])
    told = bs.gabriel(sites.get_coordinates(), lonlat=True)
    assert told.distance == pytest.approx([111.6], abs=0.1) and told.to_geodataframe().crs == 4326


def test_splitting_names_each_segment():
    path = geopandas.GeoSeries(
        [shapely.LineString([(0, 0), (1, 0), (1, 1)]), shapely.Point(5, 5)], index=["a", 7]
    )
    found = bs.gabriel(path, split=True)
    assert list(zip(found.source, found.target, strict=True)) == [("a:0", "a:1"), ("a:1", "7:0")]


def test_numpy_is_all_that_it_needs():
    script = """
import sys
sys.modules.update(dict.fromkeys(["shapely", "pandas", "geopandas", "scipy", "networkx", "libpysal"]))
import beta_skeleton
found = beta_skeleton.gabriel([[0, 0], [3, 4]])
assert found.distance == 5 and found._repr_svg_()
found.to_networkx()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert done.stderr.endswith("this needs networkx: pip install networkx\n")
