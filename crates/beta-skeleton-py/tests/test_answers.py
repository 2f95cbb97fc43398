"""Results against known answers, brute force, SciPy and the command."""

import csv
import doctest
import itertools
import json
import os
import subprocess

import beta_skeleton as bs
import beta_skeleton.dask
import numpy as np
import pytest
import scipy.spatial
import shapely
from conftest import FIXTURES

pytestmark = pytest.mark.filterwarnings("ignore:features without geometry")


@pytest.mark.parametrize("file", ["named", "pinholes", "random", "degenerate"])
def test_the_solvers_scenes(file):
    for scene in map(json.loads, (FIXTURES / f"cases/{file}.jsonl").read_text().splitlines()):
        for run in scene["runs"]:
            found = bs.graph(
                shapely.from_wkt(scene["sites"]), run["beta"], shape=run["shape"], open=run["open"]
            )
            assert found.edges.tolist() == run["edges"], scene["name"]


def test_the_presets_by_brute_force():
    points = np.random.default_rng(1).integers(0, 12, (40, 2))
    points = np.unique(points, axis=0)
    squares = ((points[:, None] - points) ** 2).sum(axis=2)
    pairs = [list(pair) for pair in itertools.combinations(range(len(points)), 2)]
    gabriel = [[a, b] for a, b in pairs if (squares[a] + squares[b] <= squares[a, b]).sum() == 2]
    relative = [[a, b] for a, b in pairs if not (np.maximum(squares[a], squares[b]) < squares[a, b]).any()]
    assert bs.gabriel(points).edges.tolist() == gabriel
    assert bs.relative_neighborhood(points, engine="paper").edges.tolist() == relative
    assert bs.gabriel(points, max_distance=1).edges.tolist() == [
        pair for pair in gabriel if squares[pair[0], pair[1]] <= 1
    ]


def test_a_spectrum_holds_every_graph(town):
    found = bs.spectrum(town, 0.7, shape="circle", precision=1e-4)
    for beta in (0.7, 1, 1.3, 2, 1e6):
        assert np.array_equal(found.at(beta).edges, bs.graph(town, beta, shape="circle").edges)
    assert np.isinf(found.beta_low[found.is_contact]).all()
    first = np.isfinite(found.beta_low).argmax()
    for beta in (0.6, float("nan"), (found.beta_low[first] + found.beta_high[first]) / 2):
        with pytest.raises(ValueError, match="beta"):
            found.at(beta)


def test_the_triangulation_is_scipys():
    points = np.random.default_rng(2).random((200, 2))
    found, wanted = bs.delaunay(points), scipy.spatial.Delaunay(points)
    assert sorted(map(sorted, found.triangles.tolist())) == sorted(map(sorted, wanted.simplices.tolist()))
    assert np.array_equal(found.triangle_points, points[found.triangles])
    assert np.array_equal(found.points, points[found.edges])
    cells = bs.voronoi(points, clip=(-1e4, -1e4, 1e4, 1e4))
    assert (cells.to_scipy() != found.to_scipy()).nnz == 0


def test_cells_hold_their_nearest_sites(town):
    found = bs.voronoi(town.iloc[:20], 2, tolerance=1e-3)
    cells = found.to_geodataframe()
    assert cells.is_valid.all() and cells.area.sum() == pytest.approx(shapely.box(*cells.total_bounds).area)
    large = cells[cells.area > 20]
    for sites, inside in zip(large["sites"], large.representative_point(), strict=True):
        assert set(sites) == set(town.iloc[:20].distance(inside).nsmallest(2).index)
    network = found.to_networkx()
    assert list(network) == list(cells["sites"]) == found.to_libpysal().unique_ids.tolist()
    assert all(
        cells.geometry[cells["sites"] == a]
        .intersection(cells.geometry[cells["sites"] == b].item())
        .length.item()
        > 0
        for a, b in network.edges
    )


@pytest.mark.skipif("BETA_SKELETON" not in os.environ, reason="BETA_SKELETON names no command")
@pytest.mark.parametrize("crs", ["EPSG:3067", "EPSG:4326"])
@pytest.mark.parametrize("task", ["graph", "spectrum", "delaunay", "voronoi"])
def test_files_are_the_commands(town, tmp_path, crs, task):
    source, ours, theirs = tmp_path / "in.gpkg", tmp_path / "ours.csv", tmp_path / "theirs.csv"
    town.to_crs(crs).rename_axis("name").to_file(source)
    subprocess.run([os.environ["BETA_SKELETON"], task, source, "--id", "name", "-o", theirs], check=True)
    found = getattr(bs, task)(town.to_crs(crs))
    found.to_file(ours)
    assert ours.read_text() == theirs.read_text()
    frame, rows = found.to_geodataframe(), list(csv.DictReader(theirs.read_text().splitlines()))
    assert frame.crs == crs
    if task == "voronoi":
        assert list(frame.geometry) == [shapely.from_wkt(row["wkt"]) for row in rows]
    if task == "graph":
        names = ("distance", "x1", "y1", "x2", "y2")
        numbers = np.column_stack([found.distance, found.points.reshape(-1, 4)])
        assert numbers.tolist() == [[float(row[name]) for name in names] for row in rows]


@pytest.mark.parametrize(
    "module", [bs, bs._diagrams, bs._explain, bs._generators, bs._graphs, beta_skeleton.dask]
)
def test_the_docstrings_examples(module):
    failed, attempted = doctest.testmod(module)
    assert failed == 0 < attempted


def test_fair_ties_do_not_depend_on_the_order_of_the_rows(town):
    cells = [
        bs.voronoi(frame, ties="fair").to_geodataframe().geometry.sort_index() for frame in (town, town[::-1])
    ]
    assert cells[0].geom_equals_exact(cells[1], 0).all()
    with pytest.raises(ValueError, match="raise max_vertices"):
        bs.voronoi(town, max_vertices=10)


def test_beside_the_antimeridian_each_site_lies_in_its_cell():
    places = [[178.4, -18.1], [-178.8, -18.2], [179.4, -16.4], [-175.2, -21.1]]
    cells = bs.voronoi(places, lonlat=True).to_geodataframe()
    assert cells.is_valid.all() and shapely.contains(cells.geometry.array, shapely.points(places)).all()
