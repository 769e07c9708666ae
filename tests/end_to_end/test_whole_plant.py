"""Real Mosquitto and InfluxDB, each service a process, and the simulated block on a fast clock."""

import time
from statistics import fmean

import pytest

from boilerhouse.cli.services import SERVICES
from tests.support.sites import DESCRIBED, at
from tests.support.waiting import eventually

SPEED = 100
SETPOINT_TOPIC = "plant/boiler/supply_setpoint/set"


def start_plant(site, mosquitto, influxd, local_time):
    site.site_id = "demo"
    site.write_site(DESCRIBED, mosquitto.section, influxd.section)
    site.environment["BOILERHOUSE_SIMULATED_CLOCK"] = f"{time.time()},{at(local_time)},{SPEED}"
    processes = [site.run(service) for service in SERVICES]
    return [*processes, site.start("simulate")]


def test_a_setpoint_moves_the_plan_the_command_and_the_rooms(
    boilerhouse, mosquitto, influxd, probe
):
    def plan():
        return site.get("plan")["zones"]["flats"]

    def room_c():
        points = site.by_id("points")
        return fmean(points[f"flat_{number}"]["value"] for number in range(1, 5))

    site = boilerhouse
    processes = start_plant(site, mosquitto, influxd, "2026-03-10T16:00+01:00")
    site.put("setpoints/flats.comfort_c", value=18)
    eventually(lambda: plan()["method"] == "mpc" and probe.last(SETPOINT_TOPIC) == "20")
    before_c = room_c()
    eventually(lambda: room_c() < before_c - 0.3)
    coolest_c = room_c()

    site.put("setpoints/flats.comfort_c", value=23.5)
    eventually(lambda: plan()["steps"][0]["target_c"] == 23.5)
    assert plan()["steps"][0]["supply_c"] == 75
    eventually(lambda: probe.last(SETPOINT_TOPIC) == "75")
    eventually(lambda: site.by_id("actuators")["supply_setpoint"]["readback"] == "confirmed")
    eventually(lambda: room_c() > max(coolest_c + 1, 21.5), timeout_s=150)

    eventually(lambda: max(influxd.values("flat_1")) > 21.3)
    assert max(influxd.values("supply")) > 70
    by_register, by_flow = (
        site.get(f"meters/{meter}/consumption")["total"] for meter in ("heating", "heating_loop")
    )
    assert by_register > 30
    assert abs(by_flow / by_register - 1) < 0.1
    for process in reversed(processes):
        site.stop(process)
    assert "Traceback" not in site.log


@pytest.mark.long
def test_sunshine_takes_the_solar_loop_from_idle_through_warming_to_charging(
    boilerhouse, mosquitto, influxd, probe
):
    site, states = boilerhouse, []

    def charging():
        state = site.get("solar")[0]["state"]
        if state != "sensor_lost" and state not in states[-1:]:
            states.append(state)
        return state == "charging"

    start_plant(site, mosquitto, influxd, "2026-03-10T08:30+01:00")
    eventually(charging, timeout_s=150)
    assert states[:2] == ["idle", "warming"]
    relays = [f"stat/solar/POWER{number}" for number in (1, 2, 3)]
    eventually(lambda: [probe.last(relay) for relay in relays] == ["ON", "OFF", "ON"])
    switched_on = [m.topic[-1] for m in probe.heard if m.topic in relays and m.payload == "ON"]
    assert list(dict.fromkeys(switched_on)) == ["2", "1", "3"]
    eventually(lambda: site.get("meters/solar/consumption")["total"] > 0.1)
