"""The k nearest, distance bands and bridges, and going on from a graph."""

import inspect
import pickle
import re
from fractions import Fraction

import beta_skeleton as bs
import beta_skeleton.dask as on_dask
import dask_geopandas
import geopandas
import numpy as np
import pandas
import pytest
import shapely
from matplotlib.figure import Figure


def town(seed, count=400, side=60):
    """Points, segments and boxes on a grid, with a far outlier."""
    rng = np.random.default_rng(seed)
    corners = rng.integers(0, side, (count, 2)).astype(float)
    corners[0] += 50 * side
    ends = corners + rng.integers(1, 4, (count, 2))
    kinds = [
        shapely.points(corners),
        shapely.linestrings(np.stack([corners, ends], 1)),
        shapely.box(*corners.T, *ends.T),
    ]
    return geopandas.GeoDataFrame(
        {"height": rng.integers(3, 30, count)},
        geometry=np.choose(rng.integers(0, 3, count), kinds),
        index=[f"s{row}" for row in range(count)],
        crs=3067,
    )


def square_distance(first, second):
    """Between two segments, in fractions."""

    def cross(a, b, c):
        return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])

    def to_segment(point, a, b):
        way = [b[0] - a[0], b[1] - a[1]]
        along = (point[0] - a[0]) * way[0] + (point[1] - a[1]) * way[1]
        t = min(max(along / (way[0] ** 2 + way[1] ** 2), 0), 1) if any(way) else 0
        return (a[0] + t * way[0] - point[0]) ** 2 + (a[1] + t * way[1] - point[1]) ** 2

    a, b, c, d = ([Fraction(x), Fraction(y)] for x, y in (*first, *second))
    if cross(a, b, c) * cross(a, b, d) < 0 and cross(c, d, a) * cross(c, d, b) < 0:
        return 0
    return min(to_segment(a, c, d), to_segment(b, c, d), to_segment(c, a, b), to_segment(d, a, b))


@pytest.mark.parametrize("step", [1, 0.1])
@pytest.mark.parametrize("seed", range(3))
def test_order_and_threshold_are_those_of_exact_fractions(seed, step):
    rng = np.random.default_rng(seed)
    starts = rng.integers(0, 10, (40, 1, 2))
    segments = step * np.concatenate([starts, starts + rng.integers(-1, 2, (40, 1, 2))], axis=1)
    squares = [[square_distance(a, b) for b in segments.tolist()] for a in segments.tolist()]
    ranked = [sorted(set(range(40)) - {a}, key=lambda b, a=a: (squares[a][b], b)) for a in range(40)]
    assert bs.nearest(segments, 5).edges.tolist() == [[a, b] for a in range(40) for b in ranked[a][:5]]
    near = [[a, b] for a in range(40) for b in range(a + 1, 40) if squares[a][b] <= Fraction(2 * step) ** 2]
    assert bs.within(segments, 2 * step).edges.tolist() == near


def test_nearest_is_directed_everywhere(tmp_path):
    found, arcs = bs.nearest([[0, 0], [1, 0], [5, 0]]), [(0, 1), (1, 0), (2, 1)]
    assert list(found.to_networkx().edges) == arcs
    assert list(zip(*found.to_scipy().nonzero(), strict=True)) == arcs
    assert found.to_libpysal().neighbors == {0: (1,), 1: (0,), 2: (1,)}
    assert found.degree.tolist() == [1, 1, 1]
    found.to_file(tmp_path / "a.gal")
    assert (tmp_path / "a.gal").read_text().splitlines()[1:] == ["0 1", "1", "1 1", "0", "2 1", "1"]
    assert bs.nearest([[0, 0], [1, 0], [5, 0]], max_distance=2).to_libpysal().isolates.tolist() == [2]
    assert bs.nearest([[0, 0], [1, 0], [2, 0]]).cut_ties.tolist() == [1]


def test_a_corner_is_a_bridge_of_no_length_for_the_rook():
    plots = [
        shapely.box(0, 0, 1, 1),
        shapely.box(5, 1, 6, 2),
        shapely.box(1, 1, 2, 2),
        shapely.box(0, -1, 1, 0),
    ]
    rows = bs.contiguity(plots, rook=True, connect=True).to_geodataframe().drop(columns="geometry")
    assert list(rows.columns) == ["source", "target", "distance", "border", "bridge"]
    assert rows.to_numpy().tolist() == [[0, 2, 0, 0, 1], [0, 3, 0, 1, 0], [1, 2, 3, 0, 1]]


def test_measures_tell_a_tip_from_a_side():
    sites = shapely.from_wkt(["LINESTRING (0 0, 6 0, 6 2)", "LINESTRING (2 -9, 2 -1)", "POINT (6 4)"])
    rows = bs.within(sites, 2).to_geodataframe(measures=True)
    expected = [[1, 0.25, 1], [2, 1, np.nan]]
    np.testing.assert_array_equal(rows[["length", "along_source", "along_target"]], expected)


def test_explain_takes_the_second_site_from_the_second_layer():
    houses, streets = [[0, 0], [0, 3]], [[-5, 1, 5, 1], [-5, 9, 5, 9]]
    assert bs.explain(houses, 0, 0, to=streets).is_joined
    blocked = bs.explain(houses, 0, 1, to=streets)
    assert (blocked.blockers, blocked.blocking_targets) in [([], (0,)), ([1], ())]
    assert repr(blocked).startswith("Site 0 and target 1 are not joined")
    assert "site 0 and target 1" in blocked._repr_svg_()


def test_a_graph_knows_its_length_neighbours_components_and_nodes():
    sites = town(1, 60)
    found = bs.within(sites, 4, keep="height")
    network = found.to_networkx()
    assert len(found) == network.number_of_edges()
    assert bs.within([[0, 0]], 1)
    labels = dict(zip(found.ids, found.component_labels, strict=True))
    for name, node in network.nodes.items():
        assert set(found.neighbors(name)) == set(network[name])
        assert all(labels[name] == labels[other] for other in network[name])
        assert sites.geometry[name].distance(shapely.Point(node["x"], node["y"])) < 1e-9
        assert (node["height"], node["layer"]) == (sites["height"][name], "source")
    assert len(set(labels.values())) == found.to_libpysal().n_components
    assert "_adjacency" not in vars(pickle.loads(pickle.dumps(found)))
    with pytest.raises(KeyError, match="no site 'x'"):
        found.neighbors("x")
    nodes = bs.nearest([[0, 0]], to=[[3, 4]]).to_networkx().nodes
    assert nodes["target", 0] == {"layer": "target", "x": 3, "y": 4}


def test_edges_are_coloured_by_any_column():
    sites = town(2, 30).iloc[1:]
    for column in ("distance", "length", "source_height"):
        axes = bs.gabriel(sites, keep="height").plot(Figure().subplots(), column=column)
        assert axes.figure.axes[1].get_ylabel() == column
    assert "β" in bs.spectrum(sites).plot(Figure().subplots()).figure.axes[1].get_ylabel()
    axes = bs.gabriel(sites).plot(Figure().subplots(), column="source")
    assert [legend.get_title().get_text() for legend in axes.artists] == ["source"]
    with pytest.raises(ValueError, match="the columns are source, target, distance"):
        bs.gabriel(sites).plot(Figure().subplots(), column="gap")


def test_explore_keeps_text_as_text():
    sites = town(3, 5).assign(note="</script><img src=x>`${1}`{{7*7}}")
    for found, column in [
        (bs.gabriel(sites, keep="note"), "source_note"),
        (bs.voronoi(sites, keep="note"), None),
    ]:
        page = found.explore(column).get_root().render()
        assert "img src=x" in page
        assert not any(text in page for text in ("<img", "u003cimg", "${1}", "{{7"))


@pytest.mark.parametrize("module", [bs, on_dask])
def test_each_function_explains_all_its_arguments(module):
    for name in module.__all__:
        if inspect.isfunction(function := getattr(module, name)):
            explained = re.findall(r"^    (\w+): ", inspect.getdoc(function), re.MULTILINE)
            assert set(inspect.signature(function).parameters) - {"options"} <= set(explained), name


@pytest.mark.parametrize(
    ("job", "options"),
    [
        ("nearest", {"k": 4}),
        ("nearest", {"k": 2, "ties": "all", "max_distance": 3}),
        ("nearest", {"k": 2, "to": 7}),
        ("nearest", {"k": 700, "to": 9}),
        ("within", {"distance": 2}),
        ("within", {"distance": 9, "to": 50}),
    ],
)
def test_dask_gives_what_one_process_gives(job, options):
    sites = town(4, 3000, 200).sort_values("geometry")
    options = {name: town(5, value, 200) if name == "to" else value for name, value in options.items()}
    expected = getattr(bs, job)(sites, **options).to_geodataframe()
    found = getattr(on_dask, job)(dask_geopandas.from_geopandas(sites, npartitions=5, sort=False), **options)
    tables = [
        rows.drop(columns="geometry")
        .astype({"source": object, "target": object})
        .sort_values(["source", "target"], ignore_index=True)
        for rows in (found.compute(), expected)
    ]
    pandas.testing.assert_frame_equal(*tables)
