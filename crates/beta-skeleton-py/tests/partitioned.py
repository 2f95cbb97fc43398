"""Frames for the tests on Dask, and the comparison of a result with that of one process."""

import dask_geopandas
import geopandas
import numpy as np
import pandas
import shapely


def town(side=22, seed=0):
    """Houses on a grid, some touching and some repeated, with a lake, a river and two outliers."""
    rng = np.random.default_rng(seed)
    x, y = (3.0 * axis.ravel() for axis in np.meshgrid(np.arange(side), np.arange(side)))
    is_dry = (np.hypot(x - 30, y - 30) > 10) & (rng.random(len(x)) < 0.8)
    x, y = x[is_dry], y[is_dry]
    houses = shapely.box(x, y, x + rng.integers(1, 4, len(x)), y + rng.integers(1, 4, len(x)))
    others = [
        shapely.LineString([(-50, 7.5), (20, 17.5), (44.5, 50), (47, 300)]),
        shapely.Point(9000, 40),
        shapely.Point(-700, -800),
    ]
    shapes = rng.permutation(np.concatenate([houses, houses[:5], others]))
    names = pandas.Index([f"b{number}" for number in rng.permutation(len(shapes))], name="name")
    return geopandas.GeoDataFrame({"floors": rng.integers(1, 9, len(shapes))}, geometry=shapes, index=names)


def streets():
    lines = [[(x, -5), (x, 70)] for x in (-2, 14.5, 68)] + [[(-5, y), (70, y)] for y in (-2, 50.5, 68)]
    return geopandas.GeoDataFrame(geometry=shapely.linestrings([*lines, [(30, 50.5), (30, 8.5)]]))


def cut(frame, count):
    return dask_geopandas.from_geopandas(frame, npartitions=count, sort=False)


def along_curve(frame):
    return frame.iloc[np.argsort(frame.hilbert_distance(total_bounds=(-1e4, -1e4, 1e4, 1e4)).to_numpy())]


def check(found, wanted):
    assert isinstance(found, dask_geopandas.GeoDataFrame)
    wanted, computed = wanted.to_geodataframe(), found.compute()
    assert list(found.columns) == list(computed.columns) == list(wanted.columns)
    assert found.crs == computed.crs == wanted.crs
    ours, theirs = (
        sorted(frame.drop(columns="geometry").itertuples(index=False)) for frame in (computed, wanted)
    )
    assert ours == theirs


def lanes(seed=0):
    """Short streets, some through houses, with a long one. They have numbers for ids, and their own columns."""
    rng = np.random.default_rng(seed)
    starts = rng.integers(-5, 70, (90, 2))
    lines = shapely.linestrings(np.stack([starts, starts + rng.integers(-6, 7, starts.shape)], axis=1))
    shapes = [*lines, shapely.LineString([(-300, 1.5), (300, 40.5)]), *town().geometry.iloc[:4]]
    columns = {"floors": rng.random(len(shapes)), "is_paved": rng.random(len(shapes)) < 0.5}
    return geopandas.GeoDataFrame(columns, geometry=shapes, index=rng.permutation(len(shapes)))
