"""Systems that the EPSG register lacks, and files of different editions of it, judged by PROJ."""

import geopandas
import numpy as np
import pytest
import shapely
from conftest import command, failure

pytestmark = pytest.mark.filterwarnings("ignore")

ZONE = "+proj=utm +zone=30 +ellps=intl"
SHIFTS = ["-87,-98,-121", "-131,-100.3,-163.4,-1.244,-0.02,-1.144,9.39"]


def write(path, crs):
    """Two places in Madrid."""
    frame = geopandas.GeoDataFrame(geometry=shapely.points([[-3.7, 40.4], [-3.69, 40.4]]), crs=4326)
    frame = frame.to_crs(crs)
    if path.suffix == ".parquet":
        frame.to_parquet(path)
    else:
        frame.to_file(path)
    return path


def read(path):
    return geopandas.read_parquet(path) if path.suffix == ".parquet" else geopandas.read_file(path)


@pytest.mark.parametrize("shift", SHIFTS)
@pytest.mark.parametrize("source", ["in.gpkg", "in.parquet"])
def test_a_bound_shift_comes_through(shift, source, tmp_path):
    source = write(tmp_path / source, f"{ZONE} +towgs84={shift}")
    for name in ("out.gpkg", "out.geojson", "out.parquet"):
        assert command("graph", source, "-q", "-o", tmp_path / name)[1] == ""
        start = read(tmp_path / name).to_crs(4326).get_coordinates().iloc[0]
        assert np.allclose(start, [-3.7, 40.4], rtol=0, atol=1e-7), name
        assert command("graph", source, "-q", "--barriers", tmp_path / name)[1] == ""


@pytest.mark.parametrize("further", ["b.gpkg", "b.parquet"])
def test_other_shifts_are_other_systems_until_the_user_says_otherwise(further, tmp_path):
    first = write(tmp_path / "a.gpkg", f"{ZONE} +towgs84={SHIFTS[0]}")
    further = write(tmp_path / further, f"{ZONE} +towgs84=-289,-92,126")
    assert "--same-crs" in failure("graph", first, "--to", further)
    rows, messages = command("graph", first, "--to", further, "--same-crs", "-q")
    wanted = read(first).geometry[0].distance(read(further).geometry[0])
    assert messages == "" and float(rows[0]["distance"]) == pytest.approx(wanted)


@pytest.mark.parametrize("code", [2154, 2180, 3067, 6933, 9311, 31370])
def test_geopandas_joins_an_output_to_its_input(code, tmp_path):
    shapefile, package = write(tmp_path / "in.shp", code), write(tmp_path / "in.gpkg", code)
    assert "transformed" not in command("graph", shapefile, "--barriers", package)[1]
    for source in (shapefile, package):
        command("graph", source, "-o", tmp_path / "out.parquet")
        assert read(tmp_path / "out.parquet").crs == code, source
