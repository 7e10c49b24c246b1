"""report.html in headless Chromium. Screenshots go to out/screenshots."""

import contextlib
import csv
import math
import random
import shutil
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect, sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
INKED = """canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data
    .filter((value, n) => n % 4 === 3 && value > 0).length"""
COLOURED = """(canvas, colour) => canvas.getContext('2d')
    .getImageData(0, 0, canvas.width, canvas.height).data
    .filter((_, n, all) => n % 4 === 0 && colour.every((c, k) => Math.abs(all[n + k] - c) < 8))
    .length"""


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@contextlib.contextmanager
def opened(browser, run):
    """The page. It must raise no error, open no dialog and ask for nothing but itself."""
    page = browser.new_page(viewport={"width": 1280, "height": 900}, offline=True)
    url = (run / "report.html").as_uri()
    faults = []
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url == url or faults.append(request.url))
    page.goto(url)
    yield page
    page.close()
    assert faults == []


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("quickstart", ["Inferred", "True", "Weighted triangles", "false discovery rate of 5%"]),
        ("sweep", ["Sweep", "l1_error", "Means over seeds"]),
        ("grid", ["Line failures", "suspect lines in red"]),
        ("city", ["Map of the", "Error in degrees of a guess", "but not the 30625 single weights"]),
        ("large", ["mean of 10", "not a probability statement"]),
    ],
)
def test_every_chart_is_drawn_offline(browser, runs, root, name, words):
    assert (runs(name) / "report.html").stat().st_size < 10_000_000
    with opened(browser, runs(name)) as page:
        page.screenshot(path=root / f"out/screenshots/{name}.png", full_page=True)
        for word in words:
            expect(page.locator("main")).to_contain_text(word)
        chooser = page.locator("main > label select")
        for index in range(chooser.locator("option").count()):
            chooser.select_option(index=index)
            inked = [canvas.evaluate(INKED) for canvas in page.locator(".chart canvas").all()]
            assert len(inked) >= 7
            assert min(inked) > 500


def test_the_map_draws_the_lines_of_the_grid_and_its_suspects_in_red(browser, runs):
    with opened(browser, runs("grid")) as page:
        canvas = page.locator(".chart canvas").first
        assert canvas.evaluate(COLOURED, [0xE0, 0x1B, 0x1B]) > 100
        assert canvas.evaluate(COLOURED, [0x87, 0x93, 0xA1]) > 4000


def test_the_search_narrows_the_edge_table(browser, runs):
    with opened(browser, runs("quickstart")) as page:
        before = page.locator("#edges tbody tr").count()
        page.fill("#edge-search", "n17")
        rows = page.locator("#edges tbody tr").all_inner_texts()
        assert 0 < len(rows) < before
        assert all("n17" in row for row in rows)


def test_names_stay_text(browser, edgewise, tmp_path):
    names = ["</script><script>alert(1)</script>", "<img src=x onerror=alert(2)>", "{{data}}"]
    with (tmp_path / "series.csv").open("w", newline="") as file:
        rows = ([t / 10, math.sin(t / 9), t / 7, math.cos(t / 5)] for t in range(40))
        csv.writer(file).writerows([["time", *names], *rows])
    edgewise("infer", tmp_path / "series.csv", "--method", "ols", "--out", tmp_path / "run")
    with opened(browser, tmp_path / "run") as page:
        for chart in page.locator(".chart").all():
            chart.hover()
        assert set(names) <= set(page.locator("#edges td").all_inner_texts())
        assert page.locator("img").count() == 0


def test_a_run_without_equations_opens_with_its_verdict_and_draws_its_effects(
    browser, edgewise, root, tmp_path
):
    rng, rows = random.Random(0), [[0, 0, 0, 0]]
    for t in range(1, 400):
        cause = rows[-1][1]
        rows.append([t, rng.gauss(0, 1), rng.gauss(2 * math.tanh(cause), 1), rng.gauss(0, 1)])
    with (tmp_path / "series.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["time", "<b>cause", "effect", "other"], *rows])
    edgewise("infer", tmp_path / "series.csv", "--model", "auto", "--out", tmp_path / "run")
    with opened(browser, tmp_path / "run") as page:
        page.screenshot(path=root / "out/screenshots/auto.png", full_page=True)
        expect(page.locator(".verdict")).to_contain_text("Trusted")
        expect(page.locator("main")).to_contain_text("Effect of <b>cause on effect")
        assert min(canvas.evaluate(INKED) for canvas in page.locator(".chart canvas").all()) > 500


def click_on(page, kind):
    """The first node of the picture, or the middle of its first edge."""
    x, y = page.locator("#overview .chart").evaluate(
        """(box, kind) => {
        const chart = echarts.getInstanceByDom(box), {data, links} = chart.getOption().series[0];
        const ends = [links[0].source, links[0][kind === 'edge' ? 'target' : 'source']]
            .map(id => data.find(node => node.id === id));
        const middle = ['x', 'y'].map(k => (ends[0][k] + ends[1][k]) / 2);
        return chart.convertToPixel({seriesIndex: 0}, middle);
        }""",
        kind,
    )
    page.locator("#overview .chart").click(position={"x": x, "y": y})


def test_the_first_screen_answers_three_questions_and_responds(browser, runs, root):
    with opened(browser, runs("quickstart")) as page:
        page.screenshot(path=root / "out/screenshots/first.png")
        for question in ("What is the network?", "How far can I", "What should I do next?"):
            expect(page.get_by_text(question)).to_be_in_viewport()
        expect(page.locator("main")).not_to_contain_text("l1_error")
        before = int(page.locator("output").inner_text().split()[0])
        page.locator("#threshold").fill("1")
        assert 0 < int(page.locator("output").inner_text().split()[0]) < before
        click_on(page, "edge")
        expect(page.locator("#selection")).to_contain_text("Posterior of")
        click_on(page, "node")
        expect(page.locator("#selection")).to_contain_text("Recording of")


def test_a_node_shows_its_faults_and_a_figure_is_saved_as_svg(browser, edgewise, root, tmp_path):
    rng, rows = random.Random(0), [[0, 0, 0]]
    for t in range(1, 300):
        _, a, b = rows[-1]
        rows.append([t, rng.gauss(0.9 * a, 1), rng.gauss(0.8 * b - 0.5 * a, 1)])
    rows[100][1], rows[150][1], rows[151][1] = -999, "", ""
    with (tmp_path / "series.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["time", "<a&", "b"], *rows])
    edgewise("infer", tmp_path / "series.csv", "--model", "auto", "--out", tmp_path / "run")
    with opened(browser, tmp_path / "run") as page:
        assert page.locator("#overview canvas").evaluate(COLOURED, [0xD5, 0x5E, 0x00]) > 100
        page.locator("#nodes select").select_option(label="<a&")
        expect(page.locator("#selection")).to_contain_text("outliers: 1. Missing: 2.")
        page.screenshot(path=root / "out/screenshots/node.png", full_page=True)
        texts = []
        for button in page.get_by_role("button", name="SVG").all():
            with page.expect_download() as download:
                button.click()
            texts.append(set(ElementTree.parse(download.value.path()).getroot().itertext()))
        assert {"<a&", "b"} <= texts[0]
        assert {"fitted path", "outliers", "gaps"} <= texts[1]


def test_the_map_marks_the_measured_buses(browser, runs, root):
    with opened(browser, runs("sensors")) as page:
        page.screenshot(path=root / "out/screenshots/sensors.png")
        expect(page.locator("#overview")).to_contain_text("126 measured buses")
        canvas = page.locator(".chart canvas").first
        assert canvas.evaluate(COLOURED, [0x00, 0x72, 0xB2]) > 1000
        assert canvas.evaluate(COLOURED, [0xE0, 0x1B, 0x1B]) > 30


def test_likely_links_lead_an_untrusted_run_and_keys_get_a_summary(
    browser, edgewise, root, tmp_path
):
    draw = random.Random(0).gauss
    with (tmp_path / "shops.csv").open("w", newline="") as file:
        rows = [["time", "a", "b", "c", "d", "shop"]]
        for shop in ["x", "y", "<script>alert(1)</script>"]:
            shared = [draw(0, 1) for _ in range(600)]
            rows += [
                [t, s, s + draw(0, 0.7), draw(0, 1), draw(0, 1), shop] for t, s in enumerate(shared)
            ]
        csv.writer(file).writerows([*rows, [0, 1, 2, 3, 4, "<i>short"]])
    command = ["infer", tmp_path / "shops.csv", "--model", "auto", "--out"]
    edgewise(*command, tmp_path / "one", "--series-column", "shop")
    with opened(browser, tmp_path / "one") as page:
        page.screenshot(path=root / "out/screenshots/likely.png")
        expect(page.locator("#overview")).to_contain_text("Its direction is not known")
        expect(page.locator("#overview output")).to_have_text("1 edge with confidence \u2265 0.8")
    edgewise(*command, tmp_path / "keys", "--by", "shop")
    with opened(browser, tmp_path / "keys") as page:
        page.screenshot(path=root / "out/screenshots/keys.png")
        expect(page.locator("#failures")).to_contain_text("shop=<i>short")
        expect(page.locator("#unlike")).to_contain_text("<script>alert(1)</script>")
        page.fill("#edge-search", "a b")
        expect(page.locator("#edges tbody tr")).to_have_count(2)


def test_a_study_shows_its_differences_and_its_forecast(browser, edgewise, root, tmp_path):
    rng, rows = random.Random(0), [["who", "group", "time", "cause", "effect", "other"]]
    for who in range(12):
        cause, group, weight = 0, *[("<i>x", 0.9), ("y", 0.3)][who % 2]
        for t in range(80):
            effect, cause = rng.gauss(weight * cause, 1), rng.gauss(0, 1)
            rows.append([who, group, t, cause, effect, rng.gauss(0, 1)])
    with (tmp_path / "series.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    flags = ["--model", "auto", "--subject", "who", "--compare", "group"]
    edgewise("infer", tmp_path / "series.csv", *flags, "--out", tmp_path / "run")
    with opened(browser, tmp_path / "run") as page:
        page.screenshot(path=root / "out/screenshots/study.png", full_page=True)
        expect(page.locator("#differences tbody tr").first).to_contain_text("yes")
        for words in ("less <i>x", "Each subject's weight of cause to effect", "Forecast"):
            expect(page.locator("main")).to_contain_text(words)
