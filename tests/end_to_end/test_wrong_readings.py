"""Wrong and slow sensors, on real processes and a real broker."""

import time

import pytest

from tests.support.sites import HEAD, at
from tests.support.waiting import eventually

SITE = """
points:
  a: {unit: degC, topic: a}
  b: {unit: degC, topic: b}
  c: {unit: degC, topic: c}
  outdoor: {unit: degC, topic: outdoor}
  hourly: {unit: degC, topic: hourly, path: /c, time_path: /time}
actuators: {flow: {kind: number, topic: flow/set, min: 20, max: 75}}
zones: {z: {temperature: [a, b, c], outdoor: outdoor, supply_setpoint: flow, control: curve}}
"""


def qualities(site):
    return {name: point["quality"] for name, point in site.by_id("points").items()}


@pytest.mark.long
def test_control_diagnostics_and_rest_lose_the_same_readings(boilerhouse, mosquitto, probe):
    site = boilerhouse
    site.environment["BOILERHOUSE_SIMULATED_CLOCK"] = f"{time.time()},{at('2026-01-14T09:00Z')},100"

    def named():
        for topic, value in {"a": 12, "b": 12, "c": 42, "outdoor": 23}.items():
            probe.publish(topic, value)
        return {"point.c:implausible", "point.outdoor:implausible"} <= site.by_id("alarms").keys()

    site.write_site(HEAD, SITE, mosquitto.section)
    site.run()
    eventually(named, 120)
    assert [qualities(site)[name] for name in ("a", "c", "outdoor")] == ["good", *["invalid"] * 2]
    assert site.by_id("actuators")["flow"]["value"] > 50


@pytest.mark.long
def test_an_hourly_point_is_still_good_after_a_restart(boilerhouse, mosquitto, probe):
    site = boilerhouse
    site.write_site(HEAD, SITE, mosquitto.section)
    process = site.run()
    for age_min in (160, 100, 40):
        probe.publish("hourly", {"c": age_min / 10, "time": time.time() - 60 * age_min})
    eventually(lambda: site.by_id("points")["hourly"]["value"] == 4)
    assert qualities(site)["hourly"] == "good"
    site.stop(process)
    site.run()
    eventually(lambda: qualities(site)["hourly"] == "good")
