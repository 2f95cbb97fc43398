"""Tessellations within streets as people prepare them, against shapely."""

import pickle

import beta_skeleton as bs
import beta_skeleton.dask
import dask_geopandas
import geopandas
import numpy as np
import pandas
import pytest
import shapely

pytestmark = pytest.mark.filterwarnings("ignore:.*without a cell", "ignore:Geometry is in a geographic CRS")


def town(seed, crs=3067):
    """Houses, streets that run on beyond the limit, and the limit. All are turned, at map coordinates."""
    rng = np.random.default_rng(seed)
    corners = rng.uniform(0, 190, (25, 2))
    houses = shapely.box(*corners.T, *(corners + rng.uniform(4, 10, (25, 2))).T)
    ends = rng.uniform(10, 190, (6, 2))
    streets = [shapely.LineString([(a, -40), (b, 240)]) for a, b in ends[:3]]
    streets += [shapely.LineString([(-40, a), (240, b)]) for a, b in ends[3:]]
    limit = [shapely.box(-5, -5, 205, 205)]
    angle = rng.uniform(0, 90)
    layers = [geopandas.GeoSeries(shapes, crs=3067) for shapes in (houses, streets, limit)]
    return [layer.rotate(angle, (0, 0)).translate(385_000, 6_672_000).to_crs(crs) for layer in layers]


def assert_tile(frame, area):
    shapes = frame.geometry.to_numpy()
    assert shapely.is_valid(shapes).all() and shapely.coverage_is_valid(shapes)
    whole = shapely.coverage_union_all(shapes)
    assert shapely.get_num_interior_rings(whole) == 0
    assert shapely.symmetric_difference(whole, area).area < 1e-4 * area.area


@pytest.mark.parametrize("crs", [3067, 4326])
@pytest.mark.parametrize("seed", range(10))
def test_clipping_the_streets_to_the_limit_changes_no_cell(seed, crs):
    houses, streets, limit = town(seed, crs)
    whole, clipped = (
        bs.tessellation(houses, limit=limit, barriers=barriers).to_geodataframe()
        for barriers in (streets, streets.intersection(limit[0]))
    )
    # In degrees, a street's image is a chord that depends on where the street ends.
    assert np.allclose(whole.area, clipped.area, rtol=1e-7 if crs == 3067 else 2e-3, atol=0)


@pytest.mark.parametrize("crs", [3067, 4326])
@pytest.mark.parametrize("buffer", [None, 15])
@pytest.mark.parametrize("seed", range(5))
def test_the_rows_tile_the_limit_in_the_enclosures_of_polygonize(seed, buffer, crs):
    houses, streets, limit = town(seed, crs)
    options = {"limit": limit, "barriers": streets.intersection(limit[0]), "buffer": buffer}
    frame = bs.tessellation(houses, enclosures=True, **options).to_geodataframe()
    assert_tile(frame, limit[0])

    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([*streets, limit[0].boundary])]))
    faces = faces[shapely.contains(limit[0], shapely.point_on_surface(faces))]
    areas = frame.area.groupby(frame.enclosure).sum()
    assert areas.index.tolist() == list(range(len(faces)))
    assert np.allclose(np.sort(areas), np.sort(shapely.area(faces)), atol=1e-5 * limit[0].area, rtol=0)

    cells = bs.tessellation(houses, **options).to_geodataframe()
    assert np.allclose(frame.area.groupby(frame["id"]).sum(), cells.area[~cells.is_empty], atol=0)


def test_an_overhang_claims_no_land_across_the_street():
    houses = [shapely.box(10, 10, 20, 20.01), shapely.box(30, 10, 40, 20.01), shapely.box(60, 30, 70, 40)]
    options = {"limit": shapely.box(0, 0, 100, 50), "barriers": shapely.LineString([(0, 20), (100, 20)])}
    assert bs.tessellation(houses, **options).to_geodataframe().area[0] > 1000
    found = bs.tessellation(houses, min_share=0.05, **options)
    frame = found.to_geodataframe(measures=True)
    assert frame.area.tolist() == [500, 1500, 3000]
    assert frame.frontage.tolist() == pytest.approx([25, 75, 100])
    assert found.to_scipy("border").toarray().tolist() == [[0, 20, 25], [20, 0, 75], [25, 75, 0]]
    assert found.to_libpysal("border").adjacency[0, 2] == 25


@pytest.mark.parametrize("site", [shapely.box(1, 1, 2, 5), shapely.LineString([(1, 1), (1, 5)])])
@pytest.mark.parametrize(("share", "count"), [(0.25, 2), (0.26, 1), (1, 1)])
def test_a_share_is_of_an_area_or_of_a_length(site, share, count):
    options = {"limit": shapely.box(0, 0, 9, 9), "barriers": shapely.LineString([(0, 4), (9, 4)])}
    found = bs.tessellation([site], min_share=share, enclosures=True, **options)
    assert found.enclosure[found.sites.ravel() == 0].tolist() == [0, 1][:count]


def test_snapping_closes_gaps_and_makes_no_tiny_enclosure():
    limit = shapely.box(0, 0, 100, 100)
    arms = [
        [(0.3, 50), (49.6, 50)],
        [(50.3, 50.1), (100.2, 50)],
        [(50, 50.4), (50, 99.7)],
        [(50, 0), (50, 49.7)],
    ]
    streets = shapely.linestrings(arms)
    for snap, count in [(None, 1), (0.1, 1), (1, 4), (20, 4)]:
        found = bs.tessellation([[9, 9]], limit=limit, barriers=streets, snap=snap, enclosures=True)
        assert len(found.enclosure) == count and (found.closed_gaps > 0) == (count > 1)
        assert found.to_geodataframe().area.min() > 2400


def test_frontage_is_the_length_of_the_streets_on_both_sides():
    houses, streets, limit = town(1)
    found = bs.tessellation(houses, limit=limit, barriers=streets, enclosures=True)
    total = found.to_geodataframe(measures=True).frontage.sum()
    assert total == pytest.approx(2 * streets.intersection(limit[0]).length.sum(), rel=1e-6)


@pytest.mark.parametrize("angle", [3, 45, 100])
def test_each_strip_between_long_slanted_furrows_fronts_on_both(angle):
    furrows = [shapely.LineString([(-1, y), (901, y)]) for y in range(201)]
    stones = [shapely.Point(7 + 37 * y % 880, y + 0.5) for y in range(200)]
    stones, furrows, limit = (
        geopandas.GeoSeries(shapes).rotate(angle, origin=(0, 0))
        for shapes in (stones, furrows, [shapely.box(0, -1, 900, 201)])
    )
    cells = bs.tessellation(stones, barriers=furrows, limit=limit).to_geodataframe(measures=True)
    assert cells.frontage.tolist() == pytest.approx([1800] * 200)


def test_sites_outside_the_limit_are_counted_and_a_share_leaves_them_out():
    sites, limit = [[1, 1], [11, 1], [10, 9], [99, 99]], shapely.box(0, 0, 10, 10)
    found = bs.tessellation(sites, limit=limit)
    assert found.sites_outside.tolist() == [1, 3] and found.has_cell.tolist() == [True, True, True, False]
    assert not bs.tessellation(sites, limit=limit, min_share=0.5).has_cell[1]


def test_rows_of_land_keep_their_scene(tmp_path):
    houses, streets, limit = town(2)
    frame = geopandas.GeoDataFrame({"year": [1950, 1900] * 2, "floors": range(4)}, geometry=houses[:4])
    found = bs.tessellation(frame, limit=limit, barriers=streets, enclosures=True, by="year", keep="floors")
    rows = pickle.loads(pickle.dumps(found)).to_geodataframe(measures=True)
    assert list(rows) == ["year", "id", "enclosure", "frontage", "floors", "geometry"]
    assert np.allclose(rows.area.groupby(rows.year).sum(), limit[0].area)
    assert rows["id"].isna().equals(rows.floors.isna())
    found.to_file(tmp_path / "plots.gpkg", measures=True)
    written = geopandas.read_file(tmp_path / "plots.gpkg")
    assert written["id"].isna().equals(rows["id"].isna()) and written.frontage.equals(rows.frontage)


@pytest.mark.parametrize(
    "options", [{"min_share": 1.5}, {"min_share": np.nan}, {"snap": -1}, {"snap": np.nan}]
)
def test_bad_numbers_are_refused(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must be"):
        bs.tessellation([[0, 0]], barriers=[[1, 0, 1, 1]], **options)


@pytest.mark.parametrize("crs", [3067, 4326])
def test_dask_gives_the_rows_of_one_process(crs, tmp_path):
    houses, streets, _ = town(3, crs)
    houses = geopandas.GeoDataFrame({"floors": range(len(houses))}, geometry=houses)
    options = {"barriers": streets, "buffer": 15, "enclosures": True, "min_share": 0.3, "snap": 25}
    whole = bs.tessellation(houses, keep="floors", **options).to_geodataframe()
    frame = dask_geopandas.from_geopandas(houses, npartitions=3)
    lazy = beta_skeleton.dask.tessellation(frame, keep="floors", **options)
    lazy.to_parquet(tmp_path)
    for parts in (lazy.compute(), geopandas.read_parquet(tmp_path)):
        parts = parts.sort_values(["id", "enclosure"]).reset_index(drop=True)
        columns = ["id", "enclosure", "floors"]
        pandas.testing.assert_frame_equal(parts[columns], whole[columns].convert_dtypes(), check_dtype=False)
        # In degrees, Dask knows the sites' box only with a margin.
        is_inner = whole["id"].notna() | (whole.enclosure > 0) | (crs == 3067)
        assert np.allclose(parts.area[is_inner], whole.area[is_inner], rtol=5e-3, atol=0)
        assert_tile(parts, parts.union_all())


def test_long_barriers_side_by_side_give_the_enclosures_of_polygonize():
    """Their boxes all meet, so the search for crossings among their pieces has to change its method."""
    limit = shapely.box(0, 0, 149, 149)
    barriers = [shapely.LineString([(x - 150.1, -1), (x + 0.2, 151)]) for x in np.arange(0, 300, 0.37)]
    cells = bs.tessellation([[70, 70]], limit=limit, barriers=barriers, enclosures=True)
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([*barriers, limit.boundary])]))
    assert np.sort(cells.to_geodataframe().area) == pytest.approx(np.sort(shapely.area(faces)), abs=1e-9)
