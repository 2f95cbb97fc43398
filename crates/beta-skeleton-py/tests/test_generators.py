"""The ends of the family, and one generator a site."""

import math

import beta_skeleton as bs
import geopandas
import matplotlib.figure
import numpy as np
import pytest
import shapely

WALL = [[0, 0, 8, 0], [0, 2, 0, 2], [4, 1, 4, 1], [8, 2, 8, 2]]


def test_points_see_each_other_unless_one_is_between():
    points = np.array([(x, y) for x in range(5) for y in range(5)])
    wanted = [[a, b] for a in range(25) for b in range(a + 1, 25) if math.gcd(*(points[a] - points[b])) == 1]
    assert bs.graph(points, 0).edges.tolist() == wanted
    assert len(bs.graph(points, math.inf, open=True).edges) == 40
    assert len(bs.graph(points, math.inf).edges) == 0
    assert bs.explain(points, 0, 2, 0).blockers == [1]


@pytest.mark.parametrize("options", [{"beta": 0, "open": True}, {"beta": math.inf, "shape": "circle"}])
def test_the_ends_have_one_shape(options):
    with pytest.raises(ValueError, match="β = "):
        bs.graph(WALL, **options)
    with pytest.raises(ValueError, match="between 1e-6 and 1e6"):
        bs.spectrum(WALL, options["beta"])


def test_the_three_answers():
    assert bs.generators(WALL).conflict == [(0, 1), (0, 3)]
    assert bs.generators(WALL, budget=1).undecided == [0, 1, 2, 3]
    x, y = bs.generators(WALL, edges=[(1, 0), (0, 2)]).points[0]
    assert y == 0 and 0 <= x < 3.75
    with pytest.raises(ValueError, match="no points"):
        bs.generators(WALL).to_geodataframe()
    with pytest.raises(ValueError, match=r"\(1, 3\) is no edge"):
        bs.generators(WALL, edges=[(1, 3)])


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "parquet"])
def test_points_reach_files_and_axes(suffix, tmp_path):
    shapes = [shapely.box(0, 0, 2, 2), shapely.LineString([(5, 0), (5, 3)]), None]
    sites = geopandas.GeoDataFrame({"floors": [1, 2, 3]}, geometry=shapes, index=list("abc"), crs=3067)
    with pytest.warns(UserWarning, match="without geometry"):
        found = bs.generators(sites, keep="floors")
    frame, path = found.to_geodataframe(), tmp_path / f"points.{suffix}"
    assert frame.intersects(sites).tolist() == [True, True, False]
    found.to_file(path)
    again = (geopandas.read_parquet if suffix == "parquet" else geopandas.read_file)(path).set_index("id")
    assert again.crs == sites.crs and again.floors.tolist() == [1, 2, 3]
    assert again.geometry[:2].tolist() == frame.geometry[:2].tolist() and again["x"]["b"] == 5
    assert found.plot(matplotlib.figure.Figure().subplots()).collections and "<svg" in found._repr_svg_()
