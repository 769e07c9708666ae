"""Commanding devices on a real Mosquitto."""

from tests.support.devices import (
    COMMANDED,
    WANTED,
    WITHOUT_DEAD_MAN,
    OpenThermGateway,
    answers,
    emulators,
)
from tests.support.sites import HEAD, ROOT
from tests.support.waiting import eventually


def test_each_device_is_driven_and_falls_back_when_boilerhouse_is_killed(
    boilerhouse, mosquitto, probe
):
    devices = emulators()
    probe.answer = lambda topic, payload: answers(devices, topic, payload)
    boilerhouse.write_site(HEAD, mosquitto.section, COMMANDED)
    process = boilerhouse.run("gate", "api")
    for name, value in WANTED.items():
        boilerhouse.put(f"actuators/{name}/override", value=value)
    eventually(
        lambda: {n: a["reported"] for n, a in boilerhouse.by_id("actuators").items()} == WANTED
    )
    assert {name: device.value for name, device in devices.items()} == WANTED
    process.kill()
    process.wait()
    eventually(lambda: '"online":false' in probe.last("boilerhouse/_/test/status/gate"))
    for device in devices.values():
        device.advance_to(301)
    still = {name for name, device in devices.items() if device.value != device.own}
    *warnings, untold = boilerhouse.json("check")["warnings"]
    assert "no way to notify" in untold["message"]
    assert still == WITHOUT_DEAD_MAN == {w["key"].removeprefix("actuators.") for w in warnings}


def test_an_opentherm_boiler_stops_with_no_call_for_heat_and_is_handed_back(
    boilerhouse, mosquitto, probe
):
    gateway = OpenThermGateway("otgw-5E91C02B7A44", 63)
    probe.answer = lambda topic, payload: gateway.take(topic, payload) or []
    example = (ROOT / "deploy/examples/block-of-flats.yaml").read_text()
    boilerhouse.write_site(HEAD, mosquitto.section, example[example.index("devices:") :])
    boilerhouse.run("boiler", "gate", "api")
    for sensor in ("north_wall", "flat1/living", "flat2/living"):
        probe.publish(f"zigbee2mqtt/{sensor}", {"temperature": 26})
    eventually(lambda: (gateway.value, gateway.heats) == (20, False))
    boilerhouse.put("mode", mode="shadow")
    eventually(lambda: gateway.ch_bit == 1)
    gateway.advance_to(61)
    assert (gateway.value, gateway.heats) == (63, True)
