"""Sample messages, and devices that take commands as their makers document it."""

import json
import math
import re

from tests.support.sites import ROOT

SAMPLES_SITE = (ROOT / "tests/cases/devices.yaml").read_text()
SAMPLES = [
    json.loads(line)
    for line in (ROOT / "tests/cases/device_messages.jsonl").read_text("utf-8").splitlines()
]
COMMANDED = """
devices:
  board: {profile: tasmota}
  old: {profile: shelly_gen1, name: shelly1-A1}
  plus: {profile: shelly_gen2, name: shellyplus1-b2}
  fan: {profile: shelly_gen2, name: shellyplus1-c3}
  plug: {profile: zigbee2mqtt}
  trv: {profile: zigbee2mqtt}
  node: {profile: esphome}
  ems-esp: {profile: ems_esp}
  bai: {profile: ebusd}
  otgw: {profile: otgw, name: otgw-1}
actuators:
  tasmota: {device: board, command: relay}
  shelly_gen1: {device: old, command: relay}
  shelly_gen2: {device: plus, command: relay}
  shelly_safe_on: {device: fan, command: relay, safe: true}
  zigbee_relay: {device: plug, command: relay, dead_man_s: 120}
  zigbee_trv: {device: trv, command: setpoint}
  esphome: {device: node, command: switch, channel: pump}
  esphome_number: {device: node, command: number, channel: supply, min: 20, max: 70}
  ems_esp: {device: ems-esp, command: flow_temperature}
  ebusd: {device: bai, command: setpoint}
  otgw: {device: otgw, command: flow_temperature}
"""
WANTED = dict.fromkeys(("tasmota", "shelly_gen1", "shelly_gen2", "zigbee_relay", "esphome"), 1) | {
    "shelly_safe_on": 0,
    "zigbee_trv": 22.5,
    **dict.fromkeys(("esphome_number", "ems_esp", "ebusd", "otgw"), 48),
}
WITHOUT_DEAD_MAN = {"shelly_gen1", "zigbee_trv", "esphome", "esphome_number", "ebusd"}


class Emulator:
    """`take` and `advance_to` return the messages that it sends."""

    def __init__(self, name="", value=0):
        self.name, self.value, self.own = name, value, value
        self.now_s, self.expires_s, self.then = 0.0, math.inf, value

    def set(self, value, for_s=None, then=None):
        self.value, self.then = value, self.own if then is None else then
        self.expires_s = self.now_s + for_s if for_s else math.inf

    def advance_to(self, now_s):
        self.now_s = now_s
        if now_s < self.expires_s:
            return []
        self.set(self.then)
        return self.report()

    @property
    def word(self):
        return "ON" if self.value else "OFF"


class Tasmota(Emulator):
    pulse_s = 0

    def take(self, topic, payload):
        if topic == "cmnd/board/PulseTime":
            self.pulse_s = int(payload) / 10 if int(payload) <= 111 else int(payload) - 100
            return [("stat/board/RESULT", json.dumps({"PulseTime1": {"Set": int(payload)}}))]
        if topic == "cmnd/board/POWER":
            self.set({"ON": 1, "OFF": 0}[payload], self.pulse_s if payload == "ON" else None)
            return self.report()
        return None

    def report(self):
        result = json.dumps({"POWER": self.word})
        return [("stat/board/RESULT", result), ("stat/board/POWER", self.word)]


class ShellyGen1(Emulator):
    def take(self, topic, payload):
        if topic == "shellies/shelly1-A1/relay/0/command":
            self.set({"on": 1, "off": 0}[payload])
            return [("shellies/shelly1-A1/relay/0", self.word.lower())]
        return None


class ShellyGen2(Emulator):
    """It tells only of changes, and its answer to a command holds the state before it."""

    def take(self, topic, payload):
        if topic != f"{self.name}/rpc":
            return None
        call, before = json.loads(payload), self.value
        result = {"switch:0": {"id": 0, "output": bool(self.value)}}
        if call["method"] == "Switch.Set":
            assert call["params"]["id"] == 0
            on = int(call["params"]["on"])
            self.set(on, call["params"].get("toggle_after"), 1 - on)
            result = {"was_on": bool(before)}
        answer = f"{call['src']}/rpc", json.dumps({"id": call["id"], "result": result})
        return [answer, *(self.report() if self.value != before else ())]

    def report(self):
        news = {"method": "NotifyStatus", "params": {"switch:0": {"output": bool(self.value)}}}
        return [(f"{self.name}/events/rpc", json.dumps(news))]


class ZigbeePlug(Emulator):
    def take(self, topic, payload):
        if topic == "zigbee2mqtt/plug/set":
            order = json.loads(payload)
            self.set({"ON": 1, "OFF": 0}[order["state"]], order.get("on_time"))
            return self.report()
        return None

    def report(self):
        return [("zigbee2mqtt/plug", json.dumps({"state": self.word}))]


class ZigbeeValve(Emulator):
    def take(self, topic, payload):
        if topic == "zigbee2mqtt/trv/set":
            self.set(json.loads(payload)["occupied_heating_setpoint"])
            return [("zigbee2mqtt/trv", json.dumps({"occupied_heating_setpoint": self.value}))]
        return None


class EsphomeSwitch(Emulator):
    def take(self, topic, payload):
        if topic == "node/switch/pump/command" and payload != self.word:
            self.set({"ON": 1, "OFF": 0}[payload])
            return [("node/switch/pump/state", self.word)]
        return None


class EsphomeNumber(Emulator):
    def take(self, topic, payload):
        if topic == "node/number/supply/command":
            self.set(float(payload))
            return [("node/number/supply/state", f"{self.value:f}")]
        return None


class EmsEsp(Emulator):
    """Any flow temperature but 0 is a call for heat, and runs the pump."""

    @property
    def heats(self):
        return self.value > 0

    def take(self, topic, payload):
        if topic == "ems-esp/boiler":
            order = json.loads(payload)
            assert (order["cmd"], type(order["data"])) == ("selflowtemp", int)
            self.set(order["data"], 60)
            return self.report()
        return None

    def report(self):
        return [("ems-esp/boiler_data", json.dumps({"selflowtemp": self.value, "burngas": "on"}))]


class Ebusd(Emulator):
    writes = 0

    def take(self, topic, payload):
        if topic == "ebusd/bai/FlowsetHcMax/set":
            self.set(float(payload))
            self.writes += 1
        if topic.startswith("ebusd/bai/FlowsetHcMax/"):
            return [("ebusd/bai/FlowsetHcMax", f"{self.value:.2f}")]
        return None


class OpenThermGateway(Emulator):
    """Its thermostat calls for heat. The CH bit counts only while a CS is in force."""

    ch_bit = 1

    @property
    def heats(self):
        return bool(self.ch_bit) or self.value == self.own

    def take(self, topic, payload):
        if topic != f"OTGW/set/{self.name}/command":
            return None
        # Any other command, such as HW or SW, would be a change to the hot water.
        command, number = re.fullmatch(r"(CS|CH)=([\d.]+)", payload).groups()
        if command == "CH":
            self.ch_bit = {"0": 0, "1": 1}[number]
        else:
            self.set(float(number) or self.own, 60 if float(number) >= 8 else None)
        return self.report()

    def report(self):
        return [(f"OTGW/value/{self.name}/TSet", f"{self.value:.2f}")]


def emulators():
    return {
        "tasmota": Tasmota(),
        "shelly_gen1": ShellyGen1(),
        "shelly_gen2": ShellyGen2("shellyplus1-b2"),
        "shelly_safe_on": ShellyGen2("shellyplus1-c3", 1),
        "zigbee_relay": ZigbeePlug(),
        "zigbee_trv": ZigbeeValve(value=20),
        "esphome": EsphomeSwitch(),
        "esphome_number": EsphomeNumber(value=35),
        "ems_esp": EmsEsp(value=65),
        "ebusd": Ebusd(value=70),
        "otgw": OpenThermGateway("otgw-1", 60),
    }


def answers(devices, topic, payload):
    return [sent for device in devices.values() for sent in device.take(topic, payload) or ()]
