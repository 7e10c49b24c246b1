"""The manual's links lead somewhere, and its one list of checks is whole."""

import json
import re


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_has_its_target(root):
    links = [
        (page, *link.partition("#")[::2])
        for page in [root / "README.md", *root.glob("docs/*.md")]
        for link in re.findall(r"]\(([^)\s]+)\)", page.read_text())
    ]
    assert links
    for page, file, anchor in links:
        target = page.parent / file if file else page
        assert target.exists(), (page.name, file)
        assert not anchor or anchor in anchors(target), (page.name, file, anchor)


def test_every_check_is_listed(root, runs):
    checks = json.loads((runs("quickstart") / "summary.json").read_text())["results"][-1]["checks"]
    listed = set(re.findall(r"`(\w+)`", (root / "docs/checks.md").read_text()))
    assert len(checks) > 30
    assert set(checks) <= listed
