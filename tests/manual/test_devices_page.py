"""The device examples mean what their page says."""

from tests.support.manual import blocks_of
from tests.support.sites import ROOT, site_of


def test_the_device_examples_give_the_topics_that_they_promise():
    blocks = blocks_of((ROOT / "docs/installer/devices.md").read_text())
    built_in, *_, own = (site_of(block.text) for block in blocks if block.language == "yaml")
    assert built_in.actuators["solar_pump"].feedback == "solar_pump_state"
    assert (own.points["supply"].topic, own.points["supply"].path) == ("acme/cellar/data", "/t2")
