"""Tessellations, barriers, two layers, contiguity and trees, against shapely, SciPy and libpysal."""

import pickle
import re

import beta_skeleton as bs
import geopandas
import libpysal
import matplotlib.figure
import numpy as np
import pandas
import pytest
import scipy.sparse.csgraph
import shapely


@pytest.fixture
def houses(town):
    return town[town.geom_type == "Polygon"]


@pytest.fixture
def streets(town):
    return town[town.geom_type == "LineString"]


def pairs(found):
    return set(zip(found.source, found.target, strict=True))


def test_barriers_and_two_layers_filter_the_graph_of_both(houses, streets):
    both = pairs(bs.gabriel(pandas.concat([houses, streets])))
    within = {(a, b) for a, b in both if b in houses.index}
    across = {(a, b) for a, b in both if a in houses.index and b in streets.index}
    assert pairs(bs.gabriel(houses, barriers=streets.to_crs(4326))) == within != pairs(bs.gabriel(houses))
    assert pairs(bs.spectrum(houses, to=streets).at(1)) == pairs(bs.graph(houses, to=streets)) == across


def test_two_layers_convert(houses, streets, tmp_path):
    first = geopandas.GeoDataFrame({"size": houses.area}, geometry=houses)
    second = geopandas.GeoDataFrame({"long": streets.length}, geometry=streets).reset_index(drop=True)
    found = pickle.loads(pickle.dumps(bs.gabriel(first, to=second, keep=["size", "long"])))
    frame = found.to_geodataframe()
    assert list(frame) == ["source", "target", "distance", "source_size", "target_long", "geometry"]
    assert frame["target_long"].tolist() == second["long"][frame["target"]].tolist()
    matrix = found.to_scipy().toarray()
    assert matrix.shape == (len(first), len(second)) and matrix.sum(axis=1).tolist() == found.degree.tolist()
    assert found.to_networkx().has_edge(("source", found.source[0]), ("target", found.target[0]))
    assert found.to_libpysal().n == len(first) + len(second)
    found.to_file(tmp_path / "edges.parquet")
    assert geopandas.read_parquet(tmp_path / "edges.parquet")["target"].tolist() == frame["target"].tolist()


@pytest.mark.parametrize("tolerance", [0, 1, 2.5])
def test_contiguity_is_that_of_shapely(tolerance):
    rng = np.random.default_rng(3)
    corners, sizes = rng.integers(0, 30, (80, 2)), rng.integers(1, 6, (80, 2))
    boxes = shapely.box(*corners.T, *(corners + sizes).T)
    found = bs.contiguity(boxes, tolerance=tolerance)
    near = shapely.STRtree(boxes).query(boxes, "dwithin", distance=tolerance).T
    assert found.edges.tolist() == sorted(near[near[:, 0] < near[:, 1]].tolist())
    a, b = boxes[found.edges.T]
    if tolerance == 0:
        assert (
            found.border.tolist()
            == shapely.length(shapely.intersection(shapely.boundary(a), shapely.boundary(b))).tolist()
        )
        assert (
            bs.contiguity(boxes, rook=True).edges.tolist()
            == found.edges[shapely.length(shapely.intersection(a, b)) > 0].tolist()
        )
    else:
        lengths = [
            shapely.length(
                shapely.intersection(shapely.boundary(p), shapely.buffer(q, tolerance, quad_segs=512))
            )
            for p, q in [(a, b), (b, a)]
        ]
        assert found.border == pytest.approx(np.mean(lengths, axis=0), abs=0.01)


@pytest.mark.parametrize("rook", [False, True])
def test_contiguity_gives_the_weights_of_libpysal(rook):
    grid = geopandas.GeoSeries([shapely.box(x, 2 * y, x + 1, 2 * y + 2) for x in range(4) for y in range(3)])
    found = bs.contiguity(grid, rook=rook)
    assert found.to_libpysal() == libpysal.graph.Graph.build_contiguity(grid, rook=rook)
    wanted = libpysal.graph.Graph.build_contiguity(grid, rook=rook, by_perimeter=True).sparse.toarray()
    assert found.to_libpysal("border").sparse.toarray() == pytest.approx(wanted, abs=1e-8)


def test_the_tree_is_minimal_and_keeps_contacts(town):
    distances = shapely.distance(town.to_numpy()[:, None], town.to_numpy())
    wanted = scipy.sparse.csgraph.minimum_spanning_tree(distances + 1).sum() - (len(town) - 1)
    tree = bs.minimum_spanning_tree(town)
    assert len(tree.edges) == len(town) - 1 and tree.is_contact.any()
    assert tree.distance.sum() == pytest.approx(wanted)


@pytest.mark.parametrize("function", [bs.gabriel, bs.spectrum, bs.delaunay])
def test_lines_and_weights(function, houses, tmp_path):
    found = function(houses, lines="shortest")
    gaps = houses[found.source].distance(houses[found.target], align=False).to_numpy()
    assert found.to_geodataframe().length.to_numpy() == pytest.approx(gaps, abs=1e-6)
    centres = function(houses, lines="centres").points
    assert shapely.contains_xy(houses.to_numpy()[found.edges], centres[..., 0], centres[..., 1]).all()

    weights = found.to_libpysal("inverse-distance")
    assert weights.neighbors == found.to_libpysal().neighbors == found.to_libpysal("distance").neighbors
    wanted = 1 / np.maximum(gaps, gaps[gaps > 0].min())
    assert weights.sparse.toarray()[tuple(found.edges.T)] == pytest.approx(wanted, rel=1e-5)
    found.to_file(tmp_path / "edges.csv", weight="inverse-distance")
    assert pandas.read_csv(tmp_path / "edges.csv")["weight"].to_numpy() == pytest.approx(wanted, rel=1e-5)


@pytest.mark.parametrize("crs", [3067, 4326])
def test_a_tessellation_has_the_rows_of_its_input(houses, streets, crs, tmp_path):
    frame = geopandas.GeoDataFrame({"size": houses.area}, geometry=houses).iloc[[*range(len(houses)), 0]]
    frame.index = pandas.MultiIndex.from_arrays([frame.index, range(len(frame))], names=["name", "row"])
    limit = geopandas.GeoSeries([houses.union_all().convex_hull.buffer(5)], crs=houses.crs)
    with pytest.warns(UserWarning, match="1 site without a cell") as caught:
        found = bs.tessellation(frame.to_crs(crs), limit=limit, keep="size")
    cells = pickle.loads(pickle.dumps(found)).to_geodataframe()
    pandas.testing.assert_frame_equal(pandas.DataFrame(cells[["size"]]), pandas.DataFrame(frame[["size"]]))
    assert caught[0].filename == __file__ and cells.is_valid.all()
    assert cells.is_empty.tolist() == (~found.has_cell).tolist() == [False] * len(houses) + [True]
    assert cells.to_crs(3067).area.sum() == pytest.approx(limit.area.sum(), rel=1e-6)
    assert list(found.to_libpysal().isolates) == [frame.index[-1]]
    found.to_file(tmp_path / "cells.csv")
    assert list(pandas.read_csv(tmp_path / "cells.csv")) == ["id", "size", "wkt"]

    cells = bs.tessellation(houses.to_crs(crs), barriers=streets, buffer=12).to_geodataframe().to_crs(3067)
    assert cells.within(houses.buffer(12.1)).all() and cells.buffer(1e-3).contains(houses).all()


def test_explanations(tmp_path):
    sites = geopandas.GeoSeries(shapely.points([[0, 0], [2, 0], [4, 0]]), index=["a", "b", "c"])
    joined, blocked = bs.explain(sites, "b", "a"), bs.explain(sites, "a", "c")
    assert joined.is_joined and joined.distance == 2 and joined.points.tolist() == [[0, 0], [2, 0]]
    assert not blocked.is_joined and blocked.blockers == ["b"] and "Site b blocks" in str(blocked)
    assert bs.explain(sites, "a", "b", barriers=shapely.Point(1, 0)).blocking_barriers == [0]
    assert "max_distance" in str(bs.explain(sites, "a", "b", max_distance=1))
    blocked.to_file(tmp_path / "why.svg")
    assert "site b" in (tmp_path / "why.svg").read_text() and "site b" in blocked._repr_svg_()


def test_results_are_drawn(houses, streets):
    results = {
        ("sources", "targets", "neighbours"): bs.gabriel(houses, to=streets),
        ("sites", "touching"): bs.contiguity(houses),
        ("cells", "sites", "barriers"): bs.tessellation(houses, barriers=streets, buffer=20),
        ("sites", "neighbours"): bs.delaunay([[0, 0], [1, 0], [0, 1]]),
    }
    for keys, found in results.items():
        ax = matplotlib.figure.Figure().subplots()
        assert found.plot(ax, lw=2) is ax and len(ax.collections) >= len(keys)
        assert tuple(text.get_text() for text in ax.get_legend().get_texts()) == keys
        picture = found._repr_svg_()
        assert all(f">{key}<" in picture for key in keys)
        assert int(re.search(r'height="(\d+)"', picture)[1]) <= 600


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda sites: bs.voronoi(sites, clip=shapely.box(0, 0, 1, 1)), "tessellation"),
        (lambda sites: bs.voronoi(sites, clip=sites), "tessellation"),
        (lambda sites: bs.tessellation(sites, limit=shapely.LineString([(0, 0), (1, 1)])), "not a polygon"),
        (lambda sites: bs.tessellation(sites, buffer=float("nan")), "buffer"),
        (lambda sites: bs.contiguity(sites, tolerance=-1), "tolerance"),
        (lambda sites: bs.gabriel(sites, barriers=[[0, float("nan")]]), "barriers, row 0"),
        (
            lambda sites: bs.gabriel(sites, to=sites.set_crs("IAU_2015:49910", allow_override=True)),
            "Mars.*TM35FIN",
        ),
        (lambda sites: bs.gabriel(sites, lines="curved"), "lines"),
        (lambda sites: bs.gabriel(sites).to_libpysal("border"), "weight"),
        (lambda sites: bs.explain(sites, "nobody", sites.index[0]), "no site 'nobody'"),
    ],
)
def test_mistakes_are_named(houses, call, cause):
    with pytest.raises(ValueError, match=cause):
        call(houses)
