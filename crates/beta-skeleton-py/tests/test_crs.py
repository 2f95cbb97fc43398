"""A CRS counts wherever GeoPandas keeps it: in a bare array, and in the partitions of a Dask frame."""

import beta_skeleton as bs
import beta_skeleton.dask
import dask
import dask.dataframe
import dask_geopandas
import geopandas
import numpy as np
import pandas
import pytest
import shapely


@pytest.fixture(scope="module")
def towns():
    """So far north that a degree of longitude is a third of one of latitude."""
    places = np.random.default_rng(1).random((60, 2)) * [0.3, 0.1] + [25, 70]
    return geopandas.GeoDataFrame(geometry=shapely.points(places), crs=4326)


def pairs(edges):
    return sorted(zip(edges["source"], edges["target"], strict=True))


def gabriel_pairs(frame):
    """By the definition, in PROJ's plane around the towns."""
    xy = frame.to_crs("+proj=aeqd +lon_0=25.15 +lat_0=70.05 +datum=WGS84").get_coordinates().to_numpy()
    ends = [(a, b) for a in range(len(xy)) for b in range(a + 1, len(xy))]
    return [(a, b) for a, b in ends if (((xy - xy[a]) * (xy - xy[b])).sum(axis=1) >= 0).all()]


def partitions(frames, meta):
    parts = dask.dataframe.from_delayed([dask.delayed(frame) for frame in frames], meta=meta)
    assert isinstance(parts, dask_geopandas.GeoDataFrame)
    return parts


def without_crs(frame):
    return frame.set_crs(None, allow_override=True)


@pytest.mark.parametrize("wrap", [lambda array: array, pandas.Series])
def test_an_array_of_geometries_keeps_its_crs(wrap, towns):
    edges = bs.gabriel(wrap(towns.geometry.values)).to_geodataframe()
    assert pairs(edges) == gabriel_pairs(towns) and edges.crs == towns.crs


@pytest.mark.parametrize("role", ["to", "barriers"])
def test_a_further_array_is_transformed(role, towns):
    sites, others = towns[:30].to_crs(3067), towns[30:].reset_index(drop=True)
    wanted = bs.gabriel(sites, **{role: others.to_crs(3067)}).to_geodataframe()
    assert bs.gabriel(sites, **{role: others.geometry.values}).to_geodataframe().equals(wanted)


def test_partitions_have_a_crs_that_the_metadata_lacks(towns):
    bare = without_crs(towns[:0])
    parts = partitions([bare, towns[:30], towns[30:]], bare)
    edges = bs.dask.gabriel(parts).compute()
    assert parts.crs is None and edges.crs == towns.crs
    assert pairs(edges) == gabriel_pairs(towns)

    wall = geopandas.GeoDataFrame(geometry=[shapely.LineString([(25.15, 69), (25.15, 71)])], crs=4326)
    edges = bs.dask.gabriel(towns, barriers=partitions([wall.to_crs(3067)], bare)).compute()
    assert pairs(edges) == pairs(bs.gabriel(towns, barriers=wall.to_crs(3067)).to_geodataframe())
    assert len(edges) < len(gabriel_pairs(towns))


def test_the_metadata_has_a_crs_that_the_partitions_lack(towns):
    edges = bs.dask.gabriel(partitions([without_crs(towns)], towns[:0])).compute()
    assert pairs(edges) == gabriel_pairs(towns)


@pytest.mark.parametrize("is_declared", [False, True])
def test_partitions_that_disagree_are_an_error(is_declared, towns):
    west, east = towns[:30].to_crs(32634), towns[30:].to_crs(32635)
    parts = partitions([west, east], west[:0] if is_declared else without_crs(west[:0]))
    with pytest.raises(ValueError, match=r"sites, partition 1: .*zone 35N.*zone 34N"):
        bs.dask.gabriel(parts).compute()
    with pytest.raises(ValueError, match=r"barriers, partition 1: .*zone 35N.*zone 34N"):
        bs.dask.gabriel(west, barriers=parts).compute()


def test_files_in_two_zones_are_an_error(towns, tmp_path):
    towns[:30].to_crs(32634).to_parquet(tmp_path / "part.0.parquet")
    towns[30:].to_crs(32635).to_parquet(tmp_path / "part.1.parquet")
    with pytest.raises(ValueError, match="zone 35N"):
        bs.dask.gabriel(dask_geopandas.read_parquet(tmp_path)).compute()
