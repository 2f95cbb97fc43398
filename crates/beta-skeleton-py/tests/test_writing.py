"""What `to_file` does with nested values, other programs' layers, signals and narrow integers."""

import datetime
import json
import os
import signal
import subprocess
import sys
import time

import beta_skeleton as bs
import geopandas
import numpy as np
import pandas
import pyarrow
import pytest
import shapely


def posts(**columns):
    return geopandas.GeoDataFrame(columns, geometry=shapely.points([[0, 0], [5, 0], [9, 0]]), crs=3067)


NESTED = [
    ([np.arange(2000), None, np.array([])], [list(range(2000)), None, []]),
    ([{"ä": (1, None), 2: {True}}, "bare", np.nan], [{"ä": [1, None], "2": [True]}, "bare", None]),
    (
        [[datetime.date(2024, 2, 29), b"\x0f"], [np.nan, -np.inf, pandas.NA], np.eye(2, dtype=np.float32)],
        [["2024-02-29", "0F"], [None, -sys.float_info.max, None], [[1, 0], [0, 1]]],
    ),
    (
        pandas.arrays.ArrowExtensionArray(pyarrow.array([[2**60 + 1, None], [], None])),
        [[2**60 + 1, None], [], None],
    ),
]


@pytest.mark.parametrize(("values", "expected"), NESTED)
def test_lists_and_structs_are_json(values, expected, tmp_path):
    column = pandas.Series(values, dtype=getattr(values, "dtype", object))
    cells = bs.tessellation(posts(tags=column), buffer=3, keep="tags")
    cells.to_file(tmp_path / "a.geojson")
    features = json.loads((tmp_path / "a.geojson").read_text(encoding="utf-8"))["features"]
    assert [feature["properties"]["tags"] for feature in features] == expected
    cells.to_file(tmp_path / "a.csv")
    texts = pandas.read_csv(tmp_path / "a.csv")["tags"].fillna("null")
    assert [json.loads(text) for text in texts] == expected


def test_a_list_that_holds_itself_is_refused(tmp_path):
    endless = []
    endless.append(endless)
    column = pandas.Series([None] * 3, dtype=object)
    column.array[0] = [1, 2]
    column[0].append(endless)
    with pytest.raises(ValueError, match="holds itself"):
        bs.gabriel(posts(tags=column), keep="tags").to_file(tmp_path / "a.csv")


def test_another_programs_layer_is_replaced_only_if_it_is_named(tmp_path):
    path, graph = tmp_path / "city.gpkg", bs.gabriel(posts())
    posts().to_file(path, layer="edges")
    before = path.read_bytes()
    with pytest.raises(FileExistsError, match="layer="):
        graph.to_file(path)
    assert path.read_bytes() == before
    graph.to_file(path, layer="edges")
    graph.to_file(path)
    assert len(geopandas.read_file(path)) == 2


@pytest.mark.skipif(os.name != "posix", reason="it needs signals")
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_while_writing_leaves_no_stray_file(number, tmp_path):
    script = """if True:
        import os, signal, beta_skeleton as bs, geopandas, shapely
        signal.signal(signal.SIGINT, signal.default_int_handler)
        points = shapely.points([[x, y] for x in range(5) for y in range(5)])
        frame = geopandas.GeoDataFrame({"text": ["a" * 100_000] * len(points)}, geometry=points)
        graph = bs.gabriel(frame, keep="text")
        while True:
            graph.to_file("out.csv")
            os.remove("out.csv")"""
    run = subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, stderr=subprocess.DEVNULL)
    while run.poll() is None and not list(tmp_path.glob(".*")):
        time.sleep(0.001)
    run.send_signal(number)
    assert run.wait() == -number
    assert list(tmp_path.glob(".*")) == []


def test_results_do_not_depend_on_numpys_default_integer(monkeypatch):
    """NumPy 1 on Windows has 32 bits where no type is named."""
    dask_geopandas = pytest.importorskip("dask_geopandas")
    import beta_skeleton.dask

    class NarrowNumpy:
        def __getattr__(self, name):
            function = getattr(np, name)
            if name not in ("arange", "array", "full"):
                return function

            def narrow(*arguments, **keywords):
                array = function(*arguments, **keywords)
                is_default = array.dtype == np.int64 and "dtype" not in keywords
                return array.astype(np.int32) if is_default else array

            return narrow

    places = np.random.default_rng(3).uniform(0, 100, (40, 2))
    frame = geopandas.GeoDataFrame(geometry=shapely.points(places), crs=3067)
    walls = geopandas.GeoDataFrame(geometry=[shapely.box(-5, -5, 50, 105).boundary], crs=3067)

    def results():
        parts = dask_geopandas.from_geopandas(frame, npartitions=2)
        lazy = [
            beta_skeleton.dask.gabriel(parts),
            beta_skeleton.dask.tessellation(parts, barriers=walls, buffer=9),
        ]
        found = [result.compute(scheduler="sync") for result in lazy]
        return [*found, bs.gabriel(frame.geometry.to_numpy()).to_geodataframe()]

    expected = results()
    for name, module in list(sys.modules.items()):
        if name.startswith("beta_skeleton.") and hasattr(module, "np"):
            monkeypatch.setattr(module, "np", NarrowNumpy())
    for found, known in zip(results(), expected, strict=True):
        pandas.testing.assert_frame_equal(found, known)
