"""Opening report.html in headless Chromium, and looking at what it draws and saves."""

import contextlib
import io
from xml.etree import ElementTree

import numpy as np
from PIL import Image
from playwright.sync_api import expect
from scipy.ndimage import gaussian_filter

SCREEN = {"width": 1280, "height": 900}
PHONE = {"width": 390, "height": 750}
POINT = """(path, share) => {
    const point = path.getPointAtLength(share * path.getTotalLength());
    return {x: point.x, y: point.y};
}"""


@contextlib.contextmanager
def opened(browser, run, viewport=SCREEN):
    """The page. It must raise no error, open no dialog and ask for nothing but itself."""
    page = browser.new_page(viewport=viewport, offline=True)
    url = (run / "report.html").as_uri()
    faults = []
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url == url or faults.append(request.url))
    page.goto(url)
    yield page
    page.close()
    assert faults == []


def unfold(page):
    for closed in page.locator("details:not([open]) > summary").element_handles():
        closed.click()
    expect(page.locator("details > div:empty")).to_have_count(0)


def choose(page, label, option):
    page.get_by_label(label, exact=True).select_option(label=option)


def show_all(page):
    choose(page, "Show", "all")
    page.locator("#threshold").fill("0")


def ends(page, which=""):
    """The source and the target of each edge in the picture."""
    found = page.locator(f"#network .edge{which}").evaluate_all(
        "edges => edges.map(edge => [edge.dataset.from, edge.dataset.to])"
    )
    return [tuple(pair) for pair in found]


def column(page, title, table="#edges"):
    place = page.locator(f"{table} th").all_text_contents().index(title) + 1
    return page.locator(f"{table} td:nth-child({place})").all_text_contents()


def click_edge(page, edge, share):
    page.locator("#network").click(position=edge.locator(".line").evaluate(POINT, share))


def _ink(element):
    pixels = np.asarray(Image.open(io.BytesIO(element)).convert("L"), float)
    return gaussian_filter(255 - pixels, 2)


def saved(browser, page):
    """Downloads every figure. Each must render as it is on screen, with its title and legend.

    Returns the text of each file, by its name.
    """
    files = {}
    viewer = browser.new_page(viewport={"width": 1400, "height": 1000}, offline=True)
    for figure in page.locator("figure").all():
        title = figure.locator("h3").text_content()
        with page.expect_download() as download:
            figure.get_by_role("button", name="Download SVG").click()
        name = download.value.suggested_filename
        path = download.value.path().rename(download.value.path().with_suffix(".svg"))
        root = ElementTree.parse(path).getroot()
        assert name not in files
        files[name] = "".join(root.itertext())
        for words in (title, *figure.locator(".legend li").all_text_contents()):
            assert words in files[name], name
        viewer.goto(path.as_uri())
        drawing = root.find("*[@id='drawing']")
        box = {key: float(drawing.get(key)) for key in ("x", "y", "width", "height")}
        shown = _ink(figure.get_by_role("img", name=title).screenshot())
        stored = _ink(viewer.screenshot(clip=box))
        rows, columns = np.minimum(shown.shape, stored.shape)
        pair = [ink[:rows, :columns].ravel() for ink in (shown, stored)]
        assert pair[0].sum() > 50_000, name
        assert np.corrcoef(*pair)[0, 1] > 0.9, name
        assert 0.85 < pair[1].sum() / pair[0].sum() < 1.15, name
    viewer.close()
    return files
