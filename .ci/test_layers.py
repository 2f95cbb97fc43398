"""Further layers in other systems and files, and tessellations as other programs read them."""

import geopandas
import numpy as np
import pyproj
import pytest
import shapely
from conftest import command, failure, validate


def layers(crs, longitude=24.9, latitude=60.2):
    """Two houses with a street between them, as two frames."""
    local = f"+proj=aeqd +lon_0={longitude} +lat_0={latitude} +datum=WGS84"
    shapes = [
        shapely.box(0, 0, 10, 10),
        shapely.box(40, 0, 50, 10),
        shapely.LineString([(20, -90), (20, 90)]),
    ]
    frame = geopandas.GeoDataFrame({"number": [7, 8, 9]}, geometry=shapes, crs=local).to_crs(crs)
    return frame[:2], frame[2:]


@pytest.mark.parametrize(
    ("code", "longitude", "latitude"),
    [
        (32635, 24.9, 60.2),
        (3857, 14.4, 50.1),
        (3035, 5.6, 50.6),
        (2154, 7.4, 43.7),
        (5070, -83, 40),
        (2263, -74, 40.7),
        (28992, 5, 52),
        (27700, -1, 52),
    ],
)
def test_a_second_layer_is_transformed_as_proj_does(code, longitude, latitude, tmp_path):
    houses, street = layers(code, longitude, latitude)
    houses.to_file(tmp_path / "houses.gpkg")
    street.to_crs(pyproj.CRS(code).geodetic_crs).to_file(tmp_path / "street.gpkg")
    rows, errors = command("graph", tmp_path / "houses.gpkg", "--to", tmp_path / "street.gpkg")
    wanted = houses.distance(street.geometry.iloc[0]).to_numpy()
    assert "transformed" in errors and np.allclose(
        [float(row["distance"]) for row in rows], wanted, atol=2e-3
    )

    # The other way round, both are projected from degrees.
    rows, _ = command("graph", tmp_path / "street.gpkg", "--to", tmp_path / "houses.gpkg")
    assert np.allclose([float(row["distance"]) for row in rows], [10, 20], atol=0.02)


def test_systems_that_cannot_be_reconciled_are_named(tmp_path):
    layers(27700, -1, 52)[0].to_file(tmp_path / "houses.gpkg")
    layers(4326, -1, 52)[1].to_file(tmp_path / "street.geojson")
    errors = failure("graph", tmp_path / "houses.gpkg", "--barriers", tmp_path / "street.geojson")
    assert all(word in errors for word in ("street.geojson", "British National Grid", "ogr2ogr"))
    assert "4326" in errors or "WGS 84" in errors
    (tmp_path / "houses.wkt").write_text("POINT (500 500)")
    assert "no CRS" in failure("graph", tmp_path / "houses.wkt", "--barriers", tmp_path / "street.geojson")
    assert "no CRS" in failure("graph", tmp_path / "street.geojson", "--barriers", tmp_path / "houses.wkt")
    assert (
        "warning"
        in command("graph", tmp_path / "houses.gpkg", "--barriers", tmp_path / "houses.wkt", "-q")[1]
    )


def test_datums_that_nearly_agree_get_a_warning(tmp_path):
    layers(3067)[0].to_file(tmp_path / "houses.gpkg")
    layers(4326)[1].to_file(tmp_path / "street.geojson")
    rows, errors = command("graph", tmp_path / "houses.gpkg", "--barriers", tmp_path / "street.geojson", "-q")
    assert rows == [] and "one datum" in errors


@pytest.mark.parametrize("crs", [3067, 4326])
@pytest.mark.parametrize("extension", ["gpkg", "geojson", "parquet"])
def test_a_tessellation_joins_its_input(crs, extension, tmp_path):
    (houses, street), town = layers(crs), tmp_path / "town.gpkg"
    houses = houses.iloc[[0, 1, 1]].assign(number=[7, 8, 3]).reset_index(drop=True)
    limit = geopandas.GeoSeries([houses.union_all().envelope], crs=crs)
    for name, frame in {"houses": houses, "street": street, "limit": limit}.items():
        frame.to_file(town, layer=name)
    path = town if extension == "gpkg" else tmp_path / f"plots.{extension}"
    inputs = [
        town,
        "--layer",
        "houses",
        "--id",
        "number",
        "--limit",
        town,
        "--barriers",
        town,
        "--barriers-layer",
        "street",
    ]
    assert "--limit-layer" in failure("tessellation", *inputs)
    name = ["--output-layer", "plots"] if extension == "gpkg" else []
    command("tessellation", *inputs, "--limit-layer", "limit", "-o", path, *name)
    plots = (
        geopandas.read_parquet(path) if extension == "parquet" else geopandas.read_file(path, layer="plots")
    )
    assert plots["id"].tolist() == [7, 8, 3] and plots.crs == houses.crs and plots.is_valid.all()
    areas = plots.to_crs(3067).area.to_numpy()[:2]
    assert areas / limit.to_crs(3067).area.sum() == pytest.approx([0.4, 0.6], abs=0.005)
    assert plots.geometry[2] is None or plots.geometry[2].is_empty
    validate(town)
