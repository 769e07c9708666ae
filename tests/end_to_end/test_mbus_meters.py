"""From an M-Bus meter to its consumption, and to the installer's screen."""

import pytest

from boilerhouse.simulator.mbus_meters import MbusMeters, SimulatedMeter
from tests.support.sites import HEAD
from tests.support.waiting import eventually

SITE = """
buses:
  meters: {mbus: "tcp://127.0.0.1:PORT", every_s: 1}
points:
  heat_total: {unit: MWh, bus: meters, address: 5, record: energy}
  supply: {unit: degC, bus: meters, address: 5, record: supply}
meters:
  building: {register: heat_total}
"""


@pytest.mark.long
def test_a_meter_is_read_stored_and_listed(boilerhouse):
    with MbusMeters() as line:
        values = {"energy": 41250, "supply": 61.5, "return": 40}
        meter = line.meters[5] = SimulatedMeter("12345678", values)
        boilerhouse.write_site(HEAD, SITE.replace("PORT", str(line.port)))
        assert "40 degC" in boilerhouse.call("read", "meters").stdout
        boilerhouse.run("fieldbus", "ingest", "metering", "api")
        eventually(lambda: boilerhouse.by_id("points")["heat_total"]["value"] == 41250)
        meter.values["energy"], meter.status = 41250.1, 0x10
        eventually(lambda: boilerhouse.by_id("points")["supply"]["quality"] == "invalid")
        eventually(
            lambda: boilerhouse.get("meters/building/consumption")["total"] == pytest.approx(0.1)
        )
        result = boilerhouse.json("read", "meters")
        (records,) = result["records"].values()
        assert ["return", "40 degC"] in records
        assert "a temporary error" in result["warnings"][0]
