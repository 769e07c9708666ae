"""Home Assistant's discovery messages, as points."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.site.sections.profiles import Keys
from boilerhouse_models.telemetry.decoding import json_pointer as pointer
from boilerhouse_models.telemetry.decoding.payloads import as_json
from boilerhouse_models.telemetry.discovery.candidates import Candidate, FoundDevice, Origin
from boilerhouse_models.telemetry.discovery.guesses import NO_UNIT, meter_kind_named, unit_keys
from boilerhouse_models.telemetry.discovery.templates import (
    Extraction,
    TemplateNotFollowedError,
    extraction_of,
)
from boilerhouse_models.telemetry.readings import BadValueError

CONFIG_TOPIC = re.compile(
    r"[^/]+/(?P<platform>[a-z_]+)/(?:(?P<node>[^/]+)/)?(?P<object>[^/]+)/config"
)
_LONG_KEYS = {
    "avty": "availability",
    "avty_t": "availability_topic",
    "avty_tpl": "availability_template",
    "cmd_t": "command_topic",
    "cmd_tpl": "command_template",
    "cmps": "components",
    "curr_temp_t": "current_temperature_topic",
    "curr_temp_tpl": "current_temperature_template",
    "dev": "device",
    "dev_cla": "device_class",
    "ent_cat": "entity_category",
    "exp_aft": "expire_after",
    "ids": "identifiers",
    "p": "platform",
    "pl_avail": "payload_available",
    "pl_not_avail": "payload_not_available",
    "pl_off": "payload_off",
    "pl_on": "payload_on",
    "stat_cla": "state_class",
    "stat_off": "state_off",
    "stat_on": "state_on",
    "stat_t": "state_topic",
    "t": "topic",
    "temp_stat_t": "temperature_state_topic",
    "temp_stat_tpl": "temperature_state_template",
    "temp_unit": "temperature_unit",
    "unit_of_meas": "unit_of_measurement",
    "val_tpl": "value_template",
}
_OF_AN_ENTITY = re.compile(r".*_t(opic)?|topic|components|uniq(ue)?_id")
_STATES, _NUMBERS = ("binary_sensor", "switch"), ("sensor", "number")


@dataclass(frozen=True)
class Announcement:
    """One entity. Without a `candidate` it can be no point, for the reason in `remark`."""

    name: str
    device: FoundDevice
    candidate: Candidate | None = None
    remark: str = ""
    # What a state is that none of its `states` names.
    other_state: bool | None = None


def announced(topic: str, payload: bytes) -> Iterator[Announcement]:
    place = CONFIG_TOPIC.fullmatch(topic)
    with suppress(BadValueError):
        config = _long(as_json(payload))
        if place and any(_OF_AN_ENTITY.fullmatch(key) for key in config):
            parts = config.get("components")
            if not isinstance(parts, dict):
                parts = {place["object"]: {"platform": place["platform"]}}
            for name, part in parts.items():
                entity = config | _long(part)
                node = place["node"] or _identifier(entity) or place["object"]
                for ending, each in _sensors_of(entity):
                    yield _entity(name + ending, node, each)


def _long(config: Any) -> Keys:
    if not isinstance(config, dict):
        return {}
    return {_LONG_KEYS.get(key, str(key)): value for key, value in config.items()}


def _identifier(config: Keys) -> str | None:
    ids = _long(config.get("device")).get("identifiers")
    first = ids[0] if isinstance(ids, list) and ids else ids
    return first if isinstance(first, str) else None


def _sensors_of(config: Keys) -> list[tuple[str, Keys]]:
    """A thermostat holds two temperatures."""
    sensor = config | {"platform": "sensor", "command_topic": None}
    sensor["unit_of_measurement"] = config.get("temperature_unit", "C")
    found = [
        (ending, sensor | {"state_topic": topic, "value_template": config.get(f"{key}_template")})
        for ending, key in (("_temperature", "current_temperature"), ("_set", "temperature_state"))
        if (topic := config.get(f"{key}_topic"))
    ]
    return found or [("", config)]


def _entity(name: str, node: str, config: Keys) -> Announcement:
    topic, platform = _topic(config, config.get("state_topic")), config.get("platform")
    label = _long(config.get("device")).get("name")
    device = FoundDevice(label if label and isinstance(label, str) else node, _availability(config))
    if not topic or platform not in (*_STATES, *_NUMBERS):
        return Announcement(name, device, remark="it reports neither a number nor on and off")
    candidate = Candidate(Origin(None, node), name, {"unit": "bool", "topic": topic})
    try:
        found = extraction_of(config.get("value_template"))
    except TemplateNotFollowedError:
        said = f"its template {excerpt(config['value_template'], 120)} cannot be followed"
        candidate.problem, candidate.is_located, found = said, False, Extraction()
    candidate.keys |= _place(found)
    other_state = None
    if platform in _STATES:
        other_state = _add_states(candidate, config, found)
    else:
        _add_unit(candidate, config, found)
    if re.fullmatch(r"[1-9][0-9]{0,8}", str(age_s := config.get("expire_after"))):
        candidate.keys["max_age_s"] = age_s
    if (category := config.get("entity_category")) in ("diagnostic", "config"):
        kind = "a setting" if category == "config" else "diagnostic"
        candidate.problem = candidate.problem or f"it is announced as {kind}"
    is_plain = not config.get("command_template")
    if is_plain and (commands := _topic(config, config.get("command_topic"))):
        keys = ("payload_on", "payload_off") if platform in _STATES else ("min", "max", "step")
        candidate.command = {"kind": "switch" if platform in _STATES else "number"}
        candidate.command |= {"topic": commands} | {k: str(config[k]) for k in keys if k in config}
    return Announcement(name, device, candidate, other_state=other_state)


def _place(found: Extraction) -> Keys:
    keys: Keys = {"format": found.format} if found.format != "json" else {}
    keys |= {"path": pointer.joined(found.steps)} if found.steps else {}
    match = {pointer.joined(steps): word for steps, word in found.match.items()}
    return keys | ({"match": match} if match else {})


def _add_states(candidate: Candidate, config: Keys, found: Extraction) -> bool | None:
    on, off = (
        str(config.get(f"state_{word}", config.get(f"payload_{word}", word.upper())))
        for word in ("on", "off")
    )
    meanings = {on.casefold(): True, off.casefold(): False}
    states = {on: True, off: False}
    if found.words:
        said = {word: meanings.get(result.casefold()) for word, result in found.words.items()}
        states = {word: state for word, state in said.items() if state is not None}
    usual = {"on": True, "true": True, "1": True, "off": False, "false": False, "0": False}
    other = meanings.get((found.other_word or "").casefold())
    if found.words or any(usual.get(w.casefold()) is not state for w, state in states.items()):
        # The opposite of a word that is named would otherwise keep its usual meaning.
        named = {word.casefold() for word in states}
        pairs = (("on", "off"), ("true", "false"), ("1", "0"))
        opposites = [w for pair in pairs if named & {*pair} for w in pair if w not in named]
        candidate.keys["states"] = states | {w: other for w in opposites if other is not None}
    return other


def _add_unit(candidate: Candidate, config: Keys, found: Extraction) -> None:
    shown, is_total = config.get("unit_of_measurement"), "total" in str(config.get("state_class"))
    has_unit = bool(str(shown or "").strip())
    keys = unit_keys(shown) or {"unit": "count" if is_total and not has_unit else "?"}
    if keys["unit"] == "?":
        said = f"its unit {excerpt(shown)} is not one of ours" if has_unit else NO_UNIT
        candidate.problem = candidate.problem or said
    if found.words:
        candidate.problem = "its template turns it into a word"
    own_scale = keys.get("scale", 1)
    keys |= {"scale": float(f"{found.scale * own_scale:.12g}")} if found.scale != 1 else {}
    keys |= {"offset": float(f"{found.offset * own_scale:.12g}")} if found.offset else {}
    keys |= {"invalid": list(found.invalid)} if found.invalid else {}
    candidate.keys |= keys
    if is_total:
        words = f"{candidate.label} {config.get('name')} {candidate.keys['topic']}"
        candidate.meter = meter_kind_named(keys["unit"], words, str(config.get("device_class")))


def _topic(config: Keys, text: object) -> str | None:
    base = str(config.get("~", "~"))
    return re.sub("^~|~$", lambda _: base, text) if isinstance(text, str) else None


def _availability(config: Keys) -> Keys:
    listed = config.get("availability")
    alone = config | {
        "topic": config.get("availability_topic"),
        "value_template": config.get("availability_template"),
    }
    found = []
    for each in map(_long, listed) if isinstance(listed, list) else [alone]:
        with suppress(TemplateNotFollowedError):
            topic, read = (
                _topic(config, each.get("topic")),
                extraction_of(each.get("value_template")),
            )
            # This is how EMS-ESP passes the word on.
            is_same = not read.steps and read.words == {"online": "online"}
            if topic and (is_same or read == Extraction(read.steps)):
                words = {"online": "payload_available", "offline": "payload_not_available"}
                own = {key: str(each[word]) for key, word in words.items() if word in each}
                found.append({"topic": topic} | _place(read) | own)
    return {"availability": found} if found else {}
