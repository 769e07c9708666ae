"""A boiler that has stopped without a lockout, on real processes and a real broker."""

import json
import re
import time

import pytest

from tests.support.receivers import web_receiver
from tests.support.sites import ROOT, at
from tests.support.waiting import eventually

COLD, SPEED = "zone.flats:cold", 100
BOILER = "OTGW/value/otgw-5E91C02B7A44"
READINGS = {
    f"{BOILER}/Tboiler": 15,
    f"{BOILER}/Tret": 14,
    f"{BOILER}/flame": "OFF",
    f"{BOILER}/fault": "OFF",
    f"{BOILER}/CHPressure": 1.6,
    "zigbee2mqtt/north_wall": {"temperature": -8},
    "zigbee2mqtt/flat1/living": {"temperature": 10},
    "zigbee2mqtt/flat2/living": {"temperature": 8},
}


@pytest.mark.long
def test_flats_at_8_and_10_degrees_are_told_and_no_summary_says_all_is_well(
    boilerhouse, mosquitto, probe
):
    site, text = boilerhouse, (ROOT / "deploy/examples/block-of-flats.yaml").read_text()
    text = re.sub(r"(?m)^(mqtt|store|retention):.*\n", "", text).replace("shadow", "auto")
    site.site_id = "block"
    site.environment["BOILERHOUSE_SIMULATED_CLOCK"] = (
        f"{time.time()},{at('2026-01-14T10:00Z')},{SPEED}"
    )

    def raised():
        for topic, payload in READINGS.items():
            probe.publish(topic, payload)
        alarms = site.by_id("alarms")
        return {COLD, "zone.flats:supply_cold"} <= alarms.keys() and alarms[COLD]

    with web_receiver() as web:
        hook = f'notifications: {{me: {{url: "json://127.0.0.1:{web.server_port}/"}}}}\n'
        site.write_site(text, mosquitto.section, hook)
        site.run()
        alarm = eventually(raised, 180)
        eventually(lambda: any(COLD in json.loads(body)["message"] for _, body in web.posts))
    (event,) = site.get("alarms/history", id=COLD)
    assert alarm["severity"] == event["alarm"]["severity"] == "critical"
    assert at(event["time"]) - at(alarm["since"]) < 3600
    assert re.match("No boiler has a flame.* The supply is at only 15 °C", alarm["cause"])
    site.request("POST", f"alarms/{COLD}/acknowledge").raise_for_status()
    assert re.match(r"Zone 'flats' (is|has) too cold", site.get("plan")["reason"])
    health = site.get("health")
    assert COLD in [each["id"] for each in health["alarms"]]
    assert health["status"] == site.http.get("/healthz").json()["status"] == "degraded"
    assert site.get("plan")["boilers"]["gas"]["reason"].startswith("A supply stays too cold.")
