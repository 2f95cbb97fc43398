"""GDAL, libpysal and networkx read what the command writes, and the other way round."""

import csv
import itertools
import math
import sys
from pathlib import Path

import geopandas
import libpysal
import networkx
import pyogrio
import pytest
import shapely
from conftest import command

IDS = ["007", "=SUM(A1)", "<b>&'\"", "Łódź", "alone"]
PAIRS = {frozenset(pair) for pair in itertools.pairwise(IDS[:4])}


def run(*arguments: str | Path) -> None:
    command(*arguments, "--id", "name")


def houses(crs: str) -> geopandas.GeoDataFrame:
    """Four squares in a row in Helsinki, 20 m apart, and a feature without geometry."""
    squares = [shapely.box(385_000 + x, 6_672_000, 385_010 + x, 6_672_010) for x in range(0, 120, 30)]
    return geopandas.GeoDataFrame({"name": IDS}, geometry=[*squares, None], crs="EPSG:3067").to_crs(crs)


def check_features(source: Path, sites: geopandas.GeoDataFrame, extension: str) -> None:
    path = source.with_name(f"out.{extension}")
    shapes = dict(zip(IDS, sites.to_crs("EPSG:3067").geometry, strict=True))
    run("graph", source, "-o", path)
    edges = pyogrio.read_dataframe(path)
    assert edges.crs == sites.crs, (source, path, edges.crs)
    assert set(map(frozenset, zip(edges["source"], edges["target"], strict=True))) == PAIRS
    assert (abs(edges["distance"] - 20) < 0.02).all()
    for _, edge in edges.to_crs("EPSG:3067").iterrows():
        assert all(edge.geometry.distance(shapes[edge[end]]) < 1e-3 for end in ("source", "target"))

    run("voronoi", source, "-o", path)
    cells = pyogrio.read_dataframe(path, layer="cells" if extension == "gpkg" else None)
    assert cells.crs == sites.crs and cells.is_valid.all()
    assert list(cells.contains(sites.geometry[:4])) == [True] * 4


def check_graphs(source: Path) -> None:
    for extension in ("gal", "gwt"):
        path = source.with_name(f"out.{extension}")
        run("graph", source, "-o", path)
        neighbours = libpysal.io.open(str(path)).read().neighbors
        assert {frozenset((a, b)) for a in neighbours for b in neighbours[a] if a != b} == PAIRS, neighbours
        assert list(neighbours) == IDS

    path = source.with_name("out.graphml")
    run("graph", source, "-o", path)
    graph = networkx.read_graphml(path)
    assert list(graph) == IDS and set(map(frozenset, graph.edges)) == PAIRS
    assert abs(graph.size("distance") - 60) < 0.06

    path = source.with_name("out.csv")
    run("graph", source, "-o", path)
    with path.open(encoding="utf-8", newline="") as file:
        assert [row["target"] for row in csv.DictReader(file)] == ["'=SUM(A1)", *IDS[2:4]]


def check_spectrum(source: Path) -> None:
    """Nothing is beside the houses, so no edge ever vanishes."""
    for extension, never in (("gpkg", math.inf), ("geojson", sys.float_info.max)):
        path = source.with_name(f"out.{extension}")
        run("spectrum", source, "-o", path)
        edges = pyogrio.read_dataframe(path, layer="edges" if extension == "gpkg" else None)
        assert list(edges["beta_low"]) == list(edges["beta_high"]) == [never] * 3

    path = source.with_name("out.graphml")
    run("spectrum", source, "-o", path)
    assert [low for *_, low in networkx.read_graphml(path).edges(data="beta_low")] == [math.inf] * 3


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("crs", ["EPSG:3067", "EPSG:4326", "EPSG:4258"])
@pytest.mark.parametrize("name", ["in.shp", "in.shp.zip", "in.gpkg", "in.geojson"])
def test_files_go_both_ways(tmp_path: Path, crs: str, name: str) -> None:
    source, sites = tmp_path / name, houses(crs)
    pyogrio.write_dataframe(sites, source)
    check_features(source, sites, "gpkg")
    check_features(source, sites, "geojson")
    check_graphs(source)
    check_spectrum(source)
