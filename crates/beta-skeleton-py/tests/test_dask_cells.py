"""Tessellations on Dask."""

import beta_skeleton
import beta_skeleton.dask as large
import geopandas
import numpy as np
import pytest
import shapely
from beta_skeleton.dask import _rim
from partitioned import along_curve, cut, streets, town

pytestmark = pytest.mark.usefixtures("small_blocks")


@pytest.mark.parametrize("barriers", [None, streets()])
def test_cells_are_those_of_one_process(barriers):
    frame = along_curve(town())
    options = {"buffer": 3, "tolerance": 0.01, "barriers": barriers, "keep": ["floors"]}
    found = large.tessellation(cut(frame, 7), **options).compute()
    with pytest.warns(UserWarning, match="without a cell"):
        wanted = beta_skeleton.tessellation(frame, **options).to_geodataframe()
    assert found.index.equals(wanted.index) and found.index.name == "name"
    assert found.floors.equals(wanted.floors) and found.is_valid.all()
    assert np.allclose(found.area, wanted.area, rtol=1e-4, atol=1e-3)
    assert (found.hausdorff_distance(wanted).fillna(0) < 0.05).all()


def scattered(seed):
    """Turned houses and walls, from west to east, with gaps that are narrower and wider than a buffer."""
    rng = np.random.default_rng(seed)
    centres = np.argwhere(rng.random((20, 20)) < 0.6) * 7 + (385_000, 6_672_000)
    turns = rng.uniform(0, np.pi, (len(centres), 1)) + np.arange(4) * np.pi / 2
    corners = np.stack([np.cos(turns), np.sin(turns)], axis=2) * rng.uniform(0.5, 4, (len(centres), 1, 1))
    rings = (centres[:, None] + corners).round(2)
    shapes = np.where(
        rng.random(len(rings)) < 0.8, shapely.polygons(rings), shapely.linestrings(rings[:, :3])
    )
    return geopandas.GeoDataFrame(geometry=shapes, crs=3067)


def holes(cells):
    """How many the union of some cells has."""
    return shapely.get_num_interior_rings(shapely.get_parts(shapely.coverage_union_all(cells))).sum()


@pytest.mark.filterwarnings("ignore:.*without a cell")
@pytest.mark.parametrize(
    ("seed", "count", "buffer", "kind"),
    [
        (0, 16, 2, "turned"),
        (4, 12, 12, "turned"),
        (1, 9, 12, "streets"),
        (2, 12, 12, "degrees"),
        (3, 12, 3, "lattice"),
    ],
)
def test_cells_of_different_partitions_share_their_vertices(monkeypatch, seed, count, buffer, kind):
    if seed % 2:
        monkeypatch.setattr(_rim, "_SMALL_SET", 0)
    frame = town(seed=seed) if kind == "lattice" else scattered(seed)
    options = {"buffer": buffer, "tolerance": buffer / 256}
    if kind == "streets":
        walls = streets().geometry.scale(2, 2, origin=(0, 0)).rotate(5, origin=(0, 0))
        options["barriers"] = walls.translate(385_000, 6_672_000).set_crs(3067)
    if kind == "degrees":
        frame = frame.to_crs(4326)
    found = large.tessellation(cut(frame, count), **options).compute().loc[frame.index].geometry.to_numpy()
    wanted = beta_skeleton.tessellation(frame, **options).to_geodataframe().geometry.to_numpy()
    assert (shapely.is_empty(found) == shapely.is_empty(wanted)).all()
    found, wanted = (cells[~shapely.is_empty(cells)] for cells in (found, wanted))
    assert shapely.is_valid(found).all() and shapely.coverage_is_valid(found)
    # Gaps are allowed in a coverage. With a wide buffer, any hole would be one.
    assert buffer < 12 or holes(found) == holes(wanted) == 0
    stray = options["tolerance"] / (5e4 if kind == "degrees" else 1)
    assert (shapely.area(shapely.symmetric_difference(found, wanted)) < stray * shapely.length(wanted)).all()
