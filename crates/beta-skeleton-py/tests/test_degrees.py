"""Sites in degrees touch just where shapely says that they do, in one process and on Dask."""

import beta_skeleton as bs
import beta_skeleton.dask as large
import dask
import dask_geopandas
import geopandas
import numpy as np
import pytest
import shapely


def parcels(seed):
    """Rows of plots of unequal widths, which meet in Ts. They may be turned, and rounded as files round them."""
    rng = np.random.default_rng(seed)
    plots = []
    for row in range(12):
        sides = np.cumsum(rng.integers(1, 9, 14)) / 4
        plots += list(shapely.box(sides[:-1], row, sides[1:], row + 1))
    size, angle = rng.choice([2e-4, 2.0**-10, 0.02]), rng.uniform(0, 6) * (seed % 2)
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    origin = rng.uniform([-170, -70], [170, 70])
    plots = shapely.transform(plots, lambda points: origin + size * points @ turn)
    if seed % 3 == 0:
        plots = shapely.transform(plots, lambda points: points.round(7))
    return geopandas.GeoDataFrame(geometry=plots, crs=4326)


def pairs_of_shapely(frame, rook):
    shapes = frame.geometry.to_numpy()
    first, second = shapely.STRtree(shapes).query(shapes, "intersects")
    # The first place of the matrix is for the two interiors, and the fifth for the two boundaries.
    matrices = shapely.relate(shapes[first], shapes[second])
    return [
        [a, b]
        for a, b, matrix in sorted(zip(first.tolist(), second.tolist(), matrices, strict=True))
        if a < b and (not rook or matrix[0] == "2" or matrix[4] == "1")
    ]


@pytest.mark.parametrize("rook", [False, True])
def test_queen_and_rook_pairs_are_those_of_shapely(rook):
    for seed in range(24):
        frame = parcels(seed)
        assert bs.contiguity(frame, rook=rook).edges.tolist() == pairs_of_shapely(frame, rook), seed


@pytest.mark.parametrize("seed", range(4))
def test_so_are_those_on_dask(seed):
    frame = parcels(seed)
    with dask.config.set(scheduler="synchronous"):
        parts = dask_geopandas.from_geopandas(frame, npartitions=4)
        rook, gabriel = large.contiguity(parts, rook=True).compute(), large.gabriel(parts).compute()
    assert sorted(rook[["source", "target"]].to_numpy().tolist()) == pairs_of_shapely(frame, rook=True)
    assert sorted(gabriel[["source", "target"]].to_numpy().tolist()) == bs.gabriel(frame).edges.tolist()


def test_cells_tile_a_large_limit_as_it_is_drawn():
    state = shapely.box(-109, 37, -102, 41)
    towns = geopandas.GeoSeries(shapely.points([[-105.5, 40.99], [-108, 38], [-103, 37.01]]), crs=4326)
    cells = bs.tessellation(towns, limit=state).to_geodataframe().geometry
    assert cells.contains(towns).all()
    # The longest side is 620 km, so it may stray by 6.2 m.
    assert shapely.hausdorff_distance(cells.union_all().exterior, state.exterior, densify=0.01) < 7e-5
