"""What results convert to, and how the work behaves in a process."""

import importlib.resources
import multiprocessing
import pickle
import signal
import threading
from xml.etree import ElementTree

import beta_skeleton as bs
import geopandas
import libpysal
import numpy as np
import pandas
import pytest
import shapely

FUNCTIONS = [bs.gabriel, bs.spectrum, bs.delaunay, bs.voronoi]


@pytest.mark.filterwarnings("ignore:1 site without a cell")
@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(
    "index",
    [["z", "alone", "<a>", "m"], [30, 10, 0, 20], pandas.MultiIndex.from_product([["b", "a"], [2, 1]])],
)
def test_conversions_keep_ids_and_isolated_sites(function, index):
    sites = geopandas.GeoSeries(
        [shapely.box(0, 0, 1, 1), None, shapely.box(1, 0, 2, 1), shapely.Point(5, 0.5)], index=index
    )
    with pytest.warns(UserWarning, match="isolated") as caught:
        found = pickle.loads(pickle.dumps(function(sites)))
    assert caught[0].filename == __file__
    a, alone, b, c = ids = list(index)
    network, weights = found.to_networkx(), found.to_libpysal()
    assert list(network) == ids and list(network.edges) == [(a, b), (b, c)]
    assert weights.neighbors == {a: (b,), alone: (), b: (a, c), c: (b,)}
    assert list(weights.unique_ids) == ids and list(weights.isolates) == [alone]
    matrix = [[0, 0, 1, 0], [0, 0, 0, 0], [1, 0, 0, 1], [0, 0, 1, 0]]
    assert found.to_scipy().toarray().tolist() == weights.sparse.toarray().tolist() == matrix
    assert ElementTree.fromstring(found._repr_svg_()).tag.endswith("svg") and found._repr_png_() is None
    assert "4 sites" in repr(found)


def test_weights_are_those_that_libpysal_builds(town):
    found = bs.gabriel(town)
    assert found.to_libpysal() == libpysal.graph.Graph.from_dicts(
        {id: list(others) for id, others in found.to_networkx().adjacency()}
    )
    assert np.array_equal(found.to_libpysal().lag(np.ones(len(town))), found.degree)


def test_attributes_go_along(town):
    found = bs.spectrum(town)
    frame, network = found.to_geodataframe(), found.to_networkx()
    assert list(frame) == ["source", "target", "distance", "beta_low", "beta_high", "geometry"]
    for end in ("source", "target"):
        assert frame.geometry.distance(town[frame[end]], align=False).max() < 1e-6
    assert frame["distance"].to_numpy() == pytest.approx(
        town[frame["source"]].distance(town[frame["target"]], align=False).to_numpy()
    )
    assert [network.edges[pair]["beta_low"] for pair in zip(found.source, found.target, strict=True)] == list(
        found.beta_low
    )
    distances = found.to_scipy("distance")
    assert distances.nnz == 2 * len(found.edges) and distances.sum() == pytest.approx(
        2 * found.distance.sum()
    )
    with pytest.raises(ValueError, match="weight"):
        found.to_scipy("length")


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("sites", [[], np.empty((0, 4)), [[1, 2]]])
def test_next_to_nothing_converts(function, sites):
    found = function(sites)
    assert found.to_scipy().shape == (len(sites),) * 2 and len(found.to_networkx()) == len(sites)
    assert found.to_libpysal().n == len(sites) and found._repr_svg_()
    assert len(found.to_geodataframe()) == (len(sites) if function is bs.voronoi else 0)


def test_a_large_result_shows_in_pixels():
    found = bs.gabriel(np.random.default_rng(1).random((7500, 2)))
    assert found._repr_svg_() is None and found._repr_png_().startswith(b"\x89PNG")


def test_files_are_whole_or_refused(town, tmp_path):
    found = bs.spectrum(town)
    for name in ("edges.gpkg", "edges.geojson"):
        found.to_file(tmp_path / name)
        back = geopandas.read_file(tmp_path / name)
        assert back.crs == town.crs and list(back["source"]) == list(found.source)
    with pytest.raises(ValueError, match="one of csv"):
        found.to_file(tmp_path / "edges.doc")
    with pytest.raises(ValueError, match="holds no cells"):
        bs.voronoi([[0, 0]]).to_file(tmp_path / "cells.gal")
    with pytest.raises(FileNotFoundError, match="nowhere"):
        found.to_file(tmp_path / "nowhere/edges.csv")
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(
    "function", [lambda sites: bs.graph(sites, 0.01, engine="paper"), bs.voronoi, bs.delaunay]
)
def test_another_thread_runs_and_interrupts_endless_work(function):
    """Long segments side by side take hours here. The timer needs the GIL to send its signal."""
    steps = np.linspace(0, 1, 30_000)
    # A process that was started in the background ignores Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        function(np.column_stack([steps, -steps, 10 + steps, 10 - steps]))
    timer.join()


@pytest.mark.filterwarnings("ignore:.*fork")
def test_it_works_after_a_fork():
    points = np.random.default_rng(1).random((500, 2))
    wanted = bs.gabriel(points)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert np.array_equal(pool.apply_async(bs.gabriel, [points]).get(60).edges, wanted.edges)


def test_types_ship_with_it():
    assert {"py.typed", "_native.pyi"} <= {file.name for file in importlib.resources.files(bs).iterdir()}
