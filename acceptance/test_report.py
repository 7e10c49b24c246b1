"""report.html in headless Chromium. Screenshots go to out/screenshots."""

import io
import re
import shutil

import cairosvg
import numpy as np
import pandas as pd
import pytest
from browsing import PHONE, choose, click_edge, column, ends, opened, saved, show_all, unfold
from PIL import Image
from playwright.sync_api import expect, sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.fixture(scope="module")
def infer(edgewise, tmp_path_factory):
    def run(table, *flags):
        folder = tmp_path_factory.mktemp("report")
        table.to_csv(folder / "study.csv", index=False)
        edgewise("infer", folder / "study.csv", "--model", "auto", *flags, "--out", folder / "run")
        return folder / "run"

    return run


@pytest.fixture(scope="module")
def auto(infer, tmp_path_factory):
    """Eight edges, of which the truth lacks one and one is a U. It has a ninth that is absent."""
    random = np.random.default_rng(0)
    x = random.normal(size=(700, 11))
    dose = random.integers(2, size=700)
    for t in range(1, 700):
        x[t, 1:7] += np.array([1, -1, 1, 1, -1, 1]) * 0.8 * np.tanh(x[t - 1, :6])
        x[t, 8] += 0.7 * x[t - 1, 7] ** 2
        x[t, 9] += dose[t - 1]
    x[100, 0], x[150:152, 0] = 60, np.nan
    table = pd.DataFrame(x, columns=[f"n{i + 1}" for i in range(11)]).assign(dose=dose)
    truth = tmp_path_factory.mktemp("truth") / "truth.csv"
    edges = [(f"n{i}", f"n{i + 1}") for i in (1, 2, 3, 4, 5, 8, 10)] + [("dose", "n10")]
    pd.DataFrame(edges, columns=["source", "target"]).to_csv(truth, index=False)
    return infer(table, "--dt", "1", "--inputs", "dose", "--truth", truth)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("quickstart", ["Simulated data, under the model kuramoto", "True weights", "0 false"]),
        ("sweep", ["Sweep", "against noise of the dynamics", "Means over seeds"]),
        ("grid", ["probability of failure", "a suspect line"]),
        ("sensors", ["126 measured buses", "a measured bus"]),
        ("city", ["Map of the", "Error in degrees of a guess", "but not the 30625 single weights"]),
        ("large", ["mean of 10", "not a probability statement", "300 of the 1000 nodes"]),
    ],
)
def test_every_figure_is_saved_as_it_is_shown(browser, runs, root, name, words):
    assert (runs(name) / "report.html").stat().st_size < 10_000_000
    with opened(browser, runs(name)) as page:
        unfold(page)
        page.locator("#edges tbody tr").first.click()
        page.screenshot(path=root / f"out/screenshots/{name}.png", full_page=True)
        assert ends(page)
        assert len(saved(browser, page)) >= 5
        for word in words:
            expect(page.locator("main")).to_contain_text(word)
        methods = page.get_by_label("Method")
        for index in range(methods.locator("option").count()):
            methods.select_option(index=index)
            expect(page.locator("#selection h2")).not_to_contain_text("Nothing")


def test_the_picture_and_the_table_hold_what_was_found(browser, auto):
    edges = pd.read_csv(auto / "edges.csv").query("found")
    least = min(0.999, np.floor(1000 * edges.prob_edge.min()) / 1000)
    with opened(browser, auto) as page:
        for words in ("study.csv, under the model auto", "How far can I", "What should I do next?"):
            expect(page.get_by_text(words).first).to_be_in_viewport()
        assert sorted(ends(page)) == sorted(zip(edges.source, edges.target, strict=True))
        assert set(column(page, "found")) == {"yes"}
        expect(page.locator("#overview")).to_contain_text(f"at least {least}.")
        expect(page.locator("#overview")).to_contain_text("7 hits and 1 false, with 1 missed")
        legend = page.locator("figure .legend").first.locator("li").all_text_contents()
        signs = ["positive", "negative", "rises and falls"]
        assert legend == [*signs, "solid: found", "a red band: false", "an input"]
        choose(page, "Show", "against the truth")
        assert sorted(ends(page, ":has(.halo)")) == [("n10", "n11"), ("n6", "n7")]
        choose(page, "Show", "missed edges")
        assert ends(page) == [("n10", "n11")]
        assert column(page, "outcome") == ["missed"]
        expect(page.locator("figure .legend").first).to_contain_text("weight 0dotted: not claimed")


def test_a_selection_is_shown_everywhere(browser, auto, root):
    with opened(browser, auto) as page:
        choose(page, "Node", "n1")
        expect(page.locator("#selection")).to_contain_text("outliers: 1. Missing: 2.")
        expect(page.locator("#selection")).not_to_contain_text("fitted path")
        page.locator("#network [data-name=n3]").click()
        expect(page.get_by_label("Node", exact=True)).to_have_value("n3")
        assert (column(page, "from", "#inputs"), column(page, "to", "#outputs")) == (["n2"], ["n4"])
        assert sorted(ends(page, "[data-lit]")) == [("n2", "n3"), ("n3", "n4")]
        expect(page.locator("#edges [aria-selected=true]")).to_have_count(2)
        page.screenshot(path=root / "out/screenshots/node.png", full_page=True)
        assert any("90% band" in text for text in saved(browser, page).values())
        for row in page.locator("#edges tbody tr").all():
            row.click()
            for words in ("Effect of", "lag1 step", "statusfound", "standard deviations"):
                expect(page.locator("#selection")).to_contain_text(words)
        expect(page.get_by_label("Node", exact=True)).to_have_value("(none)")
        assert all("model auto" in text for text in saved(browser, page).values())


def test_the_table_is_searched_sorted_and_passed_by_keyboard(browser, auto):
    with opened(browser, auto) as page:
        for query in ("n1 to n2", "n1->n2", "N1 \u2192 n2", "n1>n2"):
            page.fill("#edge-search", query)
            assert (column(page, "source"), column(page, "target")) == (["n1"], ["n2"])
        show_all(page)
        page.fill("#edge-search", "n1")
        pairs = list(zip(column(page, "source"), column(page, "target"), strict=True))
        assert len(pairs) == 21
        assert all("n1" in pair for pair in pairs)
        for order in (-1, 1):
            page.locator("#edges").get_by_role("button", name="score").click()
            scores = [float(cell) for cell in column(page, "score")]
            assert scores == sorted(scores)[::order]
        for key in ("Tab", "ArrowDown", "ArrowDown"):
            page.keyboard.press(key)
        expect(page.locator("#selection")).to_contain_text("Nothing is chosen")
        page.keyboard.press("Enter")
        name = f"{column(page, 'source')[2]} to {column(page, 'target')[2]}"
        expect(page.locator("#selection h2")).to_have_text(name)
        page.keyboard.press("Tab")
        expect(page.locator("#edges :focus")).to_have_count(0)
        unfold(page)
        assert page.locator("[role=img]:not([aria-label]), button:empty").count() == 0


def test_a_click_chooses_its_edge_and_a_change_of_method_keeps_it(browser, runs):
    places = "nodes => nodes.map(node => node.outerHTML.match(/cx=.*? r=/)[0]).sort()"
    with opened(browser, runs("quickstart")) as page:
        pairs = ends(page)[:12]
        for source, target in pairs:
            click_edge(page, page.locator(f"[data-from={source}][data-to={target}]"), 0.43)
            expect(page.locator("#selection h2")).to_have_text(f"{source} and {target}")
        expect(page.locator("#selection")).to_contain_text("Posterior of")
        before, names = page.locator(".node").evaluate_all(places), set(saved(browser, page))
        choose(page, "Method", "neural")
        assert page.locator(".node").evaluate_all(places) == before
        expect(page.locator("#selection h2")).to_have_text(" and ".join(pairs[-1]))
        expect(page.locator("#selection")).not_to_contain_text("osterior")
        expect(page.locator("#overview")).not_to_contain_text("edges.csv")
        assert not names & set(saved(browser, page))
        drawn = len(ends(page))
        page.locator("#threshold").fill("0.8")
        assert 0 < len(ends(page)) < drawn
        assert sorted(ends(page)) == sorted(
            zip(column(page, "node"), column(page, "other node"), strict=True)
        )


def test_on_a_phone_the_verdict_comes_first_and_the_page_scrolls(browser, runs, root):
    with opened(browser, runs("quickstart"), PHONE) as page:
        page.screenshot(path=root / "out/screenshots/phone.png", full_page=True)
        expect(page.locator(".verdict b")).to_be_in_viewport(ratio=1)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        picture = page.locator("#network")
        picture.hover()
        whole, top = picture.locator("svg").inner_html(), page.evaluate("scrollY")
        for mark in picture.locator(".node, text").all():
            box = mark.bounding_box()
            assert 0 <= box["x"] <= PHONE["width"] - box["width"]
        page.mouse.wheel(0, 200)
        page.wait_for_function("top => scrollY > top", arg=top)
        assert picture.locator("svg").inner_html() == whole
        page.get_by_role("button", name="Zoom in").click()
        assert picture.locator("svg").inner_html() != whole
        page.get_by_role("button", name="Reset").click()
        assert picture.locator("svg").inner_html() == whole


def test_a_large_network_lists_all_its_rows_and_shows_any_node(browser, runs):
    with opened(browser, runs("large")) as page:
        show_all(page)
        page.fill("#edge-search", "n")
        page.get_by_role("button", name="Show all rows of Edges").click()
        assert page.locator("#edges tbody tr").count() > 5000
        page.fill("#edge-search", "n999")
        choose(page, "Node", "n999")
        expect(page.locator("#network [data-name=n999]")).to_have_count(1)


def test_long_and_hostile_names_stay_text_where_there_is_no_evidence(browser, infer, root):
    names = ["</script><script>alert(1)</script>", "<img src=x onerror=alert(2)>", "{{data}}"]
    names += ["a to b & {c|d} " * 12 + "end"]
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(200, 4)), columns=names)
    with opened(browser, infer(table, "--dt", "1"), PHONE) as page:
        expect(page.locator(".verdict")).to_contain_text("No evidence")
        assert ends(page) == []
        assert column(page, "source") == []
        show_all(page)
        assert set(column(page, "source")) == set(names)
        unfold(page)
        for name in names:
            choose(page, "Node", name)
            page.locator("#selection .chart").first.hover()
        page.screenshot(path=root / "out/screenshots/names.png", full_page=True)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        assert page.locator("img").count() == 0
        assert any(names[-1] in text for text in saved(browser, page).values())


def test_likely_links_lead_an_untrusted_run_and_keys_get_a_summary(browser, infer, root):
    random = np.random.default_rng(0)
    table = pd.DataFrame(random.normal(size=(1801, 4)), columns=list("abcd"))
    shops = np.repeat(["x", "y", "<script>alert(1)</script>", "<i>short"], 600)[:1801]
    table = table.assign(b=table.a + 0.7 * table.b, shop=shops, time=table.index % 600)
    with opened(browser, infer(table, "--series-column", "shop")) as page:
        page.screenshot(path=root / "out/screenshots/likely.png")
        expect(page.locator("#overview")).to_contain_text("Its direction is not known")
        assert column(page, "status") == ["likely link"]
        expect(page.locator("#network .edge path")).to_have_count(1)
        page.locator("#edges tbody tr").first.click()
        expect(page.locator("#selection dt").first).to_have_text("confidence")
        expect(page.locator("#selection .caveat")).to_contain_text("do not quote")
        expect(page.locator("#selection")).to_contain_text("only a trusted run claims edges")
    with opened(browser, infer(table, "--by", "shop")) as page:
        page.screenshot(path=root / "out/screenshots/keys.png", full_page=True)
        expect(page.locator("#failures")).to_contain_text("<i>short")
        expect(page.locator("main")).not_to_contain_text("shop=")
        expect(page.locator("#unlike")).to_contain_text("<script>alert(1)</script>")
        show_all(page)
        page.fill("#edge-search", "a b")
        expect(page.locator("#edges tbody tr")).to_have_count(2)
        page.locator("#edges tbody tr").first.click()
        expect(page.locator("#selection")).to_contain_text("keys3")
        choose(page, "Verdict", "ranking only")
        assert len(column(page, "key", "#keys")) == 3
        page.fill("#key-search", "y")
        page.locator("#keys tbody tr").click()
        expect(page.locator("#shown .verdict")).to_contain_text("y. Ranking only")


def test_a_study_shows_each_subject_and_the_difference_on_the_chosen_edge(browser, infer, root):
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(960, 3)), columns=list("abc"))
    who = table.index // 80
    table = table.assign(who=who, group=np.where(who % 2, "y", "<i>x"), time=table.index % 80)
    table["b"] += np.where(who % 2, 0.3, 0.9) * table.a.shift(fill_value=0)
    with opened(browser, infer(table, "--subject", "who", "--compare", "group")) as page:
        assert column(page, "found", "#differences")[0] == "yes"
        page.locator("#differences tbody tr").first.click()
        for words in ("y less <i>x", "weight of a to b", "spread"):
            expect(page.locator("#selection")).to_contain_text(words)
        assert sorted(map(int, column(page, "subject", "#subjects"))) == list(range(12))
        choose(page, "Show", "edges that differ")
        assert ends(page) == [("a", "b")]
        page.screenshot(path=root / "out/screenshots/study.png", full_page=True)
        assert any("90% intervals" in text for text in saved(browser, page).values())


def test_a_search_narrows_the_filter_and_marks_the_picture(browser, auto):
    with opened(browser, auto) as page:
        page.fill("#edge-search", "n3")
        assert column(page, "found") == ["yes", "yes"]
        assert sorted(ends(page, "[data-lit]")) == [("n2", "n3"), ("n3", "n4")]
        assert len(ends(page)) == 8


def test_a_sort_outlasts_the_view_and_a_low_row_shows_its_panel(browser, runs):
    with opened(browser, runs("quickstart")) as page:
        page.locator("#edges").get_by_role("button", name="estimate").click()
        choose(page, "Method", "neural")
        estimates = [float(cell) for cell in column(page, "estimate")]
        assert estimates == sorted(estimates, reverse=True)
        page.locator("#edges tbody tr").last.click()
        expect(page.locator("#selection h2")).to_be_in_viewport()


def test_narrow_numbers_are_rounded_and_a_zoomed_view_follows(browser, auto):
    with opened(browser, auto) as page:
        for _ in range(4):
            page.get_by_role("button", name="Zoom in").click()
        for node in ("n3", "n9"):
            choose(page, "Node", node)
            mark = page.locator(f"#network [data-name={node}]").bounding_box()
            frame = page.locator("#network").bounding_box()
            assert 0 < mark["x"] - frame["x"] < frame["width"]
            assert 0 < mark["y"] - frame["y"] < frame["height"]
        assert len(column(page, "estimate", "#inputs")[0].lstrip("-0.")) <= 3
        assert page.locator("#inputs").evaluate("box => box.scrollWidth <= box.clientWidth")


def test_a_saved_figure_is_whole_and_has_its_names_in_another_renderer(browser, auto):
    def download(figure):
        with page.expect_download() as file:
            figure.get_by_role("button", name="Download SVG").dispatch_event("click")
        return file.value.path().read_text()

    def ink(svg):
        picture = Image.open(io.BytesIO(cairosvg.svg2png(svg.encode()))).convert("L")
        return (np.asarray(picture) < 100).sum()

    with opened(browser, auto) as page:
        whole = download(page.locator("figure").first)
        assert ink(whole) > ink(re.sub(r">n\d+</text>", "></text>", whole)) + 100
        page.get_by_role("button", name="Zoom in").click()
        assert download(page.locator("figure").first) == whole
        choose(page, "Node", "n3")
        chart = page.locator("#selection figure").first
        before = ink(download(chart))
        chart.locator(".chart").hover()
        page.wait_for_timeout(500)
        assert ink(download(chart)) == before


def test_breaks_are_marked_and_each_epoch_has_its_network(browser, infer):
    x = np.random.default_rng(0).normal(size=(600, 3))
    x[1:, 2] += 0.9 * np.where(np.arange(599) < 300, x[:-1, 0], x[:-1, 1])
    with opened(browser, infer(pd.DataFrame(x, columns=list("abc")), "--dt", "1")) as page:
        for epoch, source in (1, "a"), (2, "b"):
            choose(page, "Show", f"the network of epoch {epoch}")
            assert ends(page) == [(source, "c")]
        choose(page, "Node", "c")
        expect(page.locator("#selection .chart").first).to_contain_text("wiring")
        unfold(page)
        expect(page.locator("main")).to_contain_text(
            "We inferred a directed network from study.csv"
        )


def test_events_are_shown_as_a_raster(browser, edgewise, tmp_path):
    random = np.random.default_rng(0)
    events = {"node": random.choice(list("abc"), 400), "time": np.sort(random.uniform(0, 99, 400))}
    pd.DataFrame(events).to_csv(tmp_path / "spikes.csv", index=False)
    edgewise("infer", tmp_path / "spikes.csv", "--model", "hawkes", "--out", tmp_path / "run")
    with opened(browser, tmp_path / "run") as page:
        assert page.get_by_role("img", name="The events").locator("path").count() > 400


def test_the_roles_of_the_nodes_have_their_intervals(browser, auto):
    with opened(browser, auto) as page:
        unfold(page)
        expect(page.locator("#roles")).to_contain_text("betweenness")
        assert len(column(page, "95%", "#roles")) == 6 * 12


def test_the_modules_of_a_page_share_no_name(auto):
    """They are joined into one script, where a second function silently replaces the first."""
    script = (auto / "report.html").read_text().rpartition("<script")[2]
    names = re.findall(r"(?m)^(?:export )?function (\w+)", script)
    assert len(names) > 50
    assert len(names) == len(set(names))
