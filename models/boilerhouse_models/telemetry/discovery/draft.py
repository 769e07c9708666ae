"""A survey's candidates as lines of a site file. Nothing that could move equipment is active."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field

from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Point
from boilerhouse_models.site.validation.references import unit_in_path
from boilerhouse_models.site.yaml_file.insertion import Line, is_writable, with_lines
from boilerhouse_models.telemetry.discovery.candidates import Candidate, Origin, tried
from boilerhouse_models.telemetry.discovery.survey import Survey

_ACTUATORS = (
    "These can be commanded. Uncomment only those that Boilerhouse is to move: in auto mode it",
    "sends each its safe value whenever nothing asks for another.",
)


@dataclass
class Draft:
    devices: list[Line] = field(default_factory=list)
    points: list[Line] = field(default_factory=list)
    meters: list[Line] = field(default_factory=list)
    actuators: list[Line] = field(default_factory=list)

    def added_to(self, text: str) -> str:
        """What is already there as a comment is not offered again."""
        offered = set(re.findall(r"(?m)^\s*# ([\w-]+): \{", text))
        for section in ("devices", "points", "meters", "actuators"):
            lines: list[Line] = getattr(self, section)
            lines = [
                line
                for line in lines
                if (line.active or line.name not in offered)
                and (line.name or line.written() not in text)
            ]
            text = with_lines(text, section, lines)
        return text


def draft_of(survey: Survey, site: Site, now_s: float) -> Draft:
    return _Drafter(survey, site).run(now_s)


def new_id(label: str, taken: Collection[str]) -> str:
    letters = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode()
    stem = re.sub(r"[^a-z0-9]+", "_", letters.lower()).strip("_")
    stem = (stem if len(stem) <= 56 else f"{stem[:27]}_{stem[-28:]}") or "device"
    names = (stem if number == 1 else f"{stem}_{number}" for number in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)


class _Drafter:
    def __init__(self, survey: Survey, site: Site) -> None:
        self._survey, self._site, self._draft = survey, site, Draft()
        self._device_ids = {
            Origin(device.profile, device.name or name, device.serial): name
            for name, device in site.devices.items()
        }
        self._taken_devices, self._taken_points = {*site.devices}, {*site.points}
        self._taken_meters = {*site.meters}
        self._places = {source.place for point in site.points.values() for source in point.sources}
        self._commanded = {topic for each in site.actuators.values() for topic in each.topics}
        self._commanded |= {
            site.weather.topic or "",
            *(p.topic or "" for p in site.prices.values()),
        }
        self._advised: set[str | None] = set()

    def run(self, now_s: float) -> Draft:
        fresh = [
            (candidate, point)
            for candidate in self._survey.candidates()
            if (point := self._new(candidate, now_s))
        ]
        channels = Counter(
            (candidate.origin, candidate.keys.get("channel")) for candidate, _ in fresh
        )
        order: dict[Origin | None, int] = {
            origin: place for place, origin in enumerate(sorted(self._survey.devices, key=str))
        }
        for candidate, point in sorted(
            fresh, key=lambda each: order.get(each[0].origin, len(order))
        ):
            self._add(
                candidate, point, channels[candidate.origin, candidate.keys.get("channel")] == 1
            )
        for origin in self._survey.quiet():
            if origin not in self._device_ids:
                title = self._survey.profiles[origin.profile or ""].title
                said = f"{title} {excerpt(origin.name)} sent no reading. Listen for longer."
                self._draft.devices.append(Line(remark=said))
        if self._draft.actuators:
            self._draft.actuators[:0] = [Line(remark=text) for text in _ACTUATORS]
        return self._draft

    def _new(self, candidate: Candidate, now_s: float) -> Point | None:
        device = self._survey.devices[candidate.origin] if candidate.origin else None
        if not is_writable([candidate.keys, candidate.command, device and device.keys]):
            return None
        keys = candidate.keys
        if keys.get("unit") == "?":
            candidate.keys = keys | {"unit": "ratio"}
        point, candidate.keys = tried(candidate, device, self._site, now_s), keys
        places = {source.place for source in point.sources} if point else set()
        if not point or places & self._places or point.topic in self._commanded:
            return None
        if shown := unit_in_path(point):
            candidate.problem = candidate.problem or f"its path says {shown}"
        self._places |= places
        return point

    def _add(self, candidate: Candidate, point: Point, has_own_channel: bool) -> None:
        device = self._device_id(candidate.origin) if candidate.origin else None
        channel = str(candidate.keys.get("channel", "")).rpartition(":")[2]
        # A channel such as "curflowtemp" says more than its reading's name does.
        is_distinctive = has_own_channel and len(channel) > 2 and not re.search(r"\d\d", channel)
        label = "_".join(
            filter(None, (device, None if is_distinctive else candidate.label, channel))
        )
        name = new_id(label, self._taken_points)
        self._taken_points.add(name)
        keys = ({"device": device} if device else {}) | candidate.keys
        value = candidate.shown.removesuffix(" ratio") if candidate.shown else None
        said = (
            (value, candidate.problem or candidate.remark)
            if candidate.samples
            else ("not heard yet", candidate.problem)
        )
        self._draft.points.append(
            Line(name, keys, "; ".join(filter(None, said)), not candidate.problem)
        )
        if candidate.meter and not candidate.problem:
            meter = new_id(device or name, self._taken_meters)
            self._taken_meters.add(meter)
            self._draft.meters.append(Line(meter, {"register": name, "kind": candidate.meter}))
        if candidate.command:
            orders = ({"device": device} if device else {}) | candidate.command | {"feedback": name}
            if point.unit != "bool" and not self._has_range(candidate):
                orders = {**orders, "min": orders.get("min", "?"), "max": orders.get("max", "?")}
            self._draft.actuators.append(Line(f"{name}_set", orders, active=False))

    def _has_range(self, candidate: Candidate) -> bool:
        profile = (
            self._survey.profiles.get(candidate.origin.profile or "") if candidate.origin else None
        )
        command = (
            profile.commands.get((candidate.command or {}).get("command", "")) if profile else None
        )
        return bool(command and "min" in command.keys)

    def _device_id(self, origin: Origin) -> str:
        if origin.profile is None:  # It may also have a profile.
            origin = next(
                (o for o in self._survey.devices if o.name == origin.name and o.profile), origin
            )
        if origin not in self._device_ids:
            found, lines = self._survey.devices[origin], self._draft.devices
            name = self._device_ids[origin] = new_id(found.label, self._taken_devices)
            self._taken_devices.add(name)
            if origin.profile not in self._advised:
                profile = self._survey.profiles.get(origin.profile or "")
                title = f"{profile.title or origin.profile}. {profile.advice}" if profile else ""
                lines.append(Line(remark=title.strip() or "Announced to Home Assistant."))
                self._advised.add(origin.profile)
            lines.append(
                Line(name, {k: v for k, v in found.keys.items() if (k, v) != ("name", name)})
            )
        return self._device_ids[origin]
