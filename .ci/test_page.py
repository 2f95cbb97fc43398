"""The page's map, slider and player, in Chromium."""

import os

import pytest
from conftest import MARKUP, TOWN, command, settle
from pages import card, is_marked, middle, number, picture
from playwright.sync_api import expect


@pytest.mark.parametrize("source", [TOWN, "fixtures/lattice.wkt"])
@pytest.mark.parametrize("shape", ["lune", "circle"])
def test_the_slider_gives_the_commands_counts(visit, source, shape):
    page = visit("spectrum", source, "--min-beta", "0.6", "--shape", shape)
    box, betas, first = page.locator("#slider").bounding_box(), [], picture(page, "edge")

    def check():
        betas.append(float(page.input_value("#beta")))
        rows, summary = command("graph", source, "--beta", str(betas[-1]), "--shape", shape)
        assert number(page, "edge") == len(rows)
        assert f" {number(page, 'component')} component" in summary

    page.mouse.move(box["x"] + 8, box["y"] + box["height"] / 2)
    page.mouse.down()
    for share in (0.03, 0.1, 0.3, 0.5, 0.8):
        page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2, steps=3)
        check()
    page.mouse.up()
    page.keyboard.press("ArrowRight")
    check()
    assert betas == sorted(set(betas)) and picture(page, "edge") != first
    for mark in ("Gabriel", "β = 2"):
        page.get_by_role("button", name=mark).click()
        check()
    assert betas[-2:] == [1, 2]


def test_pointing_at_an_edge_draws_its_neighbourhood(visit, posts):
    page = visit("spectrum", posts, "--id", "name")
    x, y, _ = middle(page)
    assert not is_marked(page, 0.3, 1.8)
    page.mouse.move(x + 20, y + 2)
    expect(page.locator("#details")).to_contain_text(f"Edge from {MARKUP} to {{{{data}}}}<!--")
    expect(page.locator("#details")).to_contain_text("β ≈ 2.5")
    assert is_marked(page, 0.3, 1.8) and not is_marked(page, 0.3, 2.3)

    # At β = 2 the lune reaches up to 2√3, and by 2.5 the edge is gone.
    page.mouse.click(x + 20, y + 2)
    page.get_by_role("button", name="β = 2").click()
    assert is_marked(page, 0.05, 3.3) and not is_marked(page, 0.05, 3.6)
    page.fill("#beta", "2.5")
    page.keyboard.press("Enter")
    assert not is_marked(page, 0.05, 1) and page.inner_text("#details") == ""


def test_ids_and_names_are_text(visit, posts):
    page = visit("graph", posts, "--id", "name")
    x, y, unit = middle(page)
    page.mouse.move(x - 2 * unit, y)
    assert page.locator("#details p").all_inner_texts() == [
        f"Site {MARKUP}",
        "3 neighbours: {{data}}<!--, north, south",
    ]
    assert page.inner_text("h1") == "<i>posts" and page.locator("b, i").count() == 0
    assert number(page, "edge") == 5 and page.is_hidden("#slider")


def test_dragging_and_the_wheel_move_the_map(visit, posts):
    page = visit("graph", posts, "--id", "name")
    x, y, unit = middle(page)
    page.mouse.move(x, y + unit)
    page.mouse.down()
    page.mouse.move(x + 50, y + 5 * unit / 2, steps=4)
    page.mouse.up()
    page.mouse.move(x + 50, y + 1.5 * unit)
    page.mouse.wheel(0, 346.6)
    settle(page)
    page.mouse.move(x + 50, y - 0.5 * unit)
    expect(page.locator("#details")).to_contain_text("Site north")


def test_the_keyboard_reaches_everything(visit, posts):
    page = visit("spectrum", posts, "--id", "name")
    first = picture(page, "site")
    page.keyboard.press("Tab")
    for key in ("ArrowLeft", "+"):
        page.keyboard.press(key)
        page.wait_for_timeout(300)
        assert picture(page, "site") != first
        page.keyboard.press("0")
    for key, words in (("n", f"Site {MARKUP}"), ("e", "Edge from"), ("p", "Site south")):
        page.keyboard.press(key)
        expect(page.locator("#details")).to_contain_text(words)
    page.keyboard.press("Escape")
    expect(page.locator("#details")).to_be_empty()
    page.fill("#wanted", "north")
    page.keyboard.press("Enter")
    expect(page.locator("#details")).to_contain_text("Site north")


def test_a_narrow_dark_screen_shows_the_map_and_the_slider(visit, posts):
    phone = {"viewport": {"width": 340, "height": 640}, "has_touch": True, "color_scheme": "dark"}
    page = visit("spectrum", posts, "--id", "name", **phone)
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    expect(page.locator("#slider")).to_be_in_viewport(ratio=1)
    assert page.evaluate("parseInt(getComputedStyle(document.body).backgroundColor.slice(4))") < 50
    x, y, _ = middle(page)
    page.touchscreen.tap(x, y)
    expect(page.locator("#details")).to_contain_text("Edge from")


@pytest.mark.parametrize(
    "text", ["", "POINT EMPTY", "POINT (1 1)\nPOINT (1 1)", "POINT (0 0)\nPOINT (1e-320 0)"]
)
@pytest.mark.parametrize("task", ["spectrum", "delaunay"])
def test_tiny_inputs_make_a_page(visit, tmp_path, task, text):
    (tmp_path / "in.wkt").write_text(text)
    page = visit(task, tmp_path / "in.wkt")
    page.focus("#map")
    for key in "nep+0":
        page.keyboard.press(key)
    assert number(page, "edge") == len(command(task, tmp_path / "in.wkt")[0])


def test_the_page_plays_moving_points(visit, tmp_path):
    """Two stand 4 apart. A third passes between them, and is in their disc from the time 3 to 7."""
    path = tmp_path / "pass.csv"
    path.write_text(f"id,t,x,y\n{MARKUP},0,0,0\n{MARKUP},10,0,0\nB,0,4,0\nB,10,4,0\nC,1,2,-4\nC,9,2,4\n")
    page = visit("moving", path, "--id", "id", "--time", "t")
    for time, edges in [(0, 1), (2, 3), (5, 2), (8, 3), (10, 1)]:
        page.locator("#time-slider").fill(str(200 * time))
        assert (page.inner_text("#time"), number(page, "edge"), number(page, "component")) == (
            str(time),
            edges,
            1,
        )

    page.mouse.click(*middle(page)[:2])
    expect(page.locator("#details")).to_contain_text(f"Edge from {MARKUP} to B")
    expect(page.locator("#details")).to_contain_text("Neighbours from 7 to 10")
    page.click("#play")
    expect(page.locator("#details")).to_be_empty()
    page.wait_for_function("() => document.querySelector('#time-slider').valueAsNumber > 5")
    page.click("#play")
    paused_at = page.inner_text("#time")
    settle(page)
    assert 0 < float(paused_at) < 10
    assert page.inner_text("#time") == paused_at


def test_the_page_of_the_readme(visit):
    page = visit("spectrum", "fixtures/riverside/houses.geojson", viewport={"width": 1280, "height": 860})
    text = card(page, "150", "e", "e", "0")
    assert "Edge from" in text and "meets site" in text
    if "DRAW_FIGURES" in os.environ:
        settle(page)
        page.evaluate("document.activeElement.blur(); document.querySelector('#panel').scrollTop = 0")
        page.screenshot(path="docs/page.png")
