"""Every key of the site file is described, and the manual's reference is current."""

import re
from typing import get_args

import pytest
from pydantic import BaseModel

from boilerhouse_models.site.reference.descriptions import description_of, descriptions_by_file
from boilerhouse_models.site.reference.key_reference import key_reference
from boilerhouse_models.site.schema import Site
from tests.support.sites import ROOT

FOLDER = "models/boilerhouse_models/site/reference/descriptions"
DESCRIBED = [
    (file, name, key, text)
    for file, classes in descriptions_by_file().items()
    for name, texts in classes.items()
    for key, text in texts.items()
]


def sections_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        inner = [field.annotation for field in annotation.model_fields.values()]
        return {annotation}.union(*map(sections_in, inner))
    return set().union(*map(sections_in, get_args(annotation)))


def keys_of(section):
    return [field.alias or name for name, field in getattr(section, "model_fields", {}).items()]


@pytest.fixture(scope="module")
def page():
    return key_reference()


def test_every_key_has_a_description():
    files = {name: file for file, name, _, _ in DESCRIBED}
    missing = [
        f"Describe '{key}' under '{section.__name__}:' in "
        f"{FOLDER}/{files.get(section.__name__, '(the file of its area)')}."
        for section in sections_in(Site)
        for key in keys_of(section)
        if not description_of(section, key)
    ]
    assert not missing, "\n".join([*sorted(missing), "Then run 'make reference'."])


def test_every_description_has_its_key():
    bases = {base for section in sections_in(Site) for base in section.__mro__}
    keys = {(base.__name__, key) for base in bases for key in keys_of(base)}
    left_over = [
        f"There is no key '{key}' in a class {name}. Rename or remove it in {FOLDER}/{file}."
        for file, name, key, _ in DESCRIBED
        if (name, key) not in keys
    ]
    assert not left_over, "\n".join(left_over)


def test_descriptions_are_sentences():
    faulty = [entry for entry in DESCRIBED if not re.fullmatch(r"[A-Z`].*\.", entry[3])]
    assert not faulty, "Start with a capital, end with a full stop, and use no line break."


def test_the_committed_page_is_current(page):
    is_current = (ROOT / "docs/reference/site-file.md").read_text("utf-8") == page
    assert is_current, "Run 'make reference', and commit docs/reference/site-file.md."


def test_the_page_has_every_section_and_key(page):
    assert re.findall(r"(?m)^## ([a-z_]+)$", page) == keys_of(Site)
    for section in sections_in(Site) - {Site}:
        for key in keys_of(section):
            text = re.escape(description_of(section, key) or "")
            assert re.search(rf"\| `{key}` \|.*\| {text} \|", page), (section.__name__, key)


def test_a_row_gives_the_range_and_the_default(page):
    assert "| `comfort_c` | number, 15 to 26 | `21` |" in page
    assert "| `temperature` | one or a list: id | required |" in page
    assert "| `repeat_s` | number, above 0, or `null` | `30` |" in page


def test_every_link_of_the_page_has_one_heading(page):
    anchors = [heading.replace(".", "") for heading in re.findall(r"(?m)^#+ (.*)", page)]
    for anchor in re.findall(r"\]\(#([^)]*)\)", page):
        assert anchors.count(anchor) == 1, anchor
