"""The manual's links lead somewhere, and lead to every page. Other sites are not asked."""

from functools import cache
from urllib.parse import unquote, urlsplit

import pytest

from tests.support.manual import PAGES, anchors_of, links_of, name_of
from tests.support.sites import ROOT


@cache
def anchors_in(page):
    return anchors_of(page.read_text())


def targets_of(page):
    for link in links_of(page.read_text()):
        if not (parts := urlsplit(link)).scheme:
            path = (page.parent / unquote(parts.path)).resolve() if parts.path else page
            yield link, path, unquote(parts.fragment)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_link_has_its_file_and_heading(page):
    broken = [
        link
        for link, path, anchor in targets_of(page)
        if not (path.exists() and path.is_relative_to(ROOT))
        or (anchor and anchor not in anchors_in(path))
    ]
    assert not broken


def test_every_page_can_be_reached_from_the_readme():
    reached, waiting = set(), [ROOT / "README.md"]
    while waiting:
        if (page := waiting.pop()) in PAGES and page not in reached:
            reached.add(page)
            waiting += [path for _, path, _ in targets_of(page)]
    assert not [name_of(page) for page in PAGES if page not in reached]


def test_anchors_are_those_of_github():
    markdown = "# A `b_c`, [d](e.md)\n## Keys\n## Keys\n```sh\n# A comment\n```"
    assert anchors_of(markdown) == {"a-b_c-d", "keys", "keys-1"}
