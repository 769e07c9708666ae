"""All that a broker's messages tell of its devices."""

import re
from itertools import islice

from boilerhouse_models.site.fields import TOPIC_ROOT
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.profiles import ReadingTemplate, built_in, built_in_names
from boilerhouse_models.telemetry.decoding.payloads import MAX_PAYLOAD_BYTES
from boilerhouse_models.telemetry.discovery.candidates import Candidate, FoundDevice, Origin
from boilerhouse_models.telemetry.discovery.guesses import OF_COMMANDS
from boilerhouse_models.telemetry.discovery.heard_values import (
    SAMPLES_KEPT,
    HeardValue,
    values_in,
)
from boilerhouse_models.telemetry.discovery.home_assistant import (
    CONFIG_TOPIC,
    Announcement,
    announced,
)
from boilerhouse_models.telemetry.discovery.profile_matching import (
    Bound,
    Recogniser,
    pattern_of,
    recognisers,
)

MOST_FINDS = 20_000
_MOST_OF_A_TOPIC = 2_000
_MOST_KEPT_BYTES = 50_000_000
_OF_OURS = re.compile(rf"{TOPIC_ROOT}/(_|[^/]+/(state|set))/|[^/]+/[a-z_]+/{TOPIC_ROOT}_[^/]+/")


class Survey:
    """`is_full` says that it has stopped taking in new values."""

    def __init__(self, site: Site) -> None:
        self.profiles = {name: built_in(name) for name in built_in_names()} | site.profiles
        self.devices: dict[Origin, FoundDevice] = {}
        self.messages, self.is_full = 0, False
        self.values: dict[str, dict[object, HeardValue]] = {}
        self.profiled: dict[object, Candidate] = {}
        self.announcements: dict[str, list[Announcement]] = {}
        # By topic, why not all of it was looked at.
        self.cut_short: dict[str, str] = {}
        self._recognisers = list(recognisers(self.profiles))
        self._fitting: dict[str, list[tuple[Recogniser, Bound]]] = {}
        self._taken_bytes = self._finds = 0

    def hear(self, topic: str, payload: bytes, retained: bool) -> None:
        if _OF_OURS.match(topic):
            return
        self.messages += 1
        self.is_full |= self._finds > MOST_FINDS or self._taken_bytes > _MOST_KEPT_BYTES
        if not (topic in self.values or topic in self.announcements or topic in self.cut_short):
            if self.is_full:
                return
            self._finds += 1
        if len(payload) > MAX_PAYLOAD_BYTES:
            self.cut_short[topic] = f"a message is over {MAX_PAYLOAD_BYTES:,} bytes"
        elif CONFIG_TOPIC.fullmatch(topic) and (found := list(announced(topic, payload))):
            self._taken_bytes += len(payload) * (topic not in self.announcements)
            self.announcements[topic] = found
        elif not payload:
            self.announcements.pop(topic, None)
        else:
            self._take_values(topic, payload, retained)
            for candidate in self.recognise(topic, payload):
                candidate.samples = [*candidate.samples, (topic, payload, retained)][-SAMPLES_KEPT:]
                candidate.last_heard = self.messages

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
                    None, map(pattern_of(template, profile).fullmatch, self.values)
                ):
                    device = match.groupdict().get("name", "")
                    brand = name.partition("_")[0]
                    fits = is_distinctive or (device.startswith(brand) and "/" not in device)
                    if fits and re.fullmatch(profile.names, device) and (name, device) not in heard:
                        found[Origin(name, device)] = None
        return list(found)

    def template(self, candidate: Candidate) -> ReadingTemplate:
        assert candidate.origin
        return self.profiles[candidate.origin.profile or ""].readings[candidate.label]

    def fitting(self, topic: str) -> list[tuple[Recogniser, Bound]]:
        if topic not in self._fitting:
            bounds = ((each, each.bound_by(topic)) for each in self._recognisers)
            self._fitting[topic] = [(each, bound) for each, bound in bounds if bound]
        return self._fitting[topic]

    def recognise(self, topic: str, payload: bytes | None) -> list[Candidate]:
        found = []
        for recogniser, bound in () if OF_COMMANDS.search(topic) else self.fitting(topic):
            for device, candidate in recogniser.candidates(bound, payload):
                key = candidate.origin, candidate.label, candidate.keys.get("channel")
                if candidate.origin and (key in self.profiled or not self.is_full):
                    self.devices.setdefault(candidate.origin, device)
                    self._finds += key not in self.profiled and payload is None
                    found.append(known := self.profiled.setdefault(key, candidate))
                    # A meter's first telegram may not say what it counts.
                    if candidate.meter and candidate.meter_rank < known.meter_rank:
                        known.meter, known.meter_rank = candidate.meter, candidate.meter_rank
        return found

    def _take_values(self, topic: str, payload: bytes, retained: bool) -> None:
        known, finds = self.values.setdefault(topic, {}), self._finds
        for count, value in enumerate(islice(values_in(topic, payload), _MOST_OF_A_TOPIC + 1)):
            earlier = known.get(key := (value.format, value.address, value.match))
            if count == _MOST_OF_A_TOPIC:
                self.cut_short[topic] = f"only a message's first {count:,} values are looked at"
            elif earlier or not self.is_full:
                self._finds += not earlier
                samples = earlier.samples if earlier else []
                value.samples = [*samples, (topic, payload, retained)][-SAMPLES_KEPT:]
                if earlier and value.value is None:  # The last real value says what it is.
                    earlier.samples = value.samples
                else:
                    known[key] = value
        self._taken_bytes += len(payload) * (self._finds > finds)
