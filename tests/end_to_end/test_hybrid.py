"""The block with a heat pump, on a real broker."""

import pytest

from boilerhouse.simulator.plants import Plant
from tests.support.servers import Mosquitto
from tests.support.waiting import eventually

pytestmark = pytest.mark.long


def test_its_devices_take_commands_and_its_prices_arrive(boilerhouse):
    with Mosquitto() as broker:
        (boilerhouse.directory / "site.yaml").write_text(
            Plant.HYBRID.site_file.decode() + broker.section
        )
        boilerhouse.site_id = "hybrid"
        boilerhouse.start("simulate", "--plant", "hybrid")
        boilerhouse.run()

        def value(point):
            return {each["id"]: each["value"] for each in boilerhouse.get("points")}[point]

        def asked():
            return {each["id"]: each["value"] for each in boilerhouse.get("actuators")}

        eventually(
            lambda: not boilerhouse.get("prices/power")["steps"][0]["fallback"], timeout_s=150
        )
        eventually(lambda: asked()["heat_pump_setpoint"] == value("heat_pump_wanted"), timeout_s=60)
        assert boilerhouse.get("plan")["boilers"]["air"]["reason"]
        assert boilerhouse.get("layout")["circuits"][0]["sources"]
        assert "Traceback" not in boilerhouse.log
