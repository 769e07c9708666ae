"""An editor flags no site file that Boilerhouse accepts, and flags misspelt keys."""

import json
import re

import pytest
import yaml
from jsonschema import Draft7Validator

from boilerhouse_models.site.reference.editor_schema import editor_schema
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.profiles import built_in, built_in_names
from boilerhouse_models.site.yaml_file.document import Document, DocumentError
from tests.support.sites import ROOT, site_of

SITE_FILES = [
    path
    for folder in ("benchmarks", "deploy", "services", "tests/stored")
    for path in sorted((ROOT / folder).rglob("*.yaml"))
    if re.search(r"(?m)^site:", path.read_text("utf-8"))
]
POINTS = "points: {t: {unit: degC}, e: {unit: kWh}, 7: {unit: degC}, on: {unit: degC}}\n"
ZONE = POINTS + "zones: {z: {outdoor: t, %s}}"
DEVICE = "devices: {d: {profile: tasmota}}\n"
SOLAR = (
    POINTS + "actuators: {p: {kind: switch, topic: p}}\n"
    "solar: {s: {scheme: differential, collector: t, tank: 7, pump: p, %s}}"
)
VARIABLES = {"N": "21", "MODE": "auto", "YES": "yes", "ID": "t", "DAY": "2026-01-01"}


@pytest.fixture(scope="module")
def validator():
    return Draft7Validator(editor_schema())


def complaints(validator, text):
    """With the types that YAML 1.1 guesses, and with every scalar in quotes."""
    guessed = json.loads(json.dumps(yaml.safe_load(text), default=str))
    return [
        f"{error.json_path}: {error.message}"
        for data in (guessed, Document(text.encode()).data)
        for error in validator.iter_errors(data)
    ]


def test_it_is_a_schema_of_draft_7(validator):
    Draft7Validator.check_schema(json.loads(json.dumps(validator.schema, allow_nan=False)))


def test_the_site_files_are_found():
    names = {path.name for path in SITE_FILES}
    assert names >= {"starter.yaml", "estate.yaml", "elm-court.yaml", "house-with-solar.yaml"}


@pytest.mark.parametrize("path", SITE_FILES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_no_site_file_of_the_repository_is_flagged(validator, path):
    assert complaints(validator, path.read_text("utf-8")) == []


@pytest.mark.parametrize("name", built_in_names())
def test_a_built_in_profile_passes_as_ones_own(validator, name):
    profile = built_in(name).model_dump(mode="json", exclude_unset=True)
    validator.validate({"profiles": {"own": profile}})


@pytest.mark.parametrize(
    "text",
    [
        "points:\nmqtt:\nhome_assistant:\nsite:\nversion:\nbilling:",
        "site: {id: 12, mode: '${MODE}', currency: '${UNSET:-CZK}'}",
        ZONE % "temperature: t",
        ZONE % "temperature: [t, 7, on, '${ID}']",
        ZONE % "return: t, heat: null",
        ZONE % "comfort_c: '21.5', setback_c: 1.8e1, frost_c: ' 7', holiday_c: +15.",
        ZONE % "comfort_c: '${N}', learn: '${YES}'",
        ZONE % "learn: off, air_handler: 0",
        ZONE % "learn: 'No', air_handler: y",
        ZONE % "schedule: [{days: sat, from: 6:30, to: 24:00}, {from: '06:00', to: 22:00}]",
        ZONE % "holidays: [{from: 2026-12-24, to: '2026-12-26'}, {from: '${DAY}', to: 20260102}]",
        SOLAR % "drain_back: true",
        SOLAR % "kick: 'False'",
        SOLAR % "kick: {run_s: 20}",
        DEVICE + "points: {t: {device: d, reading: probe, channel: 12}}",
        DEVICE + "actuators: {p: {device: d, command: relay, safe: null}}",
        "devices: {d: {availability: {topic: a, online: 1, offline: [false, down]}}}",
        "actuators: {p: {kind: switch, topic: p, payload_on: true, payload_off: 0, repeat_s: ~}}",
        "points: {t: {unit: degC, invalid: -127, column: 3, where: {Adr: 1}}}",
        "buses: {b: {modbus: /dev/ttyS0, baud: 9600}}\n"
        "points: {t: {unit: degC, bus: b, address: 1, register: 0x10, no_sensor: 0x7FFF}}\n"
        "actuators: {p: {kind: switch, bus: b, address: 1, register: 3}}",
        "points: {s: {unit: bool, states: {2: on, overrun: true}}}",
        POINTS + "meters: {m: {register: e, set_date: 12-31, swaps: [{at: 2025-06-12}]}}",
        "fluids: {f: {density_kg_m3: {20: 1040, -5.5: 1050}, heat_capacity_kj_kg_k: {20: 3.7}}}",
        "flats: {1: {area_m2: '62.5', tenants: [{name: 4, advance_per_month: 1_200.50}]}}",
        "billing: {notes: Pay soon., deductions: [no_information, no_information]}",
        POINTS + "alarms: {'*:silent': {enabled: no}}",
        "points:\n  a: &a {unit: degC}\n  b: {<<: *a, max: 90}",
        "profiles: {p: {readings: {t: {unit: degC, topic: '{name}', path: '{channel}'}}}}",
    ],
)
def test_what_boilerhouse_accepts_is_not_flagged(validator, text):
    site_of(text, **VARIABLES)
    assert complaints(validator, text) == []


@pytest.mark.parametrize(
    "text",
    [
        "site: {mode: automatic}",
        "points: {t: {unit: celsius}}",
        "points: {t: {topic: a}}",
        "points: {two words: {unit: degC}}",
        "points: {t: {unit: degC, topic: a/#}}",
        "points: {t: {unit: degC, topic: a, path: b.c}}",
        "actuators: {p: {kind: number, topic: p}}",
        "actuators: {p: {kind: switch, topic: p, step: 1}}",
        ZONE % "return_point: t",
        ZONE % "comfort_c: 31",
        ZONE % "comfort_c: warm",
        ZONE % "learn: maybe",
        ZONE % "schedule: [{from: 6, to: '22:00'}]",
        ZONE % "schedule: [{days: monday, from: '06:00', to: '22:00'}]",
        ZONE % "holidays: [{from: 24.12.2026, to: 2026-12-26}]",
        SOLAR % "kick: often",
        DEVICE + "actuators: {p: {device: d, command: relay, save: false}}",
        "profiles: {p: {readings: {t: {unit: degC, topik: a}}}}\ndevices: {d: {profile: p}}\n"
        "points: {t: {device: d, reading: t}}",
    ],
)
def test_what_boilerhouse_refuses_is_flagged(validator, text):
    with pytest.raises(DocumentError):
        site_of(text)
    assert complaints(validator, text)


def test_an_unknown_key_is_flagged_in_every_section(validator):
    assert not validator.is_valid({"pionts": {}})
    sections = validator.schema["definitions"]
    unguarded = [
        name
        for name, section in sections.items()
        if "properties" in section and section["additionalProperties"] is not False
    ]
    assert unguarded == []


def test_every_shorthand_is_known_to_the_schema():
    def shorthands(part):
        if isinstance(part, dict):
            if part.get("type") in ("function-before", "function-wrap", "function-plain"):
                yield part["function"]["function"].__name__
            part = [value for key, value in part.items() if key != "serialization"]
        for each in part if isinstance(part, list) else ():
            yield from shorthands(each)

    known = {
        "listed",
        "_check_cents",
        "_check_day",
        "_drain_back_defaults",
        "_whole_number_as_text",
        "_whole",
        "_one_way",
        "_with_bus_defaults",
    }
    new = {name for name in shorthands(Site.__pydantic_core_schema__) if name not in known}
    assert not new, (
        f"Allow what {new} accepts in editor_schema.py, with a case above. List it here."
    )
