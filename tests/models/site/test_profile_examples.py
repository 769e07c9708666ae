"""Runs the `examples` that each built-in profile carries, so a new one needs no test of its own.

A reading's `value` is in the unit that Boilerhouse stores, or null if it must be rejected. `sends`
are messages that the gate must publish for a command, in this order. On Modbus, a reading has
the words of its table, and a command the `writes` that a real server must get.
"""

import json
from contextlib import closing
from importlib.resources import files

import pytest
import yaml

from boilerhouse.fieldbus.modbus.driver import ModbusDriver
from boilerhouse.fieldbus.writes import commanded_value
from boilerhouse_models.control.gate.cycle import gate_step
from boilerhouse_models.control.requests import Priority, Request, Snapshot
from boilerhouse_models.site.bus_units import bus_units
from boilerhouse_models.site.sections.profiles import built_in, built_in_names
from boilerhouse_models.telemetry.decoding.bus_messages import bus_message
from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.readings import Reading
from tests.support.modbus import RealServer
from tests.support.sites import HEAD, at, site_of

NOW = at("2026-01-14T05:35:20Z")


def examples_of(profile):
    text = (files("boilerhouse_models.site") / f"profiles/{profile}.yaml").read_text("utf-8")
    return yaml.safe_load(text).get("examples", {})


def cases(section, on_modbus=False):
    return [
        pytest.param(profile, example, id=f"{profile}-{number}")
        for profile in built_in_names()
        for number, example in enumerate(examples_of(profile).get(section, ()), 1)
        if on_modbus == bool(example.keys() & {"holding", "input", "writes"})
    ]


def site_with(profile, section, keys, link=None):
    device = {"profile": profile} | examples_of(profile).get("device", {})
    parts = {"devices": {"sample": device}, section: {"it": {"device": "sample"} | keys}}
    if link:
        device |= {"bus": "b", "address": 1}
        parts["buses"] = {"b": {"modbus": link, "timeout_s": 10}}
    return site_of(HEAD, *(f"{key}: {json.dumps(part)}\n" for key, part in parts.items()))


@pytest.mark.parametrize("profile", built_in_names())
def test_it_has_an_example_of_a_reading_and_of_each_command(profile):
    examples = examples_of(profile)
    assert examples.keys() <= {"device", "readings", "commands"}
    assert examples.get("readings") or not built_in(profile).readings
    commands = examples.get("commands", ())
    shown = {
        each["actuator"]["command"] for each in commands if each.get("sends") or each["writes"]
    }
    assert shown == built_in(profile).commands.keys()


@pytest.mark.parametrize(("profile", "example"), cases("readings"))
def test_a_message_gives_its_value(profile, example):
    decoder = Decoder(site_with(profile, "points", example["point"]))
    now_s = at(example["time"]) if "time" in example else NOW
    (result,) = decoder.decode(example["topic"], str(example["payload"]).encode(), now_s, False)
    value = result.value if isinstance(result, Reading) else None
    assert value == pytest.approx(example["value"]), result


@pytest.mark.parametrize(("profile", "example"), cases("commands"))
def test_a_command_sends_its_messages(profile, example):
    site = site_with(profile, "actuators", example["actuator"])
    request = Request("it", example["value"], Priority.MANUAL, "test", "", NOW + 60)
    commands, _ = gate_step(Snapshot(site, {}), [request], {}, NOW)
    sent = [{"topic": each.topic, "payload": each.payload} for each in commands]
    assert [message for message in sent if message in example["sends"]] == example["sends"], sent


@pytest.mark.parametrize(("profile", "example"), cases("readings", on_modbus=True))
def test_registers_give_their_value(profile, example):
    tables = {table: example[table] for table in example.keys() & {"holding", "input"}}
    with RealServer({1: tables}) as server:
        site = site_with(profile, "points", example["point"], server.link)
        (unit,) = bus_units(site.buses, site.points)
        with closing(ModbusDriver(site.buses["b"])) as driver:
            message = bus_message(NOW, driver.read(unit).values)
    (result,) = Decoder(site).decode(unit.topic, message.encode(), NOW)
    if example["value"] is None:
        assert "no sensor" in result.detail
    else:
        assert result.value == example["value"]


@pytest.mark.parametrize(("profile", "example"), cases("commands", on_modbus=True))
def test_a_command_writes_its_registers(profile, example):
    with RealServer({1: {"holding": {w["register"]: 0 for w in example["writes"]}}}) as server:
        site = site_with(profile, "actuators", example["actuator"], server.link)
        request = Request("it", example["value"], Priority.MANUAL, "test", "", NOW + 60)
        ((command,), _), actuator = (
            gate_step(Snapshot(site, {}), [request], {}, NOW),
            site.actuators["it"],
        )
        with closing(ModbusDriver(site.buses["b"])) as driver:
            driver.write(actuator, commanded_value(actuator, command.payload.encode()))
    assert server.writes == [(w["function"], w["register"], w["words"]) for w in example["writes"]]
    assert site.points[actuator.feedback].registers == actuator.registers
