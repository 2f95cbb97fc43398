"""Nothing of the user's is replaced unless it is named, an input never is, and a signal leaves nothing behind."""

import os
import select
import signal
import sqlite3
import subprocess
import time
from pathlib import Path

import geopandas
import pyogrio
import pytest
from conftest import command, failure
from test_opening import add_view, wells

pytestmark = pytest.mark.filterwarnings("ignore")
only_unix = pytest.mark.skipif(os.name != "posix", reason="it needs symbolic links or signals")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wells().to_file("in.gpkg", layer="a")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def refusal(*arguments, code=2):
    """The message of a run that must leave every file as it is."""
    before = contents()
    said = failure(*arguments, code=code)
    assert contents() == before
    return said


@pytest.mark.parametrize(("job", "layer"), [("graph", "Edges"), ("voronoi", "cells")])
@pytest.mark.parametrize("date", [None, "1970-01-01T00:00:00.000Z"])
def test_another_programs_layer_is_replaced_only_if_it_is_named(job, layer, date):
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": date})
    wells(3).to_file("city.gpkg", layer=layer)
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": None})
    assert "--output-layer" in refusal(job, "in.gpkg", "-o", "city.gpkg", code=1)
    command(job, "in.gpkg", "-o", "city.gpkg", "--output-layer", layer)
    assert len(geopandas.read_file("city.gpkg")) > 3
    command(job, "in.gpkg", "-o", "city.gpkg")


def test_our_layer_is_ours_until_its_rows_are_edited():
    command("graph", "in.gpkg", "-o", "out.gpkg")
    wells(3).to_file("out.gpkg", layer="other")
    command("graph", "in.gpkg", "-o", "out.gpkg")
    geopandas.read_file("out.gpkg", layer="edges")[:1].to_file("out.gpkg", layer="edges", mode="a")
    assert "wrote or changed" in refusal("graph", "in.gpkg", "-o", "out.gpkg", code=1)


def test_what_a_view_needs_is_not_replaced():
    for layer in ("joined", "unused"):
        wells().to_file("in.gpkg", layer=layer)
    add_view("in.gpkg", "near", "SELECT a.fid, a.geom FROM a JOIN joined USING (n)")
    add_view("in.gpkg", "far", "SELECT * FROM near WHERE ST_MinX(geom) > 0")
    # The view may be in SQLite's log alone.
    other = sqlite3.connect("in.gpkg")
    other.execute("PRAGMA journal_mode = WAL")
    other.execute("SELECT * FROM a").fetchall()
    add_view("in.gpkg", "logged", "SELECT * FROM far")
    run = ["graph", "in.gpkg", "--layer", "logged", "-o", "in.gpkg", "--output-layer"]
    assert "would be lost" in failure(*run, "a", code=2)
    other.close()
    for layer in ("A", "joined", "near", "far"):
        assert "would be lost" in refusal(*run, layer)
    barriers = ["--barriers", "in.gpkg", "--barriers-layer", "far"]
    assert "would be lost" in refusal(*run[:3], "unused", *barriers, *run[4:], "a")
    command(*run, "unused")


@only_unix
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_is_not_reached_by_a_link(link):
    link("in.gpkg", "link.gpkg")
    assert "is the input" in refusal("graph", "in.gpkg", "-o", "link.gpkg", "--output-layer", "a")
    command("graph", "in.gpkg", "--layer", "a", "-o", "link.gpkg", "--output-layer", "b")
    wells().to_file("in.shp")
    link("in.dbf", "link.csv")
    assert "is the input" in refusal("graph", "in.shp", "-o", "link.csv")
    Path("parts").mkdir()
    wells().to_parquet("part.parquet")
    link(Path("part.parquet").resolve(), "parts/0.parquet")
    assert "is the input" in refusal("graph", "parts", "-o", "part.parquet")


@only_unix
def test_no_part_is_added_to_an_input_folder():
    Path("parts/inner").mkdir(parents=True)
    wells().to_parquet("parts/0.parquet")
    os.symlink("parts/inner", "link")
    for output in ("parts/0.parquet", "parts/new.parquet", "link/new.parquet", "link/../new.parquet"):
        assert "a part of the input" in refusal("graph", "parts", "-o", output)
    assert "is the input" in refusal("graph", "parts", "-o", "parts/0.parquet", "--format", "csv")
    for output in ("parts/edges.csv", "parts/../edges.parquet"):
        command("graph", "parts", "-o", output)


def test_an_input_that_only_has_the_name_of_a_geopackage_gets_no_layer():
    wells().to_file("a.gpkg.zip", driver="GPKG", layer="a")
    os.rename("a.gpkg.zip", "packed.gpkg")
    refusal("graph", "packed.gpkg", "--layer", "a", "-o", "packed.gpkg", "--output-layer", "b")


def test_the_shell_does_not_lead_the_output_to_an_input():
    Path("in.csv").write_text("x,y\n0,0\n1,1\n")
    before, program = contents(), os.environ["BETA_SKELETON"]
    with open("in.csv", "ab") as end, open("in.csv", "rb") as start:
        assert subprocess.run([program, "graph", "in.csv"], stdout=end, check=False).returncode == 2
        assert (
            subprocess.run([program, "graph", "-", "-o", "in.csv"], stdin=start, check=False).returncode == 2
        )
    assert contents() == before


@only_unix
@pytest.mark.parametrize(("output", "stray"), [("out.csv", ".beta-skeleton-*"), ("in.gpkg", "*-journal")])
def test_sigterm_while_writing_leaves_all_as_it_was(output, stray):
    # A long field makes the writing last. On a busy machine the signal may still come too late.
    wells().assign(text="a" * 200_000).to_parquet("in.parquet")
    before = contents()
    arguments = ["graph", "in.parquet", "--keep", "text", "-o", output]
    for _ in range(10):
        run = subprocess.Popen([os.environ["BETA_SKELETON"], *arguments])
        while run.poll() is None and not list(Path().glob(stray)):
            time.sleep(0.001)
        run.terminate()
        assert run.wait() in (0, -signal.SIGTERM) and not list(Path().glob(stray))
        if contents() == before:
            break
        Path("out.csv").unlink(missing_ok=True)
        Path("in.gpkg").write_bytes(before[Path("in.gpkg")])
    else:
        pytest.fail("SIGTERM never stopped the writing")
    assert run.returncode == -signal.SIGTERM


@only_unix
def test_sigterm_ends_a_write_to_a_pipe_that_nobody_reads():
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    wells().assign(text="a" * 100_000).to_parquet("in.parquet")
    arguments = ["graph", "in.parquet", "--keep", "text", "-o", "pipe", "--format", "csv"]
    run = subprocess.Popen([os.environ["BETA_SKELETON"], *arguments])
    assert select.select([reader], [], [], 60)[0]
    run.terminate()
    assert run.wait(60) == -signal.SIGTERM
    os.close(reader)
