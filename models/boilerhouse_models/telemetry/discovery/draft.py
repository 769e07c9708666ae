"""A survey's candidates as lines of a site file. Nothing that could move equipment is active."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field

from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.site.meter_kinds import meter_kind
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Point
from boilerhouse_models.site.validation.references import unit_in_path
from boilerhouse_models.site.yaml_file.insertion import Line, flow, with_lines
from boilerhouse_models.telemetry.discovery.candidates import LAST_RESORT, Candidate, Origin
from boilerhouse_models.telemetry.discovery.findings import Findings, Unread
from boilerhouse_models.telemetry.discovery.survey import Survey

_ACTUATORS = (
    "These can be commanded. Uncomment only those that Boilerhouse is to move: in auto mode it",
    "sends each its safe value whenever nothing asks for another.",
)


_DISCOVERED = "Points that were offered. Remove this section to be offered the deleted ones again."
_DELETED = "its point was deleted"
_SECRET = re.compile("(?i)pass|key|token|secret|auth|pin")
_UNREAD = '# Heard by "boilerhouse discover", and not drafted as points:'
# More values of one topic with one reason make a single line.
_MOST_LISTED = 100


@dataclass
class Draft:
    devices: list[Line] = field(default_factory=list)
    points: list[Line] = field(default_factory=list)
    meters: list[Line] = field(default_factory=list)
    actuators: list[Line] = field(default_factory=list)
    discovered: list[Line] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    # Comments that an earlier run wrote, each with what is listed if it has been deleted since.
    offered: list[tuple[str, list[Unread]]] = field(default_factory=list)

    def added_to(self, text: str) -> str:
        """What is already there as a comment is not written again."""
        deleted = [each for keys, unread in self.offered if keys not in text for each in unread]
        for section in ("devices", "points", "meters", "actuators", "discovered"):
            lines: list[Line] = getattr(self, section)
            lines = [line for line in lines if line.name or line.written() not in text]
            text = with_lines(text, section, lines)
        known = {line.partition("  (")[0] for line in text.splitlines()}
        listed = [
            x for x in _listed([*self.unread, *deleted]) if x.partition("  (")[0] not in known
        ]
        if not listed:
            return text
        return "\n".join((text.removesuffix("\n"), "", _UNREAD, *listed, ""))


def _listed(unread: list[Unread]) -> list[str]:
    counts = Counter((each.topic, each.reason) for each in unread)
    lines: dict[str, None] = {}
    for topic, reason, value, entity in sorted(unread, key=lambda each: each.topic):
        place, shown = entity, ""
        if counts[topic, reason] > _MOST_LISTED:
            place, shown = "many values", f"  ({counts[topic, reason]:,})"
        elif value:
            place = " ".join((value.path, *(f"[{word}]" for _, word in value.match))).strip()
            is_secret = _SECRET.search(topic + place) or "command" in reason
            shown = "" if is_secret else f"  ({excerpt(value.value, 30)})"
        lines[Line(remark=f"  {topic} {place}".rstrip() + f": {reason}{shown}").written()] = None
    return list(lines)


def draft_of(survey: Survey, site: Site, now_s: float) -> Draft:
    return _Drafter(survey, site, Findings(survey, site, now_s)).run()


def new_id(label: str, taken: Collection[str]) -> str:
    letters = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode()
    stem = re.sub(r"[^a-z0-9]+", "_", letters.lower()).strip("_")
    stem = (stem if len(stem) <= 56 else f"{stem[:27]}_{stem[-28:]}") or "device"
    names = (stem if number == 1 else f"{stem}_{number}" for number in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)


def _fingerprint(point: Point, is_active: bool) -> str:
    return hashlib.sha256(repr((point.place, is_active)).encode()).hexdigest()[:10]


class _Drafter:
    def __init__(self, survey: Survey, site: Site, findings: Findings) -> None:
        self._survey, self._site, self._findings = survey, site, findings
        self._draft = Draft()
        self._device_ids = {
            Origin(device.profile, device.name or name, device.serial): name
            for name, device in site.devices.items()
        }
        self._taken_devices, self._taken_points = {*site.devices}, {*site.points}
        self._taken_meters = {*site.meters}
        self._counted = {
            (device, meter_kind(site, meter))
            for meter in site.meters.values()
            if meter.register_point and (device := site.points[meter.register_point].device)
            if site.devices[device].serial
        }
        sources = [source for point in site.points.values() for source in point.sources]
        self._places = {source.place for source in sources}
        self._read = set(map(id, findings.values_of(sources)))
        self._commanded = {topic for each in site.actuators.values() for topic in each.topics}
        self._commanded |= {
            site.weather.topic or "",
            *(p.topic or "" for p in site.prices.values()),
        }
        self._offered = {mark for marks in site.discovered.values() for mark in marks.split()}
        self._marks: dict[str, None] = {}
        self._advised: set[str | None] = set()

    def run(self) -> Draft:
        draft, findings = self._draft, self._findings
        draft.unread = [each for each in findings.unread if id(each.value) not in self._read]
        _choose_meters([candidate for candidate, _ in findings.points])
        fresh = [each for each in findings.points if self._is_new(*each)]
        channels = Counter(
            (candidate.origin, candidate.keys.get("channel")) for candidate, _ in fresh
        )
        order: dict[Origin | None, int] = {
            origin: place for place, origin in enumerate(sorted(findings.devices, key=str))
        }
        for candidate, point in sorted(
            fresh, key=lambda each: order.get(each[0].origin, len(order))
        ):
            self._add(
                candidate, point, channels[candidate.origin, candidate.keys.get("channel")] == 1
            )
        reporting = {candidate.origin for candidate, _ in findings.points}
        for origin in self._survey.quiet():
            if origin not in self._device_ids and origin not in reporting:
                title = self._survey.profiles[origin.profile or ""].title
                said = f"{title} {excerpt(origin.name)} sent no reading. Listen for longer."
                draft.devices.append(Line(remark=said))
        if draft.actuators:
            draft.actuators[:0] = [Line(remark=text) for text in _ACTUATORS]
        if marks := [mark for mark in self._marks if mark not in self._offered]:
            run = new_id("run", self._site.discovered)
            draft.discovered = [Line(remark=_DISCOVERED), Line(run, " ".join(marks))]
        return draft

    def _is_new(self, candidate: Candidate, point: Point) -> bool:
        values = self._findings.values_of(point.sources)
        places = {source.place for source in point.sources} if candidate.is_located else set()
        if shown := unit_in_path(point):
            candidate.problem = candidate.problem or f"its path says {shown}"
        active, commented = _fingerprint(point, True), _fingerprint(point, False)
        if places & self._places or self._read.intersection(map(id, values)):
            self._marks[active] = None
            return False
        reason = "its topic has another use" if point.topic in self._commanded else _DELETED
        unread = [Unread(value.topic, reason, value) for value in values]
        unread = unread or [Unread(point.topic or "", reason, entity=candidate.label)]
        if point.topic in self._commanded or active in self._offered:
            self._draft.unread += unread
            return False
        if candidate.problem and commented in self._offered:
            self._draft.offered.append((flow(candidate.keys)[1:], unread))
            return False
        self._marks[commented if candidate.problem else active] = None
        return True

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
        # A register that has changed its unit must not be counted twice.
        is_counted = point.reading and (device, candidate.meter) in self._counted
        if candidate.meter and not (candidate.problem or is_counted):
            stem = device if device and "reading" in keys else name
            is_second = stem in self._taken_meters
            meter = new_id(f"{stem}_{candidate.meter}" if is_second else stem, self._taken_meters)
            self._taken_meters.add(meter)
            is_known = candidate.meter != "?"
            doubt = "its kind is a guess" if candidate.meter_rank >= LAST_RESORT else ""
            said_of_it = doubt if is_known else "say what it counts"
            entry = {"register": name, "kind": candidate.meter}
            self._draft.meters.append(Line(meter, entry, said_of_it, is_known))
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
        if origin not in self._device_ids:
            found, lines = self._findings.devices[origin], self._draft.devices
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


def _choose_meters(candidates: list[Candidate]) -> None:
    """A meter gets one entry of each kind, though it may give a register in two units."""
    rivals: dict[Origin | None, list[Candidate]] = {}
    for candidate in candidates:
        is_a_meter = candidate.origin and candidate.origin.serial and "reading" in candidate.keys
        if is_a_meter and candidate.meter and not candidate.problem:
            rivals.setdefault(candidate.origin, []).append(candidate)
    for found in rivals.values():
        kinds: set[str | None] = set()
        for each in sorted(found, key=lambda each: (each.meter_rank, -each.last_heard)):
            if each.meter in kinds or (kinds and each.meter_rank >= LAST_RESORT):
                each.meter = None
            kinds |= {each.meter} - {None}
