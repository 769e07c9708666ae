"""All that a broker's messages tell of its devices."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from boilerhouse_models.site.fields import TOPIC_ROOT
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.profiles import ReadingTemplate, built_in, built_in_names
from boilerhouse_models.telemetry.decoding.payloads import MAX_PAYLOAD_BYTES, as_json, as_word
from boilerhouse_models.telemetry.discovery.candidates import (
    Candidate,
    FoundDevice,
    Origin,
    unit_guessed,
    unit_named,
)
from boilerhouse_models.telemetry.discovery.home_assistant import CONFIG_TOPIC, announced
from boilerhouse_models.telemetry.discovery.profile_matching import (
    Bound,
    Recogniser,
    pattern_of,
    recognisers,
)
from boilerhouse_models.telemetry.readings import BadValueError

MOST_FINDS = 20_000
_SAMPLES_KEPT = 3
_MOST_KEPT_BYTES = 50_000_000
_OF_COMMANDS = re.compile(r"(^|/)(cmnd|set|get|command)(/|$)")
_OF_OURS = re.compile(rf"{TOPIC_ROOT}/(_|[^/]+/(state|set))/|[^/]+/[a-z_]+/{TOPIC_ROOT}_[^/]+/")
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_TIME_KEYS = ("timestamp", "ts", "time")


class Survey:
    """`is_full` says that it has stopped taking in new points."""

    def __init__(self, site: Site) -> None:
        self.profiles = {name: built_in(name) for name in built_in_names()} | site.profiles
        self.devices: dict[Origin, FoundDevice] = {}
        self.messages, self.is_full = 0, False
        self._recognisers = list(recognisers(self.profiles))
        self._fitting: dict[str, list[tuple[Recogniser, Bound]]] = {}
        self._profiled: dict[object, Candidate] = {}
        self._announced: dict[str, list[tuple[FoundDevice, Candidate]]] = {}
        self._others: dict[str, list[tuple[str, bytes, bool]]] = {}
        self._taken_bytes = 0

    def hear(self, topic: str, payload: bytes, retained: bool) -> None:
        if _OF_OURS.match(topic) or _OF_COMMANDS.search(topic) or len(payload) > MAX_PAYLOAD_BYTES:
            return
        self.messages += 1
        is_new = topic not in self._fitting and topic not in self._announced
        self._taken_bytes += len(payload) * is_new
        known = len(self._fitting) + len(self._profiled) + len(self._announced)
        self.is_full |= known > MOST_FINDS or self._taken_bytes > _MOST_KEPT_BYTES
        if is_new and self.is_full:
            return
        if CONFIG_TOPIC.fullmatch(topic):
            self._announced[topic] = list(announced(topic, payload))  # An empty one withdraws it.
        elif payload:
            sample = topic, payload, retained
            self._others[topic] = [*self._others.get(topic, ()), sample][-_SAMPLES_KEPT:]
            for candidate in self._recognise(topic, payload):
                candidate.samples = [*candidate.samples, sample][-_SAMPLES_KEPT:]

    def candidates(self) -> list[Candidate]:
        """By profile first, then as announced, and last as guessed."""
        announcements = list(self._announcements())
        found = {
            (candidate.origin, candidate.keys["reading"]) for candidate in self._profiled.values()
        }
        profiled = [
            candidate
            for candidate in self._profiled.values()
            if (candidate.origin, self._template(candidate).unless) not in found
        ]
        for candidate in profiled:
            if "unit" not in self._template(candidate).keys | candidate.keys:
                _guess_unit(candidate, candidate.keys.get("channel", ""))
        explained = {
            topic
            for candidate in (*self._profiled.values(), *announcements)
            for topic, _, _ in candidate.samples
        }
        names = [f"/{origin.name}/" for origin in (*self.devices, *self.quiet()) if origin.profile]
        prefixes = tuple(f"{p.prefix}/" for p in self.profiles.values() if p.prefix)
        guesses = [
            candidate
            for topic, samples in self._others.items()
            if not (topic in explained or topic.startswith(prefixes) or topic.endswith("/rpc"))
            and not any(name in f"/{topic}/" for name in names)
            for candidate in _guesses(topic, samples)
        ]
        return [*profiled, *announcements, *guesses]

    def quiet(self) -> list[Origin]:
        """Devices that show only that they exist."""
        heard = {(origin.profile, origin.name) for origin in self.devices}
        found: dict[Origin, None] = {}
        for name, profile in self.profiles.items():
            for each in profile.availability[:1]:
                template = str(each.get("topic"))
                # Anything at all may publish on NAME/status.
                is_distinctive = not template.startswith("{name}")
                for match in filter(
                    None, map(pattern_of(template, profile).fullmatch, self._others)
                ):
                    device = match.groupdict().get("name", "")
                    brand = name.partition("_")[0]
                    fits = is_distinctive or (device.startswith(brand) and "/" not in device)
                    if fits and re.fullmatch(profile.names, device) and (name, device) not in heard:
                        found[Origin(name, device)] = None
        return list(found)

    def _template(self, candidate: Candidate) -> ReadingTemplate:
        assert candidate.origin
        return self.profiles[candidate.origin.profile or ""].readings[candidate.label]

    def _recognise(self, topic: str, payload: bytes | None) -> list[Candidate]:
        if topic not in self._fitting:
            bounds = ((each, each.bound_by(topic)) for each in self._recognisers)
            self._fitting[topic] = [(each, bound) for each, bound in bounds if bound]
        found = []
        for recogniser, bound in self._fitting[topic]:
            for device, candidate in recogniser.candidates(bound, payload):
                key = candidate.origin, candidate.label, candidate.keys.get("channel")
                if candidate.origin and (key in self._profiled or not self.is_full):
                    self.devices.setdefault(candidate.origin, device)
                    found.append(self._profiled.setdefault(key, candidate))
        return found

    def _announcements(self) -> Iterator[Candidate]:
        for device, candidate in (each for found in self._announced.values() for each in found):
            topic = candidate.keys["topic"]
            same = [] if "path" in candidate.keys else self._recognise(topic, None)
            for known in same:  # The profile knows it better, though not its unit.
                if "unit" not in self._template(known).keys and "unit" in candidate.keys:
                    known.keys["unit"] = candidate.keys["unit"]
            if candidate.origin and not same:
                self.devices.setdefault(candidate.origin, device)
                candidate.samples = self._others.get(topic, [])
                if "unit" not in candidate.keys:
                    candidate.keys, candidate.problem = (
                        {"unit": "?"} | candidate.keys,
                        "its unit is not one of ours",
                    )
                yield candidate


def _guess_unit(candidate: Candidate, name: str, shown: object = None) -> None:
    unit = unit_named(shown) or unit_guessed(name)
    candidate.keys["unit"] = unit or "?"
    candidate.remark = "" if unit_named(shown) else "its unit is a guess"
    candidate.problem = None if unit else "give its unit"


def _guesses(topic: str, samples: list[tuple[str, bytes, bool]]) -> Iterator[Candidate]:
    word = as_word(samples[-1][1])
    leaves: list[tuple[str, Any, Any]] = [("", word, None)]
    stamp: dict[str, str] = {}
    with suppress(BadValueError):
        if word.startswith("{") and isinstance(document := as_json(samples[-1][1]), dict):
            leaves = list(_leaves(document, ""))[:100]
            dated = (k for k in document if k in _TIME_KEYS and _is_universal_time(document[k]))
            stamp = next(({"time_path": f"/{key}"} for key in dated), {})
    for path, value, shown in leaves:
        candidate = Candidate(None, topic + path, {"unit": "bool", "topic": topic}, samples=samples)
        candidate.keys |= {"path": path} | stamp if path else {}
        if isinstance(value, bool) or str(value).casefold() in ("on", "off"):
            yield candidate
        elif _NUMBER.fullmatch(str(value)) and path.removeprefix("/") not in _TIME_KEYS:
            _guess_unit(candidate, (path or topic).rpartition("/")[2], shown)
            yield candidate


def _leaves(document: dict[str, Any], path: str) -> Iterator[tuple[str, Any, Any]]:
    for key, value in document.items():
        place = f"{path}/{key.replace('~', '~0').replace('/', '~1')}"
        if not isinstance(value, dict):
            yield place, value, document.get("unit")
        elif place.count("/") < 4:
            yield from _leaves(value, place)


def _is_universal_time(stamp: object) -> bool:
    return bool(re.fullmatch(r"\d{10}(\d{3}|\.\d+)?|\d{4}-.*T.*(Z|[+-]\d\d:\d\d)", str(stamp)))
