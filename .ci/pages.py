"""What the tests of the page read from it."""

from conftest import settle


def number(page, name):
    return int(page.inner_text(f"#{name}-count").replace(",", ""))


def middle(page):
    """The middle of the map, and the pixels for a unit of `posts`."""
    box = page.locator("#map").bounding_box()
    unit = 0.92 * min(box["width"] / 4, box["height"] / 8)
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, unit


def is_marked(page, right, up):
    """Whether the focus is drawn at a place of `posts`, measured from their middle."""
    settle(page)
    unit = middle(page)[2]
    script = """(canvas, [x, y]) => !canvas.hidden
        && canvas.getContext("2d").getImageData(canvas.width / 2 + x, canvas.height / 2 - y, 1, 1).data[3] > 0"""
    return page.eval_on_selector("#focus-layer", script, [right * unit, up * unit])


def picture(page, layer):
    settle(page)
    return page.eval_on_selector(f"#{layer}-layer", "(canvas) => canvas.toDataURL()")


def card(page, wanted, *keys):
    """The card's text, after a site has been found and some keys have been pressed."""
    page.fill("#wanted", wanted)
    page.keyboard.press("Enter")
    page.focus("#map")
    for key in keys:
        page.keyboard.press(key)
    return page.inner_text("#details")


def type_beta(page, text):
    page.fill("#beta", text)
    page.keyboard.press("Enter")


def download(page, kind):
    """The path of the file that a button gives."""
    with page.expect_download() as started:
        page.click(f"#{kind}")
    return started.value.path()
