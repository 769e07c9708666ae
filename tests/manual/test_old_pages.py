"""The manual's links lead somewhere, and its device examples are valid."""

import re

import pytest

from tests.support.sites import ROOT, site_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_has_its_file_and_heading(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors_of(target), f"{name}#{anchor}"


def test_the_device_examples_give_the_topics_that_they_promise():
    examples = re.findall(r"(?s)```yaml\n(.*?)```", (ROOT / "docs/devices.md").read_text())
    built_in, own = map(site_of, examples)
    assert built_in.actuators["solar_pump"].feedback == "solar_pump_state"
    assert (own.points["supply"].topic, own.points["supply"].path) == ("acme/cellar/data", "/t2")
