"""Gives every value that was heard to one point, or else a reason why it has none."""

import re
from collections.abc import Iterable
from copy import copy
from typing import NamedTuple

from boilerhouse_models.basics.units import UNITS, Quantity
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.point_sources import Source
from boilerhouse_models.site.sections.points_and_actuators import Point
from boilerhouse_models.telemetry.decoding import json_pointer as pointer
from boilerhouse_models.telemetry.discovery import guesses
from boilerhouse_models.telemetry.discovery.candidates import Candidate, Origin, tried
from boilerhouse_models.telemetry.discovery.heard_values import HeardValue
from boilerhouse_models.telemetry.discovery.home_assistant import Announcement
from boilerhouse_models.telemetry.discovery.owners import Owners
from boilerhouse_models.telemetry.discovery.survey import Survey

_PLACE_KEYS = ("topic", "format", "path", "match")
# One report may go missing.
_OVER_SLEEP = 2.2
_HOTTEST_WATER_C = 110.0
_UNFIT = "a site file cannot hold its topic or its keys"


class Unread(NamedTuple):
    """A value that is no point, or without `value` a topic or an announced entity."""

    topic: str
    reason: str
    value: HeardValue | None = None
    entity: str = ""


class Findings:
    """By profile first, then as announced, and last as guessed."""

    def __init__(self, survey: Survey, site: Site, now_s: float) -> None:
        self.points: list[tuple[Candidate, Point]] = []
        self.unread = [Unread(topic, why) for topic, why in survey.cut_short.items()]
        self._survey, self._site, self._now_s = survey, site, now_s
        self._taken: set[int] = set()
        self._by_key: dict[tuple[str | None, str], list[HeardValue]] = {}
        for value in (each for values in survey.values.values() for each in values.values()):
            self._by_key.setdefault((value.topic, "".join(value.steps[-1:])), []).append(value)
        self._announced = [(t, each) for t, found in survey.announcements.items() for each in found]
        # By topic, what is announced on it.
        self._described: dict[str, list[tuple[Source, Candidate]]] = {}
        for _, each in self._announced:
            if each.candidate and (source := _source_of(each.candidate)):
                self._described.setdefault(source.topic or "", []).append((source, each.candidate))
                if not source.path:
                    survey.recognise(source.topic or "", None)
        self._explained: set[int] = set()
        self._owners = Owners(survey)
        self.devices = self._owners.devices
        self._sleeps_s = self._owners.sleeps_s()
        for origin in self._sleeps_s:  # It says "offline" whenever it falls asleep.
            self.devices[origin].keys["availability"] = []
        self._in_fahrenheit = {
            self._owners.of(topic)
            for topic, found in self._described.items()
            if any(candidate.keys["unit"] == "degF" for _, candidate in found)
        } & {o for o in self.devices if survey.profiles[o.profile or ""].one_temperature_unit}
        self._add_profiled()
        self._doubt_celsius()
        self._add_announced()
        self._add_guessed()

    def values_of(self, sources: Iterable[Source]) -> list[HeardValue]:
        found: list[HeardValue] = []
        for source in sources:
            key = "".join(pointer.split(source.path or "")[-1:])
            near: Iterable[HeardValue] = self._by_key.get((source.topic, key), ())
            if source.format == "fields":  # Its JSON is counted by position.
                near = self._survey.values.get(source.topic or "", {}).values()
            found += [value for value in near if value.is_read_by(source)]
        return found

    def _tried(self, candidate: Candidate) -> Point | None:
        if candidate.origin and (sleep_s := self._sleeps_s.get(candidate.origin)):
            candidate.keys["max_age_s"] = round(_OVER_SLEEP * sleep_s)
        device = self.devices[candidate.origin] if candidate.origin else None
        return tried(candidate, device, self._site, self._now_s)

    def _add(self, candidate: Candidate) -> bool:
        if point := self._tried(candidate):
            self.points.append((candidate, point))
            self._taken.update(map(id, self.values_of(point.sources)))
        return point is not None

    def _add_profiled(self) -> None:
        heard = list(self._survey.profiled.values())
        readings = {(each.origin, each.label) for each in heard}
        for candidate in (each.copied() for each in heard):
            template = self._survey.template(candidate)
            if "unit" not in template.keys | candidate.keys:
                guesses.guess_unit(candidate, candidate.keys.get("channel", ""))
            if not (point := self._tried(candidate.copied())):
                continue
            if (candidate.origin, template.unless) in readings:
                self._list(self.values_of(point.sources), "the same probe is read by its id")
                continue
            if not self._take_announcement(candidate, point, "unit" in template.keys):
                self._follow_fahrenheit(candidate, point.unit)
            self._add(candidate)

    def _take_announcement(self, candidate: Candidate, point: Point, has_unit: bool) -> bool:
        """The profile knows where the value is, and the device what it means."""
        values, places = self.values_of(point.sources), {each.place for each in point.sources}
        same = [
            announced
            for topic in dict.fromkeys(each.topic or "" for each in point.sources)
            for source, announced in self._described.get(topic, ())
            if source.place in places
            or any(value.topic == topic and value.is_read_by(source) for value in values)
        ]
        self._explained.update(map(id, same))
        for announced in same[:1]:
            keys, unit = announced.keys, UNITS.get(announced.keys["unit"])
            # The announced unit is then not that of the payload.
            is_converted = point.follow_unit or "scale" in keys or "offset" in keys
            if not has_unit and (unit or candidate.problem or announced.problem != guesses.NO_UNIT):
                candidate.keys["unit"], candidate.remark = keys["unit"], ""
                candidate.problem, candidate.meter = announced.problem, announced.meter
                candidate.meter_rank = 0
            elif not unit or unit.quantity is not point.quantity or is_converted:
                continue
            elif unit.name != point.unit:
                candidate.keys["unit"] = unit.name
            wanted = ("states", "invalid", "max_age_s", "scale", "offset")
            candidate.keys |= {k: keys[k] for k in wanted if k in keys and not _has(point, k)}
        return bool(same)

    def _follow_fahrenheit(self, candidate: Candidate, unit: str) -> None:
        if unit == "degC" and candidate.origin in self._in_fahrenheit:
            candidate.keys["unit"] = "degF"
            candidate.remark = "in degF, as the device announces for other temperatures"

    def _doubt_celsius(self) -> None:
        warm = [
            (each, point)
            for each, point in self.points
            if each.origin and point.unit == "degC"
            if self._survey.profiles[each.origin.profile or ""].one_temperature_unit
        ]
        doubted = {
            each.origin
            for each, point in warm
            if each.shown and float(each.shown.split()[0]) > _HOTTEST_WATER_C
            if each.label != "probe" and "exhaust" not in (point.channel or "")
        }
        for each in (each for each, _ in warm if each.origin in doubted):
            each.problem = "the device may be set to Fahrenheit: if so, add 'unit: degF'"

    def _add_announced(self) -> None:
        self._note_announced_devices()
        for topic, each in self._announced:
            if each.candidate is None:
                self.unread.append(Unread(topic, each.remark, entity=each.name))
            elif id(each.candidate) not in self._explained:
                source = _source_of(each.candidate)
                values: list[HeardValue | None] = [*self.values_of([source] if source else [])]
                for value in values or [None]:
                    if id(value) in self._taken:
                        said = "another point reads the same value"
                        self.unread.append(Unread(topic, said, entity=each.name))
                    elif not self._add(self._as_announced(each, each.candidate.copied(), value)):
                        self.unread.append(Unread(topic, _UNFIT, entity=each.name))

    def _note_announced_devices(self) -> None:
        """A device's availability is what all its entities share."""
        for _, each in self._announced:
            if each.candidate and (origin := each.candidate.origin):
                device = self.devices.setdefault(origin, copy(each.device))
                own = each.device.keys.get("availability", [])
                shared = [one for one in device.keys.get("availability", []) if one in own]
                device.keys = {"availability": shared} if shared else {}

    def _as_announced(
        self, each: Announcement, candidate: Candidate, value: HeardValue | None
    ) -> Candidate:
        if owner := self._owners.of(candidate.keys["topic"], value):
            stem = re.escape(owner.name).replace(r"\-", ".")
            candidate.origin = owner
            candidate.label = re.sub(rf"^(.*_)?{stem}_(?=.)", "", candidate.label)
        if value:
            if "match" not in candidate.keys:  # By the sensor's id, where it has one.
                others = {k: v for k, v in candidate.keys.items() if k not in _PLACE_KEYS}
                candidate.keys = others | value.keys | guesses.status_check(value)
            candidate.samples = value.samples
            if each.other_state is not None:
                states = {str(value.value): each.other_state}
                candidate.keys["states"] = states | candidate.keys.get("states", {})
        return candidate

    def _add_guessed(self) -> None:
        watched = {t for each in self.devices.values() for t in each.status_topics(self._site)}
        commands = {(c.command or {}).get("topic") for c, _ in self.points}
        heard = [value for values in self._survey.values.values() for value in values.values()]
        addresses = {value.topic + value.path for value in heard}
        for value in (each for each in heard if id(each) not in self._taken):
            owner = self._owners.of(value.topic, value)
            reason = guesses.reason_for_no_point(value, bool(owner and owner.serial))
            if value.topic in watched:
                reason = "it says whether a device is online"
            elif value.topic in commands:
                reason = "it is part of a command"
            elif _in_celsius(value.topic + value.path) & addresses:
                reason = "the same temperature also comes in degC"
            if reason or not self._add(self._as_guessed(value, owner)):
                self._list([value], reason or _UNFIT)

    def _as_guessed(self, value: HeardValue, owner: Origin | None) -> Candidate:
        topic = value.topic.rpartition(owner.name)[2] if owner else value.topic
        ids = [word for _, word in value.match if not (owner and word == owner.serial)]
        candidate = guesses.guessed(value, "_".join((topic, *ids, *value.address)))
        candidate.origin = owner
        if owner and owner.serial:  # It reports as seldom as its other values.
            ages_s = [point.max_age_s for each, point in self.points if each.origin == owner]
            candidate.keys |= {"max_age_s": round(max(ages_s))} if ages_s else {}
        unit = UNITS.get(candidate.keys["unit"])
        if candidate.remark and unit and unit.quantity is Quantity.TEMPERATURE:
            self._follow_fahrenheit(candidate, unit.name)
        return candidate

    def _list(self, values: Iterable[HeardValue], reason: str) -> None:
        for value in values:
            self._taken.add(id(value))
            self.unread.append(Unread(value.topic, reason, value))


def _source_of(candidate: Candidate) -> Source | None:
    keys = {key: candidate.keys[key] for key in _PLACE_KEYS if key in candidate.keys}
    return Source.model_construct(**keys) if candidate.is_located else None


def _has(point: Point, key: str) -> bool:
    return key in point.model_fields_set and key != "states"


def _in_celsius(address: str) -> set[str]:
    """Where its twin would be, if this is a temperature in Fahrenheit."""
    forms = {address, re.sub("_f(?=/)", "", address) if address.endswith("F") else address}
    endings = (("_f", "_c"), ("_f", ""), ("_F", "_C"), ("(?<=[a-z])F", "C"))
    return {re.sub(f"{old}(?=/|$)", new, both) for old, new in endings for both in forms} - forms
