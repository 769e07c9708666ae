"""Recognising a profile's readings in a message, by reading its templates backwards."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from boilerhouse_models.basics.units import UNITS
from boilerhouse_models.site.sections.point_sources import ANY_CHILD
from boilerhouse_models.site.sections.profiles import (
    VARIABLE,
    Keys,
    Profile,
    ReadingTemplate,
    filled,
)
from boilerhouse_models.telemetry.decoding import json_pointer as pointer
from boilerhouse_models.telemetry.decoding.json_pointer import ABSENT
from boilerhouse_models.telemetry.decoding.locator import children_of
from boilerhouse_models.telemetry.decoding.payloads import parsed
from boilerhouse_models.telemetry.discovery.candidates import (
    LAST_RESORT,
    Candidate,
    FoundDevice,
    Origin,
    unit_named,
)
from boilerhouse_models.telemetry.readings import BadValueError

Bound = dict[str, str]


def pattern_of(template: str, profile: Profile) -> re.Pattern[str]:
    """Its groups are the variables."""
    groups = {"name": ".+", "channel": "[^/]*"}
    parts, end = [], 0
    for variable in VARIABLE.finditer(template):
        name = variable[1]
        parts.append(re.escape(template[end : variable.start()]))
        if name == "prefix":
            parts.append(re.escape(profile.prefix or ""))
        elif any(part.startswith(f"(?P<{name}>") for part in parts):
            parts.append(f"(?P={name})")
        else:
            parts.append(f"(?P<{name}>{groups.get(name, '[^/]+')})")
        end = variable.end()
    return re.compile("".join(parts) + re.escape(template[end:]))


@dataclass(frozen=True)
class Recogniser:
    """For one source of one reading."""

    profile_name: str
    profile: Profile
    reading: str
    source: Keys
    topics: re.Pattern[str]

    @property
    def template(self) -> ReadingTemplate:
        return self.profile.readings[self.reading]

    def bound_by(self, topic: str) -> Bound | None:
        match = self.topics.fullmatch(topic)
        bound = match.groupdict() if match else {}
        return (
            bound if "name" in bound and re.fullmatch(self.profile.names, bound["name"]) else None
        )

    def candidates(
        self, bound: Bound, payload: bytes | None
    ) -> Iterator[tuple[FoundDevice, Candidate]]:
        """Without a payload, only those that the topic alone tells of."""
        path, document = self.source.get("path"), None
        if path:
            try:
                document = parsed(self.source.get("format", "json"), payload or b"", 0.0)
            except BadValueError:
                return
            if any(_at(document, mark) is ABSENT for mark in self.profile.signature):
                return
        elif self.profile.signature:
            return
        views = [document]
        if path and path.startswith(ANY_CHILD):
            views = [{"*": child} for child in children_of(document)]
        for view in views:
            for values in self._bindings(view, pointer.split(path or ""), bound):
                with suppress(LookupError):
                    yield self._found(view, values | self._matched(view))

    def _bindings(self, node: Any, steps: pointer.Steps, bound: Bound) -> Iterator[Bound]:
        if not steps:
            if not isinstance(node, dict | list):
                yield bound
        elif not VARIABLE.search(steps[0]):
            if (child := pointer.follow(node, steps[:1])) is not ABSENT:
                yield from self._bindings(child, steps[1:], bound)
        elif isinstance(node, dict):
            keys = pattern_of(steps[0], self.profile)
            for key, child in node.items():
                if match := keys.fullmatch(key):
                    yield from self._bindings(child, steps[1:], bound | match.groupdict())

    def _matched(self, view: Any) -> Bound:
        """Raises `LookupError` if the message does not match."""
        bound: Bound = {}
        for path, word in self.source.get("match", {}).items():
            found, variable = _at(view, path), VARIABLE.fullmatch(word)
            if not isinstance(found, str | int) or not (variable or str(found) == word):
                raise LookupError(path)
            bound |= {variable[1]: str(found)} if variable else {}
        return bound

    def _found(self, view: Any, values: Bound) -> tuple[FoundDevice, Candidate]:
        template, channel = self.template, values.get("channel")
        if channel is not None and not re.fullmatch(template.channels, channel):
            raise LookupError(channel)
        origin = Origin(self.profile_name, values["name"], values.get("serial"))
        label = _at(view, self.profile.label_path) if self.profile.label_path else None
        device_keys = {"profile": origin.profile, "name": origin.name, "serial": origin.serial}
        device = FoundDevice(
            label if label and isinstance(label, str) else origin.name,
            {key: value for key, value in device_keys.items() if value is not None},
        )
        own = {} if channel in (None, template.channel) else {"channel": channel}
        candidate = Candidate(origin, self.reading, {"reading": self.reading} | own)
        if "unit" not in template.keys and (unit := self._unit_shown(view, values)):
            candidate.keys["unit"] = unit
        candidate.meter_rank = 2 * LAST_RESORT
        for rank, rule in enumerate(template.meters):
            fits = (re.fullmatch(words, str(_at(view, path))) for path, words in rule.when.items())
            if all(fits) and re.fullmatch(rule.channel, channel or ""):
                candidate.meter = rule.kind
                candidate.meter_rank = rank + LAST_RESORT * rule.last_resort
                break
        for name, command in self.profile.commands.items():
            # One with a channel of its own is read back there, and on no other.
            fixed = command.channel not in (None, template.channel)
            if command.feedback == self.reading and not (fixed and channel != command.channel):
                candidate.command = {"command": name} | ({} if channel == command.channel else own)
        return device, candidate

    def _unit_shown(self, view: Any, values: Bound) -> str | None:
        paths = {key: self.source[key] for key in ("path", "unit_path") if key in self.source}
        places = filled(paths, values)
        if "path" in places and isinstance(_at(view, places["path"]), bool):
            return "bool"
        unit = unit_named(_at(view, places["unit_path"])) if "unit_path" in places else None
        # Where it may change its unit, the canonical one reads best.
        return (
            UNITS[unit].quantity.value if unit and self.template.keys.get("follow_unit") else unit
        )


def recognisers(profiles: Mapping[str, Profile]) -> Iterator[Recogniser]:
    for name, profile in profiles.items():
        for reading, template in profile.readings.items():
            others = template.keys.get("also")
            for source in (template.keys, *(others if isinstance(others, list) else ())):
                if isinstance(source, dict) and isinstance(topic := source.get("topic"), str):
                    yield Recogniser(name, profile, reading, source, pattern_of(topic, profile))


def _at(document: Any, path: str) -> Any:
    return pointer.follow(document, pointer.split(path))
