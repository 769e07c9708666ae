"""Fills in points and actuators from their devices' profiles. What the site file says wins."""

from collections.abc import Mapping
from typing import Any

from pydantic import Field, TypeAdapter, ValidationError

from boilerhouse_models.basics.errors import excerpt, suggest
from boilerhouse_models.site.bus_expansion import from_device, read_back_point
from boilerhouse_models.site.fields import Finding, Id, KeyPath, Section
from boilerhouse_models.site.sections.point_sources import Device
from boilerhouse_models.site.sections.profiles import (
    CommandTemplate,
    Keys,
    Profile,
    ReadingTemplate,
    Template,
    UnfilledError,
    built_in_names,
    filled,
    profile_named,
)

_SAFE: TypeAdapter[bool | None] = TypeAdapter(bool | None)
_CARRY_THE_TIMER = ("topic", "payload", "payload_on", "payload_off")


class DeviceSections(Section):
    profiles: dict[Id, Profile] = Field(default_factory=dict)
    devices: dict[Id, Device] = Field(default_factory=dict)


class _FaultError(Exception):
    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


def expanded(data: Keys) -> tuple[Keys, list[Finding]]:
    """Takes the site file as plain data. Raises `ValidationError` for faulty devices."""
    known = DeviceSections.model_validate(
        {k: data[k] for k in ("profiles", "devices") if k in data}
    )
    expander = _Expander(known)
    data = data | {"devices": {name: expander.device(name) for name in known.devices}}
    for section, expand in (("points", expander.point), ("actuators", expander.actuator)):
        if isinstance(entries := data.get(section), dict):
            data[section] = dict(entries)
            for name, keys in entries.items():
                try:
                    if isinstance(keys, dict):
                        data[section][name] = expand(name, keys)
                except _FaultError as fault:
                    expander.findings.append(((section, name, fault.key), str(fault)))
    if expander.read_backs and isinstance(points := data.get("points", {}), dict):
        data["points"] = points | expander.read_backs
    return data, expander.findings


def device_values(name: str, device: Device, profile: Profile) -> dict[str, str | None]:
    prefix = device.prefix or profile.prefix
    return {"name": device.name or name, "prefix": prefix, "serial": device.serial}


class _Expander:
    def __init__(self, known: DeviceSections) -> None:
        self.findings: list[Finding] = []
        self.read_backs: dict[str, Keys] = {}
        self._devices, self._own = known.devices, known.profiles
        self._points: dict[str, Keys] = {}
        self._profiles: dict[str, Profile] = {}

    def device(self, name: str) -> Keys:
        device, place = self._devices[name], ("devices", name)
        keys = device.model_dump(exclude_unset=True)
        if device.profile is None:
            return keys
        if (profile := profile_named(device.profile, self._own)) is None:
            fix = suggest(device.profile, [*self._own, *built_in_names()])
            self._fail((*place, "profile"), f"there is no profile '{device.profile}'. {fix}")
            return keys
        self._profiles[name] = profile
        try:
            values = device_values(name, device, profile)
            return {"availability": filled(profile.availability, values)} | keys
        except UnfilledError as unfilled:
            self._fail(place, f"its profile needs '{unfilled}'. Add it.")
            return keys

    def point(self, name: str, keys: Keys) -> Keys:
        self._points[name] = keys
        if profile := self._profile_for(keys, "reading"):
            template = _chosen(keys, "reading", profile.readings)
            own = template.keys_for(keys.get("channel", template.channel))
            made = self._filled(template, own, keys)
            if "topic" in keys:
                made.pop("also", None)
            self._points[name] = made | keys
        self._points[name] = self._on_bus(self._points[name])
        return self._points[name]

    def actuator(self, name: str, keys: Keys) -> Keys:
        keys = self._on_bus(self._commanded(name, keys))
        if not keys.get("bus") or "feedback" in keys:
            return keys
        point = self._free_name(name)
        self.read_backs[point] = read_back_point(keys)
        return keys | {"feedback": point}

    def _on_bus(self, keys: Keys) -> Keys:
        return from_device(self._devices.get(str(keys.get("device"))), keys)

    def _commanded(self, name: str, keys: Keys) -> Keys:
        if not (profile := self._profile_for(keys, "command")):
            return keys
        template = _chosen(keys, "command", profile.commands)
        _check_range(template, keys)
        made = self._filled(template, _timed(template, keys), keys)
        if any(keys.get(key, made.get(key)) != made.get(key) for key in _CARRY_THE_TIMER):
            # The profile's timer would go to another device, or not go at all.
            made = {key: v for key, v in made.items() if key not in ("dead_man_s", "before")}
        if keys.get("payload", made.get("payload")) != made.get("payload"):
            made = {key: v for key, v in made.items() if key not in ("stop", "resume")}
        made |= keys
        if template.feedback in profile.readings and "feedback" not in keys:
            made["feedback"] = self._read_back(name, made, template.feedback or "")
        return made

    def _fail(self, path: KeyPath, message: str) -> None:
        self.findings.append((path, message))

    def _profile_for(self, keys: Keys, use: str) -> Profile | None:
        device = keys.get("device")
        if device is None:
            for key in {use, "channel"} & keys.keys():
                raise _FaultError(key, "this needs a 'device'. Add it.")
            return None
        if str(device) not in self._devices:
            fix = (
                suggest(str(device), self._devices) if self._devices else "Add it under 'devices'."
            )
            raise _FaultError("device", f"there is no device {excerpt(device)}. {fix}")
        if use in keys and self._devices[device].profile is None:
            raise _FaultError(use, f"device '{device}' has no 'profile'. Add one.")
        has_place = keys.keys() & {"topic", "register", "record"}
        return self._profiles.get(device) if use in keys or not has_place else None

    def _filled(self, template: Template, keys: Keys, given: Keys) -> Keys:
        name, channel = given["device"], given.get("channel", template.channel)
        values = device_values(name, self._devices[name], self._profiles[name])
        dead_man_s = _number(given | {"dead_man_s": keys.get("dead_man_s")}, "dead_man_s")
        values["channel"] = None if channel is None else str(channel)
        values["dead_man_s"] = None if dead_man_s is None else f"{dead_man_s:.0f}"
        try:
            return dict(filled(keys, values)) | {"channel": values["channel"]}
        except UnfilledError as unfilled:
            raise _FaultError(str(unfilled), f"the profile needs '{unfilled}'. Add it.") from None
        except ValueError:
            raise _FaultError("channel", "the profile needs a number here.") from None

    def _read_back(self, actuator: str, keys: Keys, reading: str) -> str:
        wanted = {"device": keys["device"], "reading": reading, "channel": keys["channel"]}
        for name, point in self._points.items():
            if all(point.get(key) == value for key, value in wanted.items()):
                return name
        name = self._free_name(actuator)
        own_unit = "unit" in self._profiles[keys["device"]].readings[reading].keys
        self.read_backs[name] = self.point(name, wanted if own_unit else wanted | {"unit": "ratio"})
        return name

    def _free_name(self, actuator: str) -> str:
        name = f"{str(actuator)[:58]}_state"
        if name in self._points:
            raise _FaultError(
                "feedback", f"'{name}' is another point. Name one that reads it back."
            )
        return name


def _chosen(keys: Keys, use: str, templates: Mapping[str, Any]) -> Any:
    name = keys.get(use)
    if not isinstance(name, str) or name not in templates:
        lack = f"its profile has no {use} {excerpt(name)}" if name else f"'{use}' is missing"
        raise _FaultError(use, f"{lack}. {suggest(str(name or ''), templates)}")
    template: ReadingTemplate | CommandTemplate = templates[name]
    return template


def _number(keys: Keys, key: str) -> float | None:
    try:
        return None if keys.get(key) is None else float(keys[key])
    except (TypeError, ValueError):
        raise _FaultError(key, f"found {excerpt(keys[key])}, but expected a number.") from None


def _check_range(template: CommandTemplate, keys: Keys) -> None:
    if 0 < (_number(keys, "dead_man_s") or 0) < template.least_dead_man_s:
        raise _FaultError("dead_man_s", f"the least is {template.least_dead_man_s:g}.")
    for key in ("min", "max"):
        value = _number(keys, key)
        if value is not None and template.least is not None and value < template.least:
            raise _FaultError(key, f"this device must get no less than {template.least:g}.")
        if value is not None and template.most is not None and value > template.most:
            raise _FaultError(key, f"this device takes no more than {template.most:g}.")


def _timed(template: CommandTemplate, given: Keys) -> Keys:
    """The template's keys, with the timer that leads to the safe state if there is one."""
    keys = template.keys | {key: given[key] for key in {"dead_man_s"} & given.keys()}
    try:
        safe = _SAFE.validate_python((keys | given).get("safe", False))
    except ValidationError:
        return keys  # It is a number, or the schema will say what is wrong.
    timer = None if safe is None else template.timed_on if safe else template.timed_off
    if keys.get("dead_man_s") and timer:
        return keys | timer
    if given.get("dead_man_s") or not (template.timed_on or template.timed_off):
        return keys  # The device keeps the time by itself.
    return keys | template.untimed | {"dead_man_s": None}
