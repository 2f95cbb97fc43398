"""Files as GDAL and GeoPandas write and read them: their CRS, their fields, and their other layers."""

import datetime
import json
import os
import sqlite3
import subprocess
import time

import geopandas
import networkx
import numpy as np
import pandas
import pyarrow
import pyarrow.parquet
import pyogrio
import pyproj
import pytest
import shapely
from conftest import command, validate

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(frame, name, **options):
    if name.endswith(".parquet"):
        frame.to_parquet(name, **options)
    else:
        frame.to_file(name, **options, **({"SPATIAL_INDEX": "NO"} if name.endswith(".fgb") else {}))
    return name


def read(name):
    return geopandas.read_parquet(name) if name.endswith(".parquet") else geopandas.read_file(name)


def posts(crs, longitude=25.0, latitude=60.0, **columns):
    """Three points in a row, a hundredth of a degree apart."""
    points = shapely.points([[longitude + step / 100, latitude] for step in range(3)])
    return geopandas.GeoDataFrame(columns, geometry=points, crs=4326).to_crs(crs)


PLACES = {
    3035: (10, 52),
    3067: (25, 60),
    31467: (9, 50),
    2263: (-74, 40.7),
    27700: (-2, 53),
    28992: (5, 52),
    2056: (8, 47),
    2154: (3, 46),
    5514: (15, 50),
    3857: (0, 5),
    3031: (0, -75),
    4269: (-90, 40),
    4258: (9, 50),
    7844: (140, -30),
}


@pytest.mark.parametrize("code", PLACES)
@pytest.mark.parametrize("source", ["in.shp", "in.gpkg", "in.parquet", "in.fgb"])
def test_the_crs_comes_through(code, source):
    write(posts(code, *PLACES[code]), source)
    for output in ("out.gpkg", "out.geojson", "out.parquet"):
        assert "warning" not in command("graph", source, "-o", output)[1]
        assert read(output).crs == read(source).crs, output


@pytest.mark.parametrize(
    "crs",
    [
        "+proj=tmerc +lon_0=24.5 +x_0=1000 +ellps=GRS80 +units=us-ft",
        "+proj=lcc +lat_1=59 +lat_2=61 +lat_0=60 +lon_0=25 +datum=WGS84",
        "+proj=aeqd +lat_0=60 +lon_0=25 +R=6371000",
    ],
)
@pytest.mark.parametrize("source", ["in.shp", "in.gpkg", "in.parquet"])
def test_a_crs_without_a_code_comes_through(crs, source):
    write(posts(crs), source)
    for output in ("out.gpkg", "out.geojson", "out.parquet"):
        command("graph", source, "-o", output)
        start = read(output).to_crs(4326).get_coordinates().iloc[0]
        assert np.allclose(start, [25, 60], rtol=0, atol=1e-8), output


@pytest.mark.parametrize(
    ("crs", "place"),
    [
        (3857, (25, 40)),
        (3395, (0, 20)),
        (4087, (0, 50)),
        (8857, (90, 55)),
        ("ESRI:54009", (60, 50)),
        (32631, (33, 5)),
    ],
)
@pytest.mark.parametrize("source", ["in.shp", "in.parquet"])
def test_distortion_is_warned_of_with_projs_figure(crs, place, source):
    messages = command("graph", write(posts(crs, *place), source), "-q")[1]
    found = float(messages.split("reaches ")[1].split()[0])
    factors = pyproj.Proj(crs).get_factors(*place)
    scales = [factors.tissot_semimajor, factors.tissot_semiminor]
    assert found == pytest.approx(max(scales, key=lambda scale: abs(np.log(scale))), rel=0.015)
    assert command("graph", source, "-q", "--planar")[1] == ""


COLUMNS = {
    "key": [2**53 + 1, -7, 0],
    "height": [1.0, 2.0, None],
    "name": ["007", 'Łódź, "x"', None],
    "is_old": [True, False, True],
    "seen": pandas.to_datetime(["2024-02-29T12:00:00.250", None, "1901-01-01T00:00:00.000"]),
}


@pytest.mark.parametrize("source", ["in.gpkg", "in.geojson", "in.parquet", "in.fgb"])
@pytest.mark.parametrize("output", ["out.gpkg", "out.geojson", "out.parquet"])
def test_kept_fields_keep_their_types(source, output):
    sites, keep = posts(3067, **COLUMNS), ",".join(COLUMNS)
    command("voronoi", write(sites, source), "--keep", keep, "-o", output)
    cells = read(output)
    os.remove(output)
    command("graph", source, "--keep", keep, "-o", output)
    edges = read(output)
    for name in COLUMNS:
        pairs = [(cells[name], sites[name]), (edges[f"source_{name}"], sites[name][:2])]
        for found, wanted in [*pairs, (edges[f"target_{name}"], sites[name][1:])]:
            assert found.dtype.kind == wanted.dtype.kind, name
            # A GeoPackage has no times without a zone.
            if name == "seen" and output.endswith(".gpkg"):
                wanted = wanted.dt.tz_localize("UTC")
            assert found.dropna().tolist() == wanted.dropna().tolist(), name
    if output.endswith(".gpkg"):
        validate(output)


def test_kept_fields_go_from_a_shapefile_to_graphml():
    sites = posts(3067, key=[5, 6, 7], height=[1.5, 2.0, None], name=["007", "<b>", "c"])
    command("graph", write(sites, "in.shp"), "--keep", "key,height,name", "-o", "out.graphml")
    found = networkx.read_graphml("out.graphml").edges["1", "2"]
    assert [repr(found.get(f"source_{name}")) for name in ("key", "height", "name")] == ["6", "2.0", "'<b>'"]
    assert "target_height" not in found


@pytest.mark.parametrize("source", ["in.shp", "in.gpkg", "in.geojson", "in.parquet", "in.fgb", "in.csv"])
def test_ids_read_alike_and_keep_their_type_in_geoparquet(source):
    sites = posts(3067, whole=[10, 11, 2**40], real=[1.0, 2.5, 3.0], text=["007", "8", "9"])
    sites.to_csv(source) if source.endswith(".csv") else write(sites, source)
    assert [row["source"] for row in command("graph", source, "--id", "real")[0]] == ["1", "2.5"]
    for name in ("whole", "real", "text"):
        command("graph", source, "--id", name, "-o", "out.parquet")
        found = read("out.parquet")["target"]
        assert (found.tolist(), found.dtype.kind) == (sites[name][1:].tolist(), sites[name].dtype.kind)


def shapes(kind):
    """A few of one type, among them an empty one and a missing one."""
    rng = np.random.default_rng(3)
    centres = shapely.points(rng.uniform(0, 400, (24, 2)) + [385e3, 6672e3])
    rings = shapely.difference(shapely.buffer(centres, 30, 1), shapely.buffer(centres, 20, 1))
    parts = {
        "point": centres,
        "linestring": shapely.boundary(shapely.buffer(centres, 5, 1)),
        "polygon": rings,
    }
    shapes = parts[kind.removeprefix("multi")]
    if kind.startswith("multi"):
        shapes = getattr(shapely, f"{kind}s")(shapes.reshape(-1, 2))
    return geopandas.GeoDataFrame(geometry=[*shapes[:5], None, type(shapes[0])(), *shapes[5:]], crs=3067)


@pytest.mark.parametrize(
    "kind", ["point", "linestring", "polygon", "multipoint", "multilinestring", "multipolygon"]
)
def test_every_encoding_gives_the_same_edges(kind):
    sites = shapes(kind)
    wanted = command("graph", write(sites, "in.gpkg"))[0]
    ways = [
        ("a.parquet", {"schema_version": "1.0.0", "compression": "snappy"}),
        ("b.parquet", {"schema_version": "1.1.0", "compression": "zstd", "write_covering_bbox": True}),
        ("c.parquet", {"geometry_encoding": "geoarrow", "row_group_size": 4}),
        ("d.parquet", {"geometry_encoding": "geoarrow", "data_page_version": "2.0", "compression": "gzip"}),
        ("e.fgb", {}),
    ]
    for name, options in ways:
        assert command("graph", write(sites, name, **options))[0] == wanted != [], name


def test_flatgeobuf_with_an_index():
    for count in (1, 16, 17, 300):
        points = shapely.points(np.random.default_rng(count).uniform(1e5, 2e5, (count, 2)))
        geopandas.GeoDataFrame({"n": range(count)}, geometry=points, crs=3067).to_file("in.fgb")
        same = write(read("in.fgb"), f"{count}.gpkg")
        assert command("graph", "in.fgb", "--id", "n")[0] == command("graph", same, "--id", "n")[0]


def test_parquets_own_types():
    table = {
        "geometry": shapely.to_wkb(shapely.points([[0, 0], [1, 0]])),
        "big": pyarrow.array([2**64 - 1, 1], pyarrow.uint64()),
        "price": pyarrow.array([-125, 300]).cast(pyarrow.decimal128(21, 2)),
        "day": [datetime.date(2024, 2, 29), None],
        "names": [{"primary": "a"}, None],
        "tags": [["a"], []],
    }
    geo = {"version": "1.1.0", "primary_column": "geometry", "columns": {"geometry": {"encoding": "WKB"}}}
    pyarrow.parquet.write_table(pyarrow.table(table, metadata={"geo": json.dumps(geo)}), "in.parquet")
    [row] = command("graph", "in.parquet", "--id", "big", "--keep", "price,day,names.primary")[0]
    names = ["source", "source_price", "source_day", "target_day", "source_names.primary"]
    assert [row[name] for name in names] == [str(2**64 - 1), "-125.0", "2024-02-29", "", "a"]
    assert command("graph", "in.parquet", "--keep", "tags")[0][0]["source_tags"] == '["a"]'
    command("graph", "in.parquet", "-o", "out.parquet")
    assert read("out.parquet").crs == read("in.parquet").crs


def test_a_layer_of_gdals_is_replaced_with_its_index():
    for layer in ("Near", "roads"):
        posts(2263, -74, 40).to_file("project.gpkg", layer=layer, layer_metadata={"by": layer})
    command("graph", write(posts(3067), "in.shp"), "-o", "project.gpkg", "--output-layer", "near")
    command("voronoi", "project.gpkg", "--layer", "roads", "-o", "project.gpkg", "--output-layer", 'a "b')
    assert sorted(pyogrio.list_layers("project.gpkg")[:, 0]) == ['a "b', "near", "roads"]
    near = geopandas.read_file("project.gpkg", layer="near", bbox=(0, 0, 1e7, 1e7))
    assert (len(near), near.crs) == (2, 3067)
    assert pyogrio.read_info("project.gpkg", "roads")["layer_metadata"] == {"by": "roads"}
    validate("project.gpkg")


def test_a_table_for_text_search_is_kept():
    database = sqlite3.connect(write(posts(3067), "project.gpkg", layer="posts"))
    database.executescript("CREATE VIRTUAL TABLE notes USING fts5(text); INSERT INTO notes VALUES ('an oak')")
    command("graph", "project.gpkg", "--layer", "posts", "-o", "project.gpkg", "--output-layer", "edges")
    assert len(geopandas.read_file("project.gpkg", layer="edges")) > 0
    assert database.execute("SELECT text FROM notes WHERE notes MATCH 'oak'").fetchall() == [("an oak",)]
    database.close()


@pytest.mark.parametrize("moment", ["journal", "commit"])
def test_a_kill_in_mid_write_leaves_the_file_as_it_was(tmp_path, moment):
    np.savetxt("in.csv", np.random.default_rng(1).uniform(0, 1e4, (100_000, 2)), header="x y", comments="")
    path = tmp_path / write(posts(3067), "project.gpkg", layer="edges")
    before, journal = path.read_bytes(), tmp_path / "project.gpkg-journal"
    with subprocess.Popen([os.environ["BETA_SKELETON"], "graph", "in.csv", "-o", path]) as process:
        while process.poll() is None and not (
            journal.exists() if moment == "journal" else path.stat().st_size > len(before)
        ):
            time.sleep(0.0005)
        process.kill()
    if moment == "commit" and not journal.exists():
        pytest.skip("the commit was over before the kill")
    # Within the commit, it is SQLite that puts the old pages back, for whoever opens the file next.
    assert "3 sites" in command("graph", path)[1]
    assert path.read_bytes() == before
    assert sqlite3.connect(path).execute("PRAGMA integrity_check").fetchall() == [("ok",)]
