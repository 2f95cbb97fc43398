"""What the page says: its caption, its card and its legend, in Chromium."""

import html
import random
import re
from pathlib import Path

import beta_skeleton
import geopandas
import pyproj
import pytest
import shapely
from conftest import MARKUP, TOWN, command
from pages import card, is_marked, middle, number, picture, type_beta
from playwright.sync_api import expect

FRACTURES = "fixtures/fractures.wkt"
MOVING = ["moving", "fixtures/walkers.csv", "--id", "person", "--time", "second"]


@pytest.fixture
def plots(tmp_path):
    """Nine squares of side 10 with shared walls, each with a use and a height."""
    path = tmp_path / "plots.csv"
    rows = [
        f'Plot {x}{y},{[MARKUP, "shop"][x == 1]},{3 * x + y},"{shapely.box(10 * x, 10 * y, 10 * x + 10, 10 * y + 10)}"'
        for x in range(3)
        for y in range(3)
    ]
    path.write_text("\n".join(["name,use,height,wkt", *rows]))
    return path


def keys(page, legend="legend"):
    """Each key's label, with the looks of its samples."""
    script = "(keys) => keys.map((key) => [key.textContent, [...key.children].map((look) => look.className)])"
    return dict(page.eval_on_selector_all(f"#{legend} > span", script))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (
            ["graph", TOWN, "--max-distance", "10"],
            ["Gabriel graph, only gaps up to 10", "sites from town", "larger β"],
        ),
        (
            ["graph", TOWN, "--to", FRACTURES],
            ["between two layers", "targets from fractures", "A site and a target"],
        ),
        (["graph", TOWN, "--barriers", FRACTURES], ["with barriers", "barriers from fractures"]),
        (["graph", TOWN, "--mst"], ["Minimum spanning tree"]),
        (["graph", TOWN, "--mst", "--max-distance", "1"], ["Minimum spanning forest"]),
        (["graph", TOWN, "--split", "--lines", "centres"], ["split into segments", "between centres"]),
        (["spectrum", TOWN, "--open", "--shape", "circle"], ["Spectrum of open circles from β = 1"]),
        (["contiguity", TOWN, "--rook", "--tolerance", "0.5"], ["Rook contiguity, with a tolerance of 0.5"]),
        (["nearest", TOWN, "-k", "2", "--ties", "all"], ["The 2 nearest neighbours, with all ties"]),
        (["within", TOWN, "--distance", "7", "--connect"], ["Within 7, with bridges"]),
        (["delaunay", TOWN, "--ties", "fair"], ["Delaunay triangulation, fair ties"]),
        (["voronoi", TOWN, "--order", "2", "--tolerance", "0.25"], ["of order 2", "tolerance of 0.25"]),
        (["tessellation", TOWN, "--buffer", "9", "--enclosures"], ["a buffer of 9", "free land"]),
        (["centreline", TOWN, "--main", "--transects", "4"], ["Main centrelines, as transects every 4"]),
        (
            ["generators", "fixtures/crossing.wkt", "--rng"],
            ["Relative neighbourhood graph, one generator a site"],
        ),
        ([*MOVING, "--max-gap", "3"], ["through time", "more than 3 apart", "tracks from walkers"]),
    ],
)
def test_the_page_and_the_picture_name_every_option(visit, tmp_path, arguments, words):
    page = visit(*arguments)
    caption = " ".join(page.inner_text(part) for part in ("#subtitle", "#inputs", "#explanation"))
    assert [phrase for phrase in words if phrase not in caption] == []
    command(*arguments, "-o", tmp_path / "picture.svg")
    lines = re.findall(r">([^<]*)</text>", (tmp_path / "picture.svg").read_text())
    assert caption in html.unescape(" ".join(lines))


def test_python_writes_the_same_caption_and_a_call_that_runs(visit, tmp_path):
    shapes = shapely.from_wkt([*Path(TOWN).read_text().splitlines(), "POINT EMPTY"])
    sites = geopandas.GeoDataFrame({"size": shapely.area(shapes)}, geometry=shapes)
    with pytest.warns(UserWarning, match="geometry"):
        beta_skeleton.spectrum(sites, max_distance=10, open=True, keep=["size"]).to_file(
            tmp_path / "page.html"
        )
    page = visit()
    assert "only gaps up to 10" in page.inner_text("#subtitle") and "geometry" in page.inner_text(".warning")
    page.select_option("#colour", label="size")
    assert len(keys(page, "colour-legend")) > 1
    type_beta(page, "3")
    with pytest.warns(UserWarning, match="geometry"):
        graph = eval(page.inner_text("#command"), {"beta_skeleton": beta_skeleton, "sites": sites})
    assert (graph.beta, len(graph)) == (3, number(page, "edge"))


def test_a_page_from_python_has_the_notes_of_its_run(visit, tmp_path):
    beta_skeleton.nearest([[0, 0], [1, 0], [-1, 0]]).to_file(tmp_path / "page.html")
    assert "tie" in visit().inner_text("#notes")


@pytest.mark.parametrize("crs", [3857, 4326])
def test_distances_are_given_on_the_ground_with_the_warning(visit, tmp_path, crs):
    places = [(10, 60), (10.01, 60), (-140, 20), (120, -30)] if crs == 4326 else [(10, 60), (10.01, 60)]
    path = tmp_path / "places.gpkg"
    geopandas.GeoDataFrame(geometry=shapely.points(places), crs=4326).to_crs(crs).to_file(path)
    page = visit("nearest", path)
    warning = command("nearest", path)[1].splitlines()
    assert any(line.endswith(page.inner_text(".warning").removeprefix("Warning: ")) for line in warning)
    assert str(tmp_path) not in page.inner_text("#caption")
    shown = float(re.search(r"about ([\d.]+) m on the ground", card(page, "0", "e"))[1])
    metres = pyproj.Geod(ellps="WGS84").inv(*places[0], *places[1])[2]
    assert shown == pytest.approx(metres, rel=0.01)


def test_the_card_names_and_marks_what_ends_an_edge(visit, posts):
    page = visit("spectrum", posts, "--id", "name")
    x, y, _ = middle(page)
    page.mouse.click(x + 20, y + 2)
    text = page.inner_text("#details")
    assert "meets site north, site south" in text and "the gap between the two" in text
    assert is_marked(page, 0.05, 4.03) and is_marked(page, 0.05, -4.03)


@pytest.mark.parametrize("shape", ["lune", "circle"])
def test_among_points_the_named_site_alone_ends_the_edge_at_that_beta(visit, tmp_path, shape):
    generator = random.Random(7)
    points = [(generator.random(), generator.random()) for _ in range(30)]
    (tmp_path / "in.wkt").write_text("\n".join(f"POINT ({x} {y})" for x, y in points))
    page = visit("spectrum", tmp_path / "in.wkt", "--shape", shape, "--min-beta", "0.7")
    for site in range(8):
        text = card(page, str(site), "e", "e")
        if "outlasts" in text:
            continue
        ends = list(map(int, re.search(r"from (\d+) to (\d+)", text).groups()))
        (blocker,) = map(int, re.findall(r"site (\d+)", text))
        three = beta_skeleton.spectrum([points[end] for end in (*ends, blocker)], shape=shape, min_beta=0.7)
        assert three.beta_low[0] == pytest.approx(float(re.search(r"β [≈=] ([\d.]+\d)", text)[1]), rel=1e-3)


def test_every_edge_of_the_town_that_ends_has_a_named_blocker(visit):
    page = visit("spectrum", TOWN)
    texts = [card(page, str(site), *"e" * turn) for site in range(0, 24, 3) for turn in (1, 2, 3)]
    ending = [text for text in texts if "vanishes" in text]
    assert len(ending) > 5 and all("meets site" in text for text in ending)


def test_the_card_is_beside_the_map_and_can_be_selected_scrolled_and_closed(visit, plots):
    page = visit(
        "spectrum", plots, "--id", "name", "--keep", "use,height", viewport={"width": 900, "height": 300}
    )
    assert "a contact lasts for every β" in card(page, "plot 11", "e")
    box, area = page.locator("#card").bounding_box(), page.locator("#map").bounding_box()
    assert box["x"] + box["width"] <= area["x"]
    page.dblclick("#details p", position={"x": 8, "y": 8})
    assert page.evaluate("getSelection().toString()").strip() == "Edge"
    page.mouse.wheel(0, 200)
    page.wait_for_function("() => document.querySelector('#card').scrollTop > 0")
    page.click("#close")
    expect(page.locator("#card")).to_be_hidden()


def test_a_click_in_the_middle_of_a_polygon_takes_the_polygon(visit, plots):
    page = visit("contiguity", plots, "--id", "name")
    x, y, _ = middle(page)
    side = 0.92 * page.locator("#map").bounding_box()["height"] / 3
    for column in range(3):
        for row in range(3):
            page.mouse.click(x + (column - 1) * side, y - (row - 1) * side)
            assert page.inner_text("#details p") == f"Site Plot {column}{row}"
    page.mouse.click(x + side / 2 + 1, y)
    assert "Edge from Plot 11 to Plot 21" in page.inner_text("#details")


def test_cells_lines_and_generators_have_their_columns_on_the_card(visit, plots):
    for job, title, column in [
        (["tessellation", "--enclosures"], "Cell of site Plot 11", "enclosure"),
        (["centreline", "--min-branch", "0"], "Line of site Plot 11", "width_max"),
        (["generators"], "Generator of site Plot 11", "x"),
    ]:
        page = visit(job[0], plots, "--id", "name", "--keep", "use", *job[1:])
        card(page, "Plot 11", *["e"] * (9 if job[0] == "generators" else 1))
        assert page.inner_text("#details p") == title
        assert {column, "use"} <= set(page.locator("#details dt").all_inner_texts())


def test_an_explanation_has_a_page(visit, posts):
    page = visit("explain", posts, "north", "south", "--id", "name")
    assert "are not joined" in page.inner_text("#notes") and page.is_hidden("#map")
    page.wait_for_function("() => document.querySelector('#picture').naturalWidth > 0")
    assert page.locator("b, i").count() == 0


def test_sites_are_coloured_by_degree_component_or_field(visit, plots, posts):
    page = visit("contiguity", plots, "--keep", "use,height")
    pictures = {picture(page, "site")}
    for label, classes in [
        ("Number of neighbours", ["3", "5", "8"]),
        ("Component", ["9 sites"]),
        ("use", [MARKUP, "shop"]),
        ("height", ["0", "1", "2", "3 to 4", "5", "6", "7 to 8"]),
    ]:
        page.select_option("#colour", label=label)
        assert list(keys(page, "colour-legend")) == classes
        pictures.add(picture(page, "site"))
    assert len(pictures) == 5 and page.locator("b").count() == 0

    page = visit("spectrum", posts)
    page.select_option("#colour", "degree")
    type_beta(page, "2.6")
    rows, _ = command("graph", posts, "--beta", "2.6")
    ends = [row[end] for row in rows for end in ("source", "target")]
    assert list(keys(page, "colour-legend")) == sorted({str(ends.count(site)) for site in "0123"})


def test_the_legend_has_just_what_is_drawn(visit, plots, posts):
    assert keys(visit("contiguity", plots)) == {"site": ["area"], "edge where sites touch": ["line"]}
    page = visit("spectrum", posts)
    assert keys(page) == {"site": ["dot"], "edge": ["line"]}
    assert {"↑ number", "β →"} <= set(page.locator("#axes text").all_text_contents())
    assert keys(visit("contiguity", FRACTURES))["edge where sites touch"] == ["dot"]


def test_find_forgives_and_knows_both_layers(visit, plots):
    page = visit("graph", plots, "--id", "name")
    assert card(page, "  pLOT   21 ").startswith("Site Plot 21")
    card(page, "nowhere")
    expect(page.locator("#found")).to_have_text("No site has the id nowhere")
    page.fill("#wanted", "nowher")
    expect(page.locator("#found")).to_be_empty()

    page = visit("nearest", TOWN, "--to", FRACTURES)
    assert card(page, "2").startswith("Site 2")
    page.click("#find button")
    assert page.inner_text("#details p") == "Target 2" and page.inner_text("#found").startswith("2 of 2")
    assert card(page, "target:3").startswith("Target 3")


def test_an_empty_input_says_so(visit, tmp_path):
    (tmp_path / "in.wkt").write_text("")
    for job in ("graph", "voronoi", "tessellation", "centreline", "generators"):
        expect(visit(job, tmp_path / "in.wkt").locator("#empty")).to_be_visible()
    expect(visit("graph", TOWN).locator("#empty")).to_be_hidden()
