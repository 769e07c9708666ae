"""Runs the `examples` that each built-in profile carries, so a new one needs no test of its own.

A reading's `value` is in the unit that Boilerhouse stores, or null if it must be rejected. `sends`
are messages that the gate must publish for a command, in this order.
"""

import json
from importlib.resources import files

import pytest
import yaml

from boilerhouse_models.control.gate.cycle import gate_step
from boilerhouse_models.control.requests import Priority, Request, Snapshot
from boilerhouse_models.site.sections.profiles import built_in, built_in_names
from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.readings import Reading
from tests.support.sites import HEAD, at, site_of

NOW = at("2026-01-14T05:35:20Z")


def examples_of(profile):
    text = (files("boilerhouse_models.site") / f"profiles/{profile}.yaml").read_text("utf-8")
    return yaml.safe_load(text).get("examples", {})


def cases(section):
    return [
        pytest.param(profile, example, id=f"{profile}-{number}")
        for profile in built_in_names()
        for number, example in enumerate(examples_of(profile).get(section, ()), 1)
    ]


def site_with(profile, section, keys):
    device = {"profile": profile} | examples_of(profile).get("device", {})
    parts = {"devices": {"sample": device}, section: {"it": {"device": "sample"} | keys}}
    return site_of(HEAD, *(f"{key}: {json.dumps(part)}\n" for key, part in parts.items()))


@pytest.mark.parametrize("profile", built_in_names())
def test_it_has_an_example_of_a_reading_and_of_each_command(profile):
    examples = examples_of(profile)
    assert examples.keys() <= {"device", "readings", "commands"}
    assert examples.get("readings") or not built_in(profile).readings
    shown = {each["actuator"]["command"] for each in examples.get("commands", ()) if each["sends"]}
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
