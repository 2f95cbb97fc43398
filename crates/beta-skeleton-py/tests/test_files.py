"""Kept columns, typed ids and layers, in frames and in files."""

import datetime

import beta_skeleton as bs
import geopandas
import pandas
import pyogrio
import pytest
import shapely

COLUMNS = {
    "floors": pandas.array([2, None, 2**60], dtype="Int64"),
    "height": [1.0, 2.0, 3.0],
    "use": pandas.Categorical(["007", None, "shop"]),
    "is_old": [True, False, True],
    "built": [datetime.date(1900, 1, 2)] * 3,
    "seen": pandas.to_datetime(["2024-02-29T12:00:00Z"] * 3),
}


@pytest.fixture
def houses():
    shapes = [shapely.box(385_000 + x, 6_672_000, 385_010 + x, 6_672_010) for x in (0, 20, 40)]
    return geopandas.GeoDataFrame(COLUMNS, geometry=shapes, crs=3067).set_axis([30, 10, 20])


@pytest.mark.parametrize("function", [bs.gabriel, bs.spectrum, bs.delaunay, bs.voronoi])
def test_a_file_has_the_columns_of_the_frame(function, houses, tmp_path):
    found = function(houses, keep=COLUMNS)
    found.to_file(tmp_path / "a.parquet")
    frame, file = found.to_geodataframe(), geopandas.read_parquet(tmp_path / "a.parquet")
    assert list(file) == list(frame) and file.crs == houses.crs
    for name in frame.columns.drop(["geometry", "sites"], errors="ignore"):
        assert file[name].dropna().tolist() == frame[name].dropna().tolist(), name
    assert file.iloc[:, 0].tolist()[:2] == [30, 10]


def test_columns_follow_their_rows(houses):
    graph = bs.gabriel(houses, keep="height", split=True)
    frame = graph.to_geodataframe()
    assert frame["target_height"].tolist() == [houses.height[int(id[:2])] for id in frame["target"]]
    assert bs.gabriel(houses, keep="height").to_networkx().edges[10, 20]["source_height"] == 2.0
    assert list(bs.voronoi(houses, 2, keep="height").to_geodataframe()["height_2"]) == [2.0, 3.0]
    with pytest.raises(ValueError, match="no single column 'age'; the columns are floors"):
        bs.gabriel(houses, keep=["age"])


def test_a_geopackage_keeps_its_other_layers(houses, tmp_path):
    path = tmp_path / "project.gpkg"
    houses[["geometry"]].to_file(path, layer="houses")
    bs.gabriel(houses).to_file(path, layer="near")
    bs.voronoi(houses).to_file(path)
    assert sorted(pyogrio.list_layers(path)[:, 0]) == ["cells", "houses", "near"]
    with pytest.raises(ValueError, match="layer= is for a GeoPackage"):
        bs.gabriel(houses).to_file(tmp_path / "a.csv", layer="near")


def test_distortion_is_warned_of_with_a_keyword(houses):
    with pytest.warns(UserWarning, match=r"reaches 2\.0.*lonlat=False"):
        bs.gabriel(houses.to_crs(3857))
