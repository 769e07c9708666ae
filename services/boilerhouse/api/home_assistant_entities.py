"""What a site shows in Home Assistant, as MQTT discovery messages."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib.metadata import version

from boilerhouse.infrastructure.bus.topics import Topics
from boilerhouse_models.control.solar.state import Mode
from boilerhouse_models.site.meter_kinds import meter_kind, meter_unit
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.settings import setpoints_of

_UNITS = {"degC": "°C", "W/m2": "W/m²", "m3": "m³"}
_VOLUME_CLASSES = {"gas": "gas", "water": "water", "hot_water": "water"}


@dataclass(frozen=True)
class Entity:
    """Its state is JSON: `value`, and whatever else is to be shown beside it."""

    key: str
    platform: str
    name: str
    keys: dict[str, object] = field(default_factory=dict)


def shown_meters(site: Site) -> list[str]:
    """What a flat uses is its tenant's business."""
    private = {name for flat in site.flats.values() for name in (*flat.heating, *flat.hot_water)}
    return [name for name in site.meters if name not in private]


def entities_of(site: Site) -> Iterator[Entity]:
    yield Entity("mode", "sensor", "Mode", _choice("shadow", "auto"))
    yield Entity("alarms", "sensor", "Alarms", {"state_class": "measurement"})
    yield Entity("problem", "binary_sensor", "Problem", {"device_class": "problem"})
    if site.has_boiler_room:
        yield Entity("boiler_room", "sensor", "Boiler room")
    for name in site.solar:
        yield Entity(f"solar.{name}", "sensor", f"Solar {name}", _choice(*Mode))
    for name, actuator in site.actuators.items():
        platform = "binary_sensor" if actuator.kind == "switch" else "sensor"
        yield Entity(f"actuator.{name}", platform, f"{name} command")
    for name in shown_meters(site):
        yield Entity(f"meter.{name}", "sensor", f"{name} today", _of_meter(site, name))
    may_change = site.home_assistant and site.home_assistant.accept_changes
    for name, setpoint in setpoints_of(site).items():
        key = f"setpoint.{name}"
        keys: dict[str, object] = {"unit_of_measurement": _UNITS.get(setpoint.unit, setpoint.unit)}
        if may_change:
            keys |= {"min": setpoint.min, "max": setpoint.max, "step": 0.1, "mode": "box"}
            keys |= {"command_topic": f"{Topics(site.id).changes}/{key}"}
        yield Entity(key, "number" if may_change else "sensor", name.replace(".", " "), keys)


def announcement(site: Site, prefix: str, entity: Entity) -> tuple[str, dict[str, object]]:
    topics, node = Topics(site.id), f"boilerhouse_{site.id}"
    # A dot cannot stand in the topic, and no id starts with a hyphen.
    object_id, states = entity.key.replace(".", "--"), f"{topics.states}/{entity.key}"
    return f"{prefix}/{entity.platform}/{node}/{object_id}/config", {
        "name": entity.name,
        "unique_id": f"{node}.{entity.key}",
        "state_topic": states,
        "value_template": "{{ value_json.value }}",
        "json_attributes_topic": states,
        # The API's last will, so that it also holds after a crash.
        "availability_topic": topics.status("api"),
        "availability_template": "{{ 'online' if value_json.online else 'offline' }}",
        "device": {"identifiers": [node], "name": f"Boilerhouse {site.id}", "model": "Boilerhouse"},
        "origin": {"name": "Boilerhouse", "sw_version": version("boilerhouse")},
        **entity.keys,
    }


def _choice(*options: str) -> dict[str, object]:
    return {"device_class": "enum", "options": list(options)}


def _of_meter(site: Site, name: str) -> dict[str, object]:
    unit, kind = meter_unit(site, site.meters[name]), meter_kind(site, site.meters[name])
    device_class = {"kWh": "energy", "m3": _VOLUME_CLASSES.get(kind, "volume")}.get(unit)
    return ({"device_class": device_class} if device_class else {}) | {
        "unit_of_measurement": _UNITS.get(unit, unit),
        # Not total_increasing, which would take a correction for a new day.
        "state_class": "total",
        "last_reset_value_template": "{{ value_json.since }}",
    }
