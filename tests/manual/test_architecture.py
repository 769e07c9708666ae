"""The contributor's pages show the folders and files that there are."""

import re
import tomllib

import pytest

from tests.support.manual import blocks_of
from tests.support.sites import ROOT

PAGE = ROOT / "docs/contributor/architecture.md"
SERVICES, MODELS = ROOT / "services/boilerhouse", ROOT / "models/boilerhouse_models"


def listing_of(package):
    """Each folder with its description."""
    heading = f"{package.relative_to(ROOT)}/\n"
    (text,) = (b.text for b in blocks_of(PAGE.read_text()) if b.text.startswith(heading))
    return dict(re.findall(r"(?m)^  (\w+)/ +(.*)", text))


@pytest.mark.parametrize("package", [SERVICES, MODELS], ids=lambda package: package.name)
def test_a_listing_has_the_real_folders_in_the_order_of_their_imports(package):
    listed = list(listing_of(package))
    assert set(listed) == {path.parent.name for path in package.glob("*/__init__.py")}
    tools = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]
    (layers,) = (
        contract["layers"]
        for contract in tools["importlinter"]["contracts"]
        if contract.get("containers") == [package.name]
    )
    depth = {name: index for index, layer in enumerate(layers) for name in layer.split(" | ")}
    assert listed == sorted(listed, key=depth.get)


def test_the_diagram_has_every_service():
    (diagram,) = (b.text for b in blocks_of(PAGE.read_text()) if b.language == "mermaid")
    boxes = dict(re.findall(r'(\w+) \(([\w, ]+)\)"', diagram))
    services = {name for name, text in listing_of(SERVICES).items() if text.startswith("service:")}
    assert set(boxes) == services
    assert {layer for text in boxes.values() for layer in text.split(", ")} <= {*listing_of(MODELS)}


@pytest.mark.parametrize(
    "page", [ROOT / "CONTRIBUTING.md", *sorted(PAGE.parent.glob("*.md"))], ids=lambda p: p.name
)
def test_the_paths_that_a_page_names_exist(page):
    paths = re.findall(r"`(\w+/[\w/.]*)`", page.read_text())
    missing = [p for p in paths if not any((top / p).exists() for top in (ROOT, SERVICES, MODELS))]
    assert paths
    assert not missing
