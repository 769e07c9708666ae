"""The two-level example, live over MQTT."""

import time
from operator import itemgetter

from tests.support.sites import at
from tests.support.solar import EXAMPLE
from tests.support.waiting import eventually


def test_the_two_level_example_serves_the_tank_and_then_the_pool(boilerhouse, mosquitto, probe):
    def loop():
        return site.get("solar")[0]

    def relays():
        return [probe.last(f"solar/{name}/set") for name in ("pump", "tank_valve", "store_valve")]

    site = boilerhouse
    site.site_id = "demo"
    site.write_site(EXAMPLE, mosquitto.section)
    start_s = at("2026-06-20T10:00+02:00")
    site.environment["BOILERHOUSE_SIMULATED_CLOCK"] = f"{time.time()},{start_s},100"
    process = site.run()
    site.start("simulate", "--plant", "solar")
    eventually(lambda: relays() == ["ON", "ON", "OFF"], timeout_s=90)
    eventually(lambda: itemgetter("state", "path")(loop()) == ("charging", "tank"))
    assert site.request("PUT", "setpoints/roof.tank_target_c", {"value": 19}).status_code == 422
    site.put("setpoints/roof.tank_target_c", value=20)
    eventually(lambda: relays() == ["ON", "OFF", "ON"], timeout_s=90)
    assert "store" in loop()["reason"]
    eventually(lambda: site.get("solar/roof/yield")["total"]["stores_kwh"].get("store", 0) > 0.1)
    total = site.get("solar/roof/yield")["total"]
    assert min(total["stores_kwh"]["tank"], total["pump_hours"], total["co2_saved_kg"]) > 0
    assert any(site.get("plan")["hot_water"]["tank"]["steps"])
    site.stop(process)
    eventually(lambda: relays()[0] == "OFF")
    assert "Traceback" not in site.log
