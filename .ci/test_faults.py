"""The small inputs of `../shared/faults`, each of which stands for a kind of file that is easily misread."""

import shutil
import sqlite3
from pathlib import Path

import geopandas
import libpysal
import numpy as np
import pyogrio
import pytest
import shapely
from conftest import SHARED, command, failure, needs_shared, validate

pytestmark = needs_shared


@pytest.fixture(autouse=True)
def copies(tmp_path, monkeypatch):
    shutil.copytree(SHARED / "faults", tmp_path / "faults", copy_function=shutil.copyfile)
    (tmp_path / "faults").chmod(0o755)
    (tmp_path / "faults/other_formats").chmod(0o755)
    monkeypatch.chdir(tmp_path / "faults")


def distances(line):
    return [round(float(row["distance"])) for row in command("graph", *line.split())[0]]


def test_other_layers_stay():
    before = {name: pyogrio.read_dataframe("two_layers.gpkg", name) for name in ("parcels", "roads")}
    command("graph", "touching.geojson", "-o", "two_layers.gpkg")
    assert sorted(pyogrio.list_layers("two_layers.gpkg")[:, 0]) == ["edges", "parcels", "roads"]
    assert all(
        pyogrio.read_dataframe("two_layers.gpkg", name).equals(layer) for name, layer in before.items()
    )
    validate("two_layers.gpkg")


@pytest.mark.parametrize("is_open", [False, True])
def test_a_log_does_not_bring_old_edges_back(is_open):
    other = sqlite3.connect("stale.gpkg")
    if is_open:
        assert other.execute("SELECT count(*) FROM edges").fetchone() == (2,)
    command("graph", "touching.geojson", "--max-distance", "0", "-o", "stale.gpkg")
    assert len(pyogrio.read_dataframe("stale.gpkg", "edges")) == 1
    assert other.execute("SELECT count(*) FROM edges").fetchone() == (1,)
    other.close()


@pytest.mark.filterwarnings("ignore")
def test_contacts_come_back_from_gwt():
    command("graph", SHARED / "data/columbus.shp", "--id", "POLYID", "--max-distance", "0", "-o", "c.gwt")
    weights = libpysal.io.open("c.gwt").read()
    graph = libpysal.graph.Graph.from_W(weights)
    assert (weights.sparse.count_nonzero(), graph.n_edges, len(graph.isolates)) == (236, 236, 0)


@pytest.mark.parametrize(
    ("line", "metres"),
    [
        *(
            (name, [1116, 959, 959])
            for name in ("degrees_ref.geojson", "hex_wkb.csv", "ewkt.csv", "degrees_wkt.csv")
        ),
        ("wkt_and_xy.csv", [0]),
        ("srs0.gpkg", [558]),
        ("gtfs_stops.txt", [558]),
        ("gtfs_stops.txt --lonlat", [558]),
        ("lat_lon.csv --columns lat,lon", [558]),
        ("lat_lon.csv --columns lat,lon --lonlat", [558]),
        ("nan_property.geojson", [558]),
        ("epsg9707.geojson", [717]),
        ("mars.shp", [382]),
    ],
)
def test_distances(line, metres):
    assert distances(line) == metres


def test_what_is_read():
    assert "are projected" in command("graph", "wkt2_only.gpkg")[1]
    Path("link.gpkg").symlink_to("wal.gpkg")
    assert "2 sites" in command("graph", "link.gpkg")[1]
    assert command("graph", "long_id.geojson", "--id", "k")[0][0]["source"] == "123456789012345678901"
    assert "2.86" in command("graph", "mercator.geojson", "-q")[1]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["edited.shp", "cp850.shp", "ldid122.shp", "straight_multisurface.gpkg"])
def test_ordinary_files_are_read_as_gdal_reads_them(name):
    sites = pyogrio.read_dataframe(name)
    sites.to_file("plain.gpkg")
    options = ["--id", "name"] if "name" in sites else []
    assert command("graph", name, *options)[0] == command("graph", "plain.gpkg", *options)[0] != []


@pytest.mark.parametrize("extension", ["gpkg", "geojson", "parquet"])
@pytest.mark.parametrize(("name", "code"), [("compound.geojson", 25832), ("laea.shp", 3035)])
def test_the_code_is_kept(name, code, extension):
    command("graph", name, "-o", f"o.{extension}")
    read = geopandas.read_parquet if extension == "parquet" else geopandas.read_file
    assert read(f"o.{extension}").crs == code


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("mixed_srid.wkt", ["line 2", "3067", "4326"]),
        ("crs_link.geojson", ["link", "local.prj", "--planar"]),
        ("other_formats/b.dxf", ["DXF", "ogr2ogr"]),
        ("other_formats/b.gml", ["GML", "ogr2ogr"]),
        ("other_formats/b.gmt", ["GMT", "ogr2ogr"]),
        ("other_formats/b.kml", ["KML", "ogr2ogr"]),
        ("other_formats/b.shx", ["Shapefile", "b.shp", "ogr2ogr"]),
        ("other_formats/wkt.prj", ["Shapefile", "wkt.shp"]),
        ("other_formats/b.topojson", ["TopoJSON", "ogr2ogr"]),
        ("other_formats/b.xlsx", ["XLSX", "ogr2ogr"]),
        ("other_formats/esri.json", ["Esri JSON", "ogr2ogr"]),
    ],
)
def test_refusals_name_the_cause(name, words):
    message = failure("graph", name)
    assert all(word in message for word in [name, *words]), message


@pytest.mark.parametrize("name", ["b.csv.gz", "b.fgb", "b.geojson.gz", "b.parquet"])
def test_packed_formats_are_read(name):
    assert "3 sites" in command("graph", f"other_formats/{name}")[1]


@pytest.mark.parametrize("name", ["liege_streets", "monaco_buildings"])
def test_geoparquet_gives_the_edges_of_a_geopackage(name):
    source = SHARED / f"data/{name}.parquet"
    sites = geopandas.read_parquet(source)
    sites.reset_index(drop=True).to_file("same.gpkg", promote_to_multi=False)
    assert command("graph", source)[0] == command("graph", "same.gpkg")[0]
    command("graph", source, "-o", "edges.parquet")
    assert geopandas.read_parquet("edges.parquet").crs == sites.crs


def cells(*arguments):
    command("voronoi", *arguments, "-o", "cells.geojson")
    return pyogrio.read_dataframe("cells.geojson").geometry.array


def test_cells_in_degrees():
    assert shapely.is_valid(cells("invalid_cell_in_degrees.wkt", "--lonlat")).all()
    sites = shapely.points(np.loadtxt("antimeridian.csv", delimiter=",", skiprows=1))
    assert shapely.contains(cells("antimeridian.csv"), sites).all()
    assert "120°" in failure("voronoi", "globe.csv", "--clip=-180,-90,180,90", code=2)


def test_a_parabola_keeps_its_bound_near_a_gap():
    sites = shapely.from_wkt(Path("parabola_near_gap.wkt").read_text().splitlines())
    first, *others = cells("parabola_near_gap.wkt", "--clip=0,-100,400,300", "--tolerance", "0.04")
    border = shapely.intersection(first, shapely.union_all(others))
    ends = [shapely.get_coordinates(part) for part in shapely.get_parts(border)]
    middles = shapely.points(np.concatenate([(vertices[1:] + vertices[:-1]) / 2 for vertices in ends]))
    nearest, second = np.sort(shapely.distance(sites[:, None], middles), axis=0)[:2]
    assert ((second - nearest) / 2 <= np.clip(second / 16, 0.04 / 1024, 0.04)).all()


def test_fair_ties_at_a_shared_corner():
    rows = Path("shared_corner.wkt").read_text().splitlines()
    Path("swapped.wkt").write_text("\n".join([rows[1], rows[0], *rows[2:]]))
    first, second = (list(cells(name, "--ties", "fair")) for name in ("shared_corner.wkt", "swapped.wkt"))
    assert first == [second[1], second[0], *second[2:]]
