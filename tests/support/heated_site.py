"""A small site that is put in auto on the page, and proof that it still does its work."""

from tests.support.waiting import eventually

SITE = """
site: {id: test}
points:
  outdoor: {unit: degC, topic: t/outdoor}
  room: {unit: degC, topic: t/room}
  supply: {unit: degC, topic: t/supply}
  collector: {unit: degC, topic: t/collector}
  tank: {unit: degC, topic: t/tank}
  total: {unit: kWh, topic: t/total, poll: {topic: ask/total, payload: "?", every_s: 1}}
meters: {heat: {register: total, tariff: heat}}
actuators:
  setpoint: {kind: number, topic: cmnd/setpoint, min: 20, max: 80, safe: 45}
  pump: {kind: switch, topic: cmnd/pump, safe: false}
  fan: {kind: switch, topic: cmnd/fan, safe: false}
zones:
  flats:
    {temperature: [room], outdoor: outdoor, supply: supply, supply_setpoint: setpoint,
     control: curve}
solar:
  roof: {scheme: differential, collector: collector, tank: tank, pump: pump}
"""
READINGS = {"outdoor": -8, "room": 19, "supply": 55, "collector": 70, "tank": 40, "total": 100}


def set_up(site, mosquitto, probe):
    """Starts it, and enters something in every file. Returns the process and a second token."""
    site.write_site(SITE, mosquitto.section)
    probe.answer = lambda topic, _: [
        (f"t/{name}", str(value)) for name, value in READINGS.items() if topic == "ask/total"
    ]
    process = start(site)
    site.put("mode", mode="auto")
    site.put("setpoints/flats.comfort_c", value=22.5)
    site.put("actuators/fan/override", value=False)
    site.request("POST", "tariffs/heat", {"from": "2020-01-01", "per_kwh": 0.1}).raise_for_status()
    made = site.http.post("/api/v1/tokens", json={"name": "caretaker", "role": "operator"})
    eventually(lambda: site.get("points/total/readings"))
    return process, made.raise_for_status().json()["token"]


def start(site):
    process = site.run()
    if "BOILERHOUSE_ADMIN_TOKEN" not in site.environment:
        token = (site.directory / "boilerhouse-data/test/admin-token").read_text().strip()
        site.http.headers["Authorization"] = f"Bearer {token}"
    eventually(lambda: site.get("actuators"))
    return process


def alarms(site):
    return {name: alarm["message"] for name, alarm in site.by_id("alarms").items()}


def assert_it_works(site, probe):
    """It heats with what was entered, polls, and takes an override and the mode switch."""

    def is_sent(topic, is_right, since=0):
        return any(
            heard.topic == topic and is_right(heard.payload) for heard in probe.heard[since:]
        )

    assert site.get("mode")["mode"] == "auto"
    assert site.get("setpoints/flats.comfort_c")["value"] == 22.5
    site.put("mode", mode="shadow")
    eventually(lambda: probe.payloads("cmnd/pump")[-1:] != ["ON"])
    since = len(probe.heard)
    site.put("mode", mode="auto")
    eventually(lambda: is_sent("cmnd/pump", "ON".__eq__, since))
    eventually(lambda: is_sent("cmnd/setpoint", lambda value: float(value) > 50, since))
    eventually(lambda: is_sent("ask/total", bool, since))
    site.put("actuators/fan/override", value=True)
    eventually(lambda: is_sent("cmnd/fan", "ON".__eq__, since))
    site.put("actuators/fan/override", value=False)
    assert not [name for name in alarms(site) if name.endswith(":fault")]
