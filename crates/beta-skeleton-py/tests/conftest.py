from pathlib import Path

import geopandas
import pytest
import shapely

pytest.register_assert_rewrite("partitioned")

FIXTURES = Path(__file__).parents[3] / "fixtures"


@pytest.fixture
def town():
    """Houses and streets in Helsinki's coordinates, with ids that are not in order."""
    shapes = shapely.from_wkt((FIXTURES / "town.wkt").read_text().splitlines())
    index = [f"h{(37 * row) % 1009}" for row in range(len(shapes))]
    return geopandas.GeoSeries(shapes, index=index, crs="EPSG:3067").translate(385_000, 6_672_000)


@pytest.fixture
def small_blocks(monkeypatch):
    """On Dask, so that a few hundred sites have many blocks."""
    monkeypatch.setattr("beta_skeleton.dask._blocks.SIZE", 8)
