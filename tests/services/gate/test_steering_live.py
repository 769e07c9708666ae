"""A steered zone and its budget, as processes on a real Mosquitto."""

import pytest

from boilerhouse.gate.write_ages import with_write_ages, write_ages_s
from boilerhouse_models.control.gate.state import ActuatorState
from tests.support.sites import HEAD
from tests.support.steering import steered_text
from tests.support.waiting import eventually


@pytest.mark.parametrize("clock_moved_s", [-1e9, 0, 1e7])
def test_writes_keep_their_age_whatever_the_clock_shows_after_a_restart(clock_moved_s):
    stop_s, states = 1.8e9, {"knob": ActuatorState(writes_s=(1.8e9 - 5000, 1.8e9 - 10))}
    now_s = stop_s + clock_moved_s
    restored = with_write_ages(states, write_ages_s(states, stop_s), now_s)
    assert restored["knob"].writes_s == (now_s - 5000, now_s - 10)


@pytest.mark.long
def test_the_budget_outlasts_a_kill_and_protection_and_a_stop_get_through(
    boilerhouse, mosquitto, probe
):
    def report(room_c):
        for name, value in {"outdoor": -4, "room": room_c, "supply": 45}.items():
            probe.publish(f"t/{name}", str(value))

    def knob():
        return site.by_id("actuators")["knob"]

    site, text = boilerhouse, steered_text("room_setpoint", "max_writes_per_day: 5")
    site.write_site(HEAD, mosquitto.section, text)
    site.run("api", "boiler")
    gate = site.run("gate")
    eventually(lambda: probe.payloads("set/knob") == ["20"])
    report(21)
    eventually(lambda: "watched" in str(site.get("plan")["zones"].get("flats", {}).get("steering")))
    for value in (24, 15):
        site.put("actuators/knob/override", value=value)
    gate.kill()
    gate.wait()
    gate = site.run("gate")
    eventually(lambda: site.request("PUT", "actuators/knob/override", {"value": 13}).is_success)
    assert (knob()["value"], knob()["writes"]["used"], knob()["writes"]["limit"]) == (15, 3, 5)
    assert "budget" in knob()["limited_by"]
    report(4)
    eventually(lambda: probe.last("set/knob") == "28")
    site.request("DELETE", "zones/flats/frost").raise_for_status()
    eventually(lambda: probe.last("set/knob") == "13")
    site.stop(gate)
    eventually(lambda: probe.payloads("set/knob") == ["20", "24", "15", "28", "13", "20"])
