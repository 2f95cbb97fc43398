"""Parquet, GeoPackages and zip archives as other programs leave them, held against what those programs read."""

import datetime
import decimal
import gzip
import json
import os
import sqlite3
import subprocess
import zipfile
from pathlib import Path

import geopandas
import numpy as np
import pandas
import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio
import pytest
import shapely
from conftest import command, failure
from osgeo_utils.samples import validate_gpkg

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def wells(count=24, crs=3067):
    places = np.random.default_rng(1).uniform(0, 500, (count, 2)) + (385_000, 6_672_000)
    columns = {"name": [f"w{row}" for row in range(count)], "n": np.arange(count)}
    return geopandas.GeoDataFrame(columns, geometry=shapely.points(places), crs=3067).to_crs(crs)


def edges(*arguments):
    return command("graph", *arguments)[0]


def edges_of(frame, *arguments):
    """The edges of a frame that GDAL has written."""
    frame.to_file("reference.gpkg", layer="reference")
    found = edges("reference.gpkg", *arguments)
    assert found
    return found


def kept(path, field, *arguments):
    """A field's value for each site, as GeoJSON has it."""
    command("tessellation", path, "--buffer", "10", "--keep", field, "-o", "kept.geojson", *arguments)
    return [cell["properties"][field] for cell in json.loads(Path("kept.geojson").read_text())["features"]]


@pytest.mark.parametrize("version", ["1.0", "2.0"])
@pytest.mark.parametrize("codec", ["brotli", "lz4", "gzip", "zstd", "snappy", None])
def test_parquet_is_read_with_each_codec(codec, version):
    frame = wells().assign(blank=pandas.array([None] * 24, dtype="Int64"))
    frame.to_parquet("in.parquet", compression=codec, data_page_version=version, row_group_size=10)
    options = ["--id", "name", "--keep", "n,blank"]
    assert edges("in.parquet", *options) == edges_of(frame, *options)


def test_a_page_that_unpacks_to_too_much_is_refused():
    # The values themselves are small. The page is a dictionary with a long entry that no row uses.
    text = pa.DictionaryArray.from_arrays([0, 0], ["a", "b" * 70_000_000])
    table = pa.table({"x": [0.0, 1.0], "y": [0.0, 0.0], "text": text})
    pq.write_table(table, "in.parquet", compression="brotli", compression_level=2, write_statistics=False)
    assert "500 times its size" in failure("graph", "in.parquet", "--keep", "text")


def test_a_corrupt_page_of_parquet_gets_one_line():
    """The library asserts that a page is as long as its values need."""
    wells(3).to_parquet("whole.parquet", compression=None)
    whole, errors = Path("whole.parquet").read_bytes(), ""
    for position in range(4, 48):
        Path("cut.parquet").write_bytes(whole[:position] + b"\0" + whole[position + 1 :])
        line = [os.environ["BETA_SKELETON"], "graph", "cut.parquet", "--keep", "name", "--quiet"]
        done = subprocess.run(line, check=False, capture_output=True, text=True)
        assert done.stderr.count("\n") == done.returncode, done.stderr
        errors += done.stderr
    assert "cut.parquet: it is corrupt" in errors


def test_the_parts_of_a_folder_share_one_limit():
    Path("parts").mkdir()
    table = pa.table({"x": [0.0], "y": [0.0], "text": ["a" * 40_000_000]})
    pq.write_table(table, "parts/0.parquet", compression="zstd", write_statistics=False)
    command("graph", "parts", "--keep", "text")
    Path("parts/1.parquet").write_bytes(Path("parts/0.parquet").read_bytes())
    assert "part 1.parquet: it unpacks to more" in failure("graph", "parts", "--keep", "text")


def test_plain_columns_of_parquet_are_read_as_those_of_a_table():
    metres, degrees = wells().geometry, wells(crs=4326).geometry
    cases = [
        ({"lat": degrees.y, "lon": degrees.x}, []),
        ({"stop_lat": degrees.y, "stop_lon": degrees.x}, []),
        ({"lat": degrees.y, "lon": degrees.x}, ["--columns", "lat,lon"]),
        ({"X": metres.x.astype(int), "Y": metres.y.astype(int)}, []),
        ({"a": metres.x, "b": metres.y}, ["--columns", "a,b"]),
        ({"x1": metres.x, "y1": metres.y, "x2": metres.x + 5, "y2": metres.y}, []),
        ({"x": metres.x.mask(metres.index == 3), "y": metres.y.mask(metres.index == 3), "n": 1}, []),
        ({"wkt": metres.to_wkt()}, []),
        ({"geometry": "SRID=4326;" + degrees.to_wkt()}, []),
    ]
    for columns, options in cases:
        pandas.DataFrame(columns).to_parquet("in.parquet")
        pandas.DataFrame(columns).to_csv("in.csv", index=False)
        assert edges("in.parquet", *options) == edges("in.csv", *options) != [], list(columns)
    pandas.DataFrame({"x": [0.0, 1.0], "y": [0.0, None]}).to_parquet("in.parquet")
    assert 'feature 1: its "y" is missing' in failure("graph", "in.parquet")


def test_a_folder_is_one_layer_in_the_order_of_its_names():
    frame = wells()
    Path("parts/_temporary").mkdir(parents=True)
    for part in range(12):
        frame[2 * part : 2 * part + 2].to_parquet(f"parts/part.{part}.parquet")
    frame[:0].set_crs(None, allow_override=True).to_parquet("parts/empty.parquet")
    frame.to_parquet("parts/_temporary/part.0.parquet")
    for name in ("_SUCCESS", ".part.0.parquet.crc", "README", "notes.txt"):
        Path("parts", name).write_text("no part")
    assert edges("parts", "--keep", "name,n") == edges_of(frame, "--keep", "name,n")

    frame[:2].drop(columns="n").to_parquet("parts/part.0.parquet")
    assert kept("parts", "n") == [None, None, *range(2, 24)]
    assert "part.0.parquet" in command("graph", "parts", "--keep", "n")[1]
    assert 'no field "age"' in failure("graph", "parts", "--keep", "age")
    frame[:2].to_crs(32635).to_parquet("parts/part.5.parquet")
    assert "part part.5.parquet: its CRS" in failure("graph", "parts")
    Path("parts/part.5.parquet").write_bytes(b"PAR1")
    assert "part part.5.parquet: it is cut short" in failure("graph", "parts")


def test_the_keys_in_a_folders_names_are_fields():
    frame = wells(6)
    towns = ["Hämeen linna", "Hämeen linna", "Oulu/2", "Oulu/2", None, None]
    table = pa.table({"x": frame.geometry.x, "y": frame.geometry.y, "town": towns, "year": [2024] * 6})
    pq.write_to_dataset(table, "parts", partition_cols=["town", "year"])
    assert kept("parts", "town") == towns and kept("parts", "year") == [2024] * 6


def random_value(kind, random):
    if random.random() < 0.2:
        return None
    if pa.types.is_map(kind):
        return [(f"k{key}", random_value(kind.item_type, random)) for key in range(random.integers(3))]
    if pa.types.is_list(kind):
        return [random_value(kind.value_type, random) for _ in range(random.integers(4))]
    if pa.types.is_struct(kind):
        return {field.name: random_value(field.type, random) for field in kind}
    whole = int(random.integers(2**62))
    return {pa.int64(): whole, pa.string(): f'"ä\n{whole}', pa.float64(): whole / 7}[kind]


@pytest.mark.parametrize("is_compliant", [True, False])
def test_lists_structs_and_maps_of_parquet_are_json(is_compliant):
    pair = pa.struct({"a": pa.int64(), "b": pa.list_(pa.string())})
    kinds = {
        "list": pa.list_(pa.int64()),
        "lists": pa.list_(pa.list_(pa.float64())),
        "pairs": pa.list_(pair),
        "singles": pa.list_(pa.struct({"a": pa.int64()})),
        "names": pa.struct({"common": pa.map_(pa.string(), pair), "inner": pair}),
    }
    random, places = np.random.default_rng(2), wells(40).geometry
    columns = {
        name: pa.array([random_value(kind, random) for _ in places], kind) for name, kind in kinds.items()
    }
    table = pa.table({"x": places.x, "y": places.y, **columns})
    pq.write_table(table, "in.parquet", row_group_size=15, use_compliant_nested_type=is_compliant)
    expected = {name: column.to_pylist(maps_as_pydicts="strict") for name, column in columns.items()}
    expected["names.common"] = [names and names["common"] for names in expected["names"]]
    for name, values in expected.items():
        assert kept("in.parquet", name) == values, name


def test_what_json_lacks_has_a_stated_form():
    row = {
        "day": datetime.date(2024, 2, 29),
        "bytes": b"\x0f",
        "price": decimal.Decimal("1.50"),
        "odd": [float("nan"), float("inf")],
    }
    pq.write_table(pa.table({"x": [0], "y": [0], "row": [row]}), "in.parquet")
    expected = {"day": "2024-02-29", "bytes": "0F", "price": 1.5, "odd": [None, 1.7976931348623157e308]}
    assert kept("in.parquet", "row") == [expected]


def add_view(path, name, query):
    with sqlite3.connect(path) as database:
        database.executescript(f"""CREATE VIEW {name} AS {query};
            INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('{name}', 'features', 3067);
            INSERT INTO gpkg_geometry_columns VALUES ('{name}', 'geom', 'GEOMETRY', 3067, 0, 0)""")
    database.close()


def test_views_compute_what_they_do_in_gdal():
    frame = wells(6)
    rings = frame.buffer(9 + frame["n"]).difference(frame.buffer(3))
    frame.set_geometry(rings.union(rings.translate(900)).reverse()).to_file("in.gpkg", layer="rings")
    frame.set_geometry(rings.boundary).to_file("in.gpkg", layer="lines")
    calls = ["ST_Area(geom)", "ST_MinX(geom)", "ST_MaxY(geom)", "ST_IsEmpty(geom)", "ST_SRID(geom)"]
    calls += ["ST_GeometryType(geom)", "sqrt(n - 1)", "ln(n)", "log10(n)", "pow(n, 1.5)", "floor(n / 2.0)"]
    calls += ["ceil(n)", "atan2(n, pi())", "cos(radians(n))"]
    for number, (call, table) in enumerate(
        [(call, "rings") for call in calls] + [("ST_Length(geom)", "lines")]
    ):
        add_view("in.gpkg", f"v{number}", f"SELECT fid, geom, {call} AS found FROM {table}")
        known = pyogrio.read_dataframe("in.gpkg", sql=f"SELECT {call} AS found FROM {table} WHERE n > 0")
        command("graph", "in.gpkg", "--layer", f"v{number}", "--keep", "found", "-o", "out.geojson")
        found = {}
        for edge in json.loads(Path("out.geojson").read_text())["features"]:
            for end in ("source", "target"):
                found[edge["properties"][end]] = edge["properties"][f"{end}_found"]
        assert [found[row] for row in range(1, 6)] == pytest.approx(list(known["found"])), call
        assert (found[0] is None) == (call in ("sqrt(n - 1)", "ln(n)", "log10(n)"))
    add_view("in.gpkg", "buffered", "SELECT fid, ST_Buffer(geom, 1) AS geom FROM rings")
    assert "function ST_Buffer, which is not known" in failure("graph", "in.gpkg", "--layer", "buffered")


def zipped(path, files, encoding="ascii"):
    """An archive whose names are in an encoding, and are not marked as UTF-8."""
    stand_ins = {f"{at:#>{len(name.encode(encoding))}}": name for at, name in enumerate(files)}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for stand_in, name in stand_ins.items():
            archive.write(files[name], stand_in)
    content = Path(path).read_bytes()
    for stand_in, name in stand_ins.items():
        content = content.replace(stand_in.encode(), name.encode(encoding))
    Path(path).write_bytes(content)
    return path


def test_a_zipped_geopackage_is_read():
    frame = wells()
    frame.to_file("a.gpkg", layer="all")
    whole, half = edges_of(frame), edges_of(frame[:12])
    assert edges(zipped("a.gpkg.zip", {"a.gpkg": "a.gpkg"})) == whole
    Path("a.gpkg.zip.gz").write_bytes(gzip.compress(Path("a.gpkg.zip").read_bytes()))
    assert edges("a.gpkg.zip.gz") == whole
    frame[:12].to_file("a.gpkg", layer="half")
    assert edges(zipped("a.zip", {"data/a.gpkg": "a.gpkg"}), "--layer", "half") == half
    zipped("two.zip", {"a.gpkg": "a.gpkg", "b.gpkg": "reference.gpkg"})
    assert edges("two.zip", "--layer", "a/all") == whole and edges("two.zip", "--layer", "b") == half
    assert "the layers are a, b" in failure("graph", "two.zip")
    assert "was zipped while it was open" in failure(
        "graph", zipped("open.zip", {"a.gpkg": "a.gpkg", "a.gpkg-wal": "a.gpkg"})
    )


@pytest.mark.parametrize(
    ("layer", "encoding", "options"),
    [
        ("Gebäude", "cp437", []),
        ("Gebäude", "utf-8", []),
        ("Gebäude", "cp437", ["--encoding", "windows-1252"]),
        ("Здания", "cp866", ["--encoding", "866"]),
        ("表示建物", "shift_jis", ["--encoding", "shift_jis"]),
        ("陆路", "gbk", ["--encoding", "gbk"]),
    ],
)
def test_old_names_in_a_zip_are_found(layer, encoding, options):
    wells().to_file("a.shp")
    wells(3).to_file("b.shp")
    stems = {"a": f"data\\{layer}", "b": "data\\other"}
    files = {f"{stems[stem]}.{end}": f"{stem}.{end}" for stem in stems for end in ("shp", "shx", "dbf")}
    assert edges(zipped("in.zip", files, encoding), "--layer", layer, *options) == edges("a.shp")


@pytest.mark.parametrize(
    ("time", "stored", "kind"),
    [
        ("2024-01-01 10:00:00", "2024-01-01T10:00:00.000Z", "DATETIME"),
        ("2024-01-01T01:00:00.5+02:00", "2023-12-31T23:00:00.500Z", "DATETIME"),
        ("2024-01-01T10:00:00.000001Z", "2024-01-01T10:00:00.000001Z", "TEXT"),
    ],
)
def test_times_in_a_geopackage_have_the_standards_form(time, stored, kind):
    Path("in.csv").write_text(f"x,y,t\n0,0,{time}\n1,0,\n")
    _, said = command("graph", "in.csv", "--keep", "t", "-o", "out.gpkg")
    validate_gpkg.check("out.gpkg", extra_checks=True, warning_as_error=True)
    with sqlite3.connect("out.gpkg") as database:
        assert database.execute("SELECT source_t, target_t FROM edges").fetchall() == [(stored, None)]
        assert ("source_t", kind) in database.execute("SELECT name, type FROM pragma_table_info('edges')")
    assert ("have no zone" in said) == (" " in time) and ("as text" in said) == (kind == "TEXT")
