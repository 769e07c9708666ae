"""Every command, option, route, field and site-file key of a release is still offered."""

import lzma
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from boilerhouse.api.app import build_app
from tests.stored.surface import facts
from tests.support.sites import ROOT

RELEASES = sorted(Path(__file__).parent.glob("release-*"))
REQUIRED = " is required"


@pytest.fixture(scope="module")
def offered():
    return facts(build_app(None, None, 1).openapi())


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def released(request):
    return set(
        lzma.decompress((request.param / "surface.txt.xz").read_bytes()).decode().splitlines()
    )


def test_nothing_is_gone(released, offered):
    assert len(released) > 1000
    assert sorted(fact for fact in released - offered if not fact.endswith(REQUIRED)) == []


def test_nothing_that_could_be_left_out_is_now_required(released, offered):
    places = {fact.partition(":")[0] for fact in released}
    demands = (
        fact.removesuffix(REQUIRED) for fact in offered - released if fact.endswith(REQUIRED)
    )
    # What is new as a whole may have required parts.
    owner = re.compile(r"(.*?)(?:\.[^. ]+| \?\S+| --\S+| argument \d+)")
    assert sorted(each for each in demands if owner.fullmatch(each)[1] in places) == []


def test_the_entry_points_are_where_they_were():
    scripts = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["scripts"]
    assert scripts["boilerhouse"] == "boilerhouse.cli:main"
    for start in (["-m", "boilerhouse"], ["-c", "from boilerhouse.cli import main; main()"]):
        shown = subprocess.run([sys.executable, *start, "--help"], capture_output=True, check=True)
        assert b"Meter and control a boiler room" in shown.stdout
