"""Taking a result away from the page: as a file, as a command, and as an address."""

import csv
import json
import shlex
import shutil
from pathlib import Path

import geopandas
import pytest
import shapely
from conftest import TOWN, command, settle
from marionette_driver import By, Wait, keys
from marionette_driver.marionette import Marionette
from pages import download, number, picture, type_beta
from playwright.sync_api import expect

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def pairs(rows):
    return [(row["source"], row["target"]) for row in rows]


@pytest.fixture(params=[3067, 4326])
def houses(request, tmp_path):
    """The town in Helsinki, with ids and fields that a careless writer would spoil."""
    shapes = geopandas.GeoSeries.from_wkt(Path(TOWN).read_text().splitlines(), crs=3067)
    texts = ["=1+1", 'a "b", c', "-5", None, "</script>"]
    columns = {
        "key": [2**60 + site for site in range(len(shapes))],
        "note": [texts[site % len(texts)] for site in range(len(shapes))],
        "floors": 2.0,
    }
    path = tmp_path / "old town.gpkg"
    geopandas.GeoDataFrame(columns, geometry=shapes).to_crs(request.param).to_file(path)
    return [path, "--id", "key", "--keep", "note,floors"]


def test_the_download_and_the_command_give_the_graph_at_the_present_beta(visit, houses):
    page = visit("spectrum", *houses, "--open", "--max-distance", "30", "--min-beta", "0.8")
    for beta in ("0.8", "2", "7.5"):
        type_beta(page, beta)
        expected, _ = command("graph", *houses, "--open", "--max-distance", "30", "--beta", beta)
        assert pairs(rows_of(download(page, "csv"))) == pairs(expected)
        assert command(*shlex.split(page.inner_text("#command"))[1:])[0] == expected
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.click("#copy")
    expect(page.locator("#taken")).to_have_text("Copied.")
    assert page.evaluate("navigator.clipboard.readText()") == page.inner_text("#command")


@pytest.mark.parametrize("job", ["graph", "spectrum", "nearest", "tessellation", "centreline", "generators"])
def test_a_download_is_the_file_that_the_command_writes(visit, houses, tmp_path, job):
    options = ["--max-distance", "0.5"] if job == "generators" else []
    page = visit(job, *houses, *options)
    command(job, *houses, *options, "-o", tmp_path / "expected.geojson")
    expected = json.loads((tmp_path / "expected.geojson").read_text())
    assert json.loads(download(page, "geojson").read_text()) == expected

    found, (expected, _) = rows_of(download(page, "csv")), command(job, *houses, *options)
    for row, expected_row in zip(found, expected, strict=True):
        assert shapely.from_wkt(row.get("wkt")) == shapely.from_wkt(expected_row.pop("wkt", None))
        assert {name: row[name] for name in expected_row} == expected_row


def test_there_is_no_download_inside_a_bracket(visit):
    rows, _ = command("spectrum", TOWN, "--precision", "0.001")
    brackets = [(float(row["beta_low"]), float(row["beta_high"])) for row in rows]
    low, high = next((low, high) for low, high in brackets if high - low > 1e-6)
    page = visit("spectrum", TOWN, "--precision", "0.001")
    type_beta(page, repr((low + high) / 2))
    page.click("#csv")
    expect(page.locator("#taken")).to_contain_text("undecided")


def test_the_address_keeps_beta_and_the_view_through_back_and_reload(visit):
    page = visit("spectrum", TOWN)
    type_beta(page, "3")
    page.select_option("#colour", "degree")
    page.click("#zoom-in")
    page.wait_for_url("**#beta=3&colour=degree&view=*")
    state = number(page, "edge"), page.input_value("#slider"), page.inner_text("#scale")
    assert state[0] == len(command("graph", TOWN, "--beta", "3")[0])
    page.goto("about:blank")
    for move in (page.go_back, page.reload):
        move()
        settle(page)
        assert (number(page, "edge"), page.input_value("#slider"), page.inner_text("#scale")) == state
        assert (page.input_value("#beta"), page.input_value("#colour")) == ("3", "degree")
    page.goto(page.url.split("#")[0] + "#beta=<b>&view=1_2_x&colour=constructor")
    expect(page.locator("#remark")).to_contain_text("“<b>” is not a number")


def test_the_box_for_beta_reads_what_people_type(visit):
    page = visit("spectrum", TOWN)
    for typed, beta, remark in [
        ("1,7", "1.7", ""),
        ("many", "1.7", "not a number"),
        ("0.5", "1", "--min-beta"),
        ("inf", "1000000", "ends at"),
        ("1,000,000", "1000000", ""),
    ]:
        type_beta(page, typed)
        assert page.input_value("#beta") == beta and remark in page.inner_text("#remark")
        assert page.eval_on_selector("#beta", "(box) => box.scrollWidth <= box.clientWidth")


def test_keys_work_at_once_but_not_in_a_field(visit):
    page = visit("spectrum", TOWN)
    first = picture(page, "site")
    page.keyboard.press("n")
    expect(page.locator("#details")).to_contain_text("Site 0")
    page.keyboard.press("0")
    page.locator("#wanted").press_sequentially("n+")
    assert page.input_value("#wanted") == "n+" and picture(page, "site") == first


def test_a_phone_has_controls_for_fingers_and_no_word_of_keys(visit):
    page = visit("spectrum", TOWN, viewport={"width": 360, "height": 700}, has_touch=True, is_mobile=True)
    page.fill("#wanted", "3")
    page.tap("#find button")
    controls = page.locator("button:visible, input:visible, select:visible").all()
    assert len(controls) > 12 and min(control.bounding_box()["height"] for control in controls) >= 44
    assert "Tap" in page.inner_text("footer") and "Esc" not in page.inner_text("footer")
    area = page.locator("#map").bounding_box()
    assert page.locator("#card").bounding_box()["y"] >= area["y"] + area["height"]


@pytest.mark.skipif(not FIREFOX, reason="there is no Firefox")
def test_firefox_opens_slides_and_downloads(tmp_path):
    command("spectrum", TOWN, "-o", tmp_path / "page.html")
    preferences = {"browser.download.folderList": 2, "browser.download.dir": str(tmp_path)}
    firefox = Marionette(
        bin=FIREFOX, headless=True, prefs=preferences, gecko_log=str(tmp_path / "firefox.log")
    )
    try:
        firefox.start_session()
        firefox.navigate((tmp_path / "page.html").as_uri())
        firefox.find_element(By.ID, "slider").send_keys(keys.Keys.ARROW_RIGHT * 30)
        beta = firefox.find_element(By.ID, "beta").get_property("value")
        expected, _ = command("graph", TOWN, "--beta", beta)
        assert float(beta) > 1 and firefox.find_element(By.ID, "edge-count").text == f"{len(expected):,}"
        firefox.find_element(By.ID, "csv").click()
        path = tmp_path / f"town-edges-beta-{beta}.csv"
        Wait(firefox, timeout=30).until(lambda _: path.exists() and path.stat().st_size > 0)
        assert pairs(rows_of(path)) == pairs(expected)
    finally:
        firefox.cleanup()
