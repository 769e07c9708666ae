"""From devices on a real Mosquitto to a site file that runs."""

from tests.support.devices import (
    SAMPLES,
)
from tests.support.waiting import eventually

EXPECTED = {
    "plant_probes_probe_01a7c3905e12": 63.4,
    "plant_probes_probe_03b9d4417f6c": 48.1,
    "tank_probe_probe_05e1660b2d94": 55,
    "shelly1pm_7b20e4c1d95a_energy": 1.53,
    "shellyplus1_c4d91e70a3b8_temperature": 57.5,
    "flat07_living_temperature": 21.37,
    "plantroom_outdoor_temp": -7.3,
    "plantroom_dhw_return": 48.5,
    "main_heat_total_energy_consumption": 184306,
    "ems_esp_hot_water": 52.4,
    "ems_esp_burngas": 0,
    "bai_flowtemp": 59.31,
    "otgw_5e91c02b7a44_tboiler": 52.8,
    "vbus_7112_temp_sensor1": 163.4,
    "senml_substation_heat": 2500,
}


def test_from_mixed_devices_through_discover_and_run_to_rest(boilerhouse, mosquitto, probe):
    def devices_report():
        for sample in SAMPLES:
            if sample["payload"] and "offline" not in sample["payload"].lower():
                probe.send(sample["topic"], sample["payload"])
        probe.publish("plantroom/dhw", {"ret": 48.5})

    url = f"mqtt://127.0.0.1:{mosquitto.port}"
    listening = boilerhouse.start("discover", "--seconds", 2, "--mqtt", url, "--out", "site.yaml")
    eventually(lambda: devices_report() or listening.poll() is not None)
    assert listening.returncode == 0
    boilerhouse.site_id = "my-site"
    boilerhouse.run()
    devices_report()
    eventually(lambda: {n: boilerhouse.by_id("points")[n]["value"] for n in EXPECTED} == EXPECTED)
    eventually(lambda: "device.makeup_water:reports_fault" in boilerhouse.by_id("alarms"))
    probe.publish("plantroom/status", "offline")
    eventually(lambda: boilerhouse.get("points/plantroom_outdoor_temp")["quality"] == "invalid")
