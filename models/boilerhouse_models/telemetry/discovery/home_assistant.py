"""Home Assistant's discovery messages, as points. Templates are read, and never run."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.site.sections.profiles import Keys
from boilerhouse_models.telemetry.decoding.payloads import as_json
from boilerhouse_models.telemetry.discovery.candidates import (
    Candidate,
    FoundDevice,
    Origin,
    unit_named,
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
    "dev": "device",
    "dev_cla": "device_class",
    "ent_cat": "entity_category",
    "exp_aft": "expire_after",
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
    "unit_of_meas": "unit_of_measurement",
    "val_tpl": "value_template",
}
_STEP = r"""\.(\w+)|\[\s*'([^']*)'\s*\]|\[\s*"([^"]*)"\s*\]|\[(\d+)\]"""
# Filters that leave the number as it is, or nearly.
_HARMLESS = r"(?:\s*\|\s*(?:float|int|round|is_defined|default)(?:\([^()]*\))?)*"
_SIMPLE = re.compile(rf"\{{\{{\s*value(?:_json(?P<steps>(?:{_STEP})*))?{_HARMLESS}\s*\}}\}}")
_METERS = {"gas": "gas", "water": "water"}


def announced(topic: str, payload: bytes) -> Iterator[tuple[FoundDevice, Candidate]]:
    place = CONFIG_TOPIC.fullmatch(topic)
    with suppress(BadValueError):
        if place and (config := _long(as_json(payload))):
            parts = config.get("components")
            if not isinstance(parts, dict):
                parts = {place["object"]: {"platform": place["platform"]}}
            for name, part in parts.items():
                entity = config | _long(part)
                if entity.get("platform") in ("sensor", "binary_sensor", "switch", "number"):
                    yield from _entity(name, place["node"] or place["object"], entity)


def _long(config: Any) -> Keys:
    return (
        {_LONG_KEYS.get(k, str(k)): v for k, v in config.items()}
        if isinstance(config, dict)
        else {}
    )


def _entity(name: str, node: str, config: Keys) -> Iterator[tuple[FoundDevice, Candidate]]:
    topic = _topic(config, config.get("state_topic"))
    if not topic or config.get("entity_category") in ("diagnostic", "config"):
        return
    label = _long(config.get("device")).get("name")
    device = FoundDevice(label if label and isinstance(label, str) else node, _availability(config))
    is_state = config["platform"] in ("binary_sensor", "switch")
    unit = "bool" if is_state else unit_named(config.get("unit_of_measurement"))
    candidate = Candidate(Origin(None, node), name, {"unit": unit} if unit else {})
    candidate.keys |= {"topic": topic}
    path = _path(config.get("value_template"))
    if path is None:
        candidate.problem = f"its template {excerpt(config['value_template'])} is more than a path"
    candidate.keys |= {"path": path} if path else {}
    on, off = (
        config.get(f"state_{word}", config.get(f"payload_{word}", word.upper()))
        for word in ("on", "off")
    )
    if is_state and (on, off) != ("ON", "OFF"):
        candidate.keys["states"] = {str(on): True, str(off): False}
    if str(age_s := config.get("expire_after")).isdecimal() and int(str(age_s)):
        candidate.keys["max_age_s"] = age_s
    if config.get("state_class") == "total_increasing":
        candidate.meter = _METERS.get(str(config.get("device_class")))
    if (commands := _topic(config, config.get("command_topic"))) and not config.get(
        "command_template"
    ):
        keys = ("payload_on", "payload_off") if is_state else ("min", "max", "step")
        candidate.command = {"kind": "switch" if is_state else "number", "topic": commands}
        candidate.command |= {key: str(config[key]) for key in keys if key in config}
    yield device, candidate


def _topic(config: Keys, text: object) -> str | None:
    base = str(config.get("~", "~"))
    return re.sub("^~|~$", lambda _: base, text) if isinstance(text, str) else None


def _path(template: object) -> str | None:
    """Empty for the whole payload."""
    if not template:
        return ""
    if not (simple := _SIMPLE.fullmatch(str(template).strip()[:500])):
        return None
    steps = ("".join(groups) for groups in re.findall(_STEP, simple["steps"] or ""))
    return "".join("/" + step.replace("~", "~0").replace("/", "~1") for step in steps)


def _availability(config: Keys) -> Keys:
    listed = config.get("availability")
    alone = config | {
        "topic": config.get("availability_topic"),
        "value_template": config.get("availability_template"),
    }
    found = []
    for each in map(_long, listed) if isinstance(listed, list) else [alone]:
        topic, path = _topic(config, each.get("topic")), _path(each.get("value_template"))
        if topic and path is not None:
            words = {"online": "payload_available", "offline": "payload_not_available"}
            own = {key: str(each[word]) for key, word in words.items() if word in each}
            found.append({"topic": topic} | ({"path": path} if path else {}) | own)
    return {"availability": found} if found else {}
