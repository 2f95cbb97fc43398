"""Checks of the command that need more than Rust. `BETA_SKELETON` names its path."""

import csv
import io
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from osgeo_utils.samples import validate_gpkg
from playwright.sync_api import sync_playwright

os.environ["BETA_SKELETON"] = os.path.abspath(os.environ["BETA_SKELETON"])

#: Public data and known answers, which are too large for the repository or not ours to publish.
SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="there is no ../shared")

MARKUP = "</script><b>"
TOWN = "fixtures/town.wkt"


def command(*arguments):
    """The rows of the table that a run writes, and its standard error."""
    done = subprocess.run(
        [os.environ["BETA_SKELETON"], *arguments], check=False, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return list(csv.DictReader(io.StringIO(done.stdout))), done.stderr


def failure(*arguments, code=1):
    """The standard error of a run that refuses its input."""
    done = subprocess.run(
        [os.environ["BETA_SKELETON"], *arguments], check=False, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (code, ""), done.stderr
    return done.stderr


def validate(path):
    """Raises unless GDAL's validator accepts a GeoPackage."""
    validate_gpkg.check(str(path), extra_checks=True)


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("there is no Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def visit(browser, tmp_path):
    """Opens the page that a command writes, or else `page.html`. It may raise no error, and ask for nothing but itself."""
    faults, path = [], tmp_path / "page.html"

    def visit(*arguments, **options):
        if arguments:
            command(*arguments, "-o", path)
        page = browser.new_context(offline=True, **options).new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: message.type != "error" or faults.append(message.text))
        page.on(
            "request", lambda request: request.url.startswith(path.as_uri()) or faults.append(request.url)
        )
        page.goto(path.as_uri())
        settle(page)
        return page

    yield visit
    assert faults == []


@pytest.fixture
def posts(tmp_path):
    """Two posts 4 apart, whose edge runs through the middle of the map, and one above and below them."""
    path = tmp_path / "<i>posts.csv"
    path.write_text(f"name,x,y\n{MARKUP},0,0\n{{{{data}}}}<!--,4,0\nnorth,2,4\nsouth,2,-4\n")
    return path


def settle(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
