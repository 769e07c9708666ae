"""MQTT messages to readings. Ingest, the controllers and the gate all use this one decoder."""

import math
import re
from collections.abc import Iterable
from typing import Any

from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.basics.times import TimeError, epoch_to_s, format_time, parse_time
from boilerhouse_models.site.fields import TOPIC_ROOT
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.decoding import json_pointer as pointer
from boilerhouse_models.telemetry.decoding.bus_messages import bus_results
from boilerhouse_models.telemetry.decoding.conversion import PointCheck
from boilerhouse_models.telemetry.decoding.derived import Deriver, Results, with_inputs
from boilerhouse_models.telemetry.decoding.device_status import DeviceStatus
from boilerhouse_models.telemetry.decoding.json_pointer import ABSENT
from boilerhouse_models.telemetry.decoding.locator import Locator
from boilerhouse_models.telemetry.decoding.payloads import as_json, parsed
from boilerhouse_models.telemetry.readings import BadValueError, Reading, Reason, Rejection

MAX_CLOCK_LEAD_S = 300.0
# Devices count from 1970 until their clock is set.
_EARLIEST_S = 946_684_800.0
_LOOSE_WITHIN_S = 60.0
_HAS_OFFSET = re.compile(r"T.*(Z|[+-]\d\d:?\d\d)$")


def log_topic(site_id: str) -> str:
    """Carries `{"time": T, "values": {POINT: VALUE}}`, for points with no dated topic."""
    return f"{TOPIC_ROOT}/_/{site_id}/log"


class Decoder:
    def __init__(self, site: Site, points: Iterable[str] | None = None) -> None:
        """Decodes the named points, or all of them and the log topic."""
        # A time that our own clock has shown, so that setting it back rejects nobody's readings.
        self.reached_s = 0.0
        # While our own clock is wrong, no date can be compared with it.
        self.dates_by_arrival = False
        # The last date that a device gave, by which our clock is judged.
        self.dated_s = math.nan
        self._timezone = site.timezone
        self._log_topic = log_topic(site.id) if points is None else None
        self._checks: dict[str, PointCheck] = {}
        self._locators: dict[str, list[Locator]] = {}
        self._on_buses: dict[str, dict[str, PointCheck]] = {}
        names = with_inputs(site, site.points if points is None else points)
        self._deriver, self.presence = Deriver(site, names), DeviceStatus(site, names)
        for name in names:
            if (point := site.points[name]).formula:
                continue
            self._checks[name] = check = PointCheck(point)
            if point.bus:
                self._on_buses.setdefault(point.topic or "", {})[name] = check
                continue
            for source in point.sources:
                locator = Locator(name, point, source, check)
                self._locators.setdefault(source.topic or "", []).append(locator)
        # Their times may depend on when they arrive.
        self.relative_topics = {
            topic
            for topic, found in self._locators.items()
            if any(each.format == "senml" or each.point.loose_time for each in found)
        }
        self._flat = {
            topic: (locators[0].time, [(each.value[0], each) for each in locators if each.value])
            for topic, locators in self._locators.items()
            if all(_is_flat(each) and each.time == locators[0].time for each in locators)
        }

    @property
    def topics(self) -> list[str]:
        # Availability first, so that a retained state is not believed of a device that is away.
        wanted = [*self.presence.watched, *self._locators, *self._on_buses, self._log_topic]
        return list(dict.fromkeys(filter(None, wanted)))

    def carry_on_from(self, earlier: "Decoder") -> None:
        """Takes over what it remembers of points that a changed site file has left as they were."""
        self.reached_s = earlier.reached_s
        self.presence.carry_on_from(earlier.presence)
        for name, check in self._checks.items():
            if name in earlier._checks:
                check.carry_on_from(earlier._checks[name])
        self._deriver.carry_on_from(earlier._deriver)

    def decode(
        self, topic: str, payload: bytes, received_s: float, retained: bool = False
    ) -> Results:
        """One result for each value in the message. Never raises."""
        if topic == self._log_topic:
            return self._deriver.applied_to(self._decode_log(payload, received_s))
        if not payload:  # How a retained message is cleared.
            return []
        arrival_s = None if retained else received_s
        if topic in self._on_buses:
            return self._deriver.applied_to(self._decode_bus(topic, payload, received_s, arrival_s))
        results = self._decode_flat(topic, payload, received_s, arrival_s)
        if results is None:
            results, documents = [], dict[str, Any]()
            for locator in self._locators.get(topic, ()):
                results += self._located(locator, payload, documents, received_s, arrival_s)
        if topic in self.presence.watched:
            results += self.presence.hear(topic, payload, received_s)
        return self._deriver.applied_to(results)

    def _decode_flat(
        self, topic: str, payload: bytes, received_s: float, arrival_s: float | None
    ) -> Results | None:
        """A short cut for one object of sound numbers that names no unit. None for all else."""
        if topic not in self._flat or b"nit" in payload:
            return None
        time_steps, keyed = self._flat[topic]
        try:
            document, time_s = as_json(payload), arrival_s
            if time_steps:
                time_s = self._time(pointer.follow(document, time_steps), received_s, arrival_s)
            values = [document[key] for key, _ in keyed]
        except (BadValueError, LookupError, TypeError):
            return None
        results: Results = []
        for (_, locator), raw in zip(keyed, values, strict=True):
            locator.seen = True
            try:
                results.append(locator.check.reading(locator.name, time_s, raw))
            except BadValueError as bad:
                results.append(Rejection(locator.name, time_s, bad.reason, bad.detail))
        return results

    def _located(
        self,
        locator: Locator,
        payload: bytes,
        documents: dict[str, Any],
        received_s: float,
        arrival_s: float | None,
    ) -> Results:
        name, point, results = locator.name, locator.point, list[Reading | Rejection]()
        try:
            kind = "word" if locator.value is None else locator.format
            if kind not in documents:
                documents[kind] = parsed(kind, payload, arrival_s)
        except BadValueError as bad:
            return [Rejection(name, arrival_s, bad.reason, bad.detail)]
        if point.on_change and not self.presence.is_offline(point.device):
            arrival_s = received_s
        for view in locator.views(documents[kind]):
            time_s = arrival_s
            try:
                if not point.is_plain and pointer.follow(view, locator.value or ()) is ABSENT:
                    locator.check_renamed(view)
                    continue
                if locator.time:
                    date = self._loose_time if point.loose_time else self._time
                    time_s = date(pointer.follow(view, locator.time), received_s, arrival_s)
                if (raw := view if locator.value is None else locator.raw_in(view)) is ABSENT:
                    continue
                if point.device and (fault := locator.fault_in(view, raw)) is not None:
                    self.presence.note_fault(name, fault)
                results.append(locator.check.reading(name, time_s, raw))
            except BadValueError as bad:
                results.append(Rejection(name, time_s, bad.reason, bad.detail))
        return results

    def _decode_bus(
        self, topic: str, payload: bytes, received_s: float, arrival_s: float | None
    ) -> Results:
        try:
            document = as_json(payload)
            time_s = self._time(pointer.follow(document, ("time",)), received_s, arrival_s)
            return bus_results(document, time_s, self._on_buses[topic])
        except BadValueError as bad:
            return [Rejection(p, arrival_s, bad.reason, bad.detail) for p in self._on_buses[topic]]
        finally:
            self.dated_s = math.nan  # The date is our own clock's, so it is no witness of that.

    def _decode_log(self, payload: bytes, received_s: float) -> list[Reading | Rejection]:
        try:
            document = as_json(payload)
            time_s = self._time(pointer.follow(document, ("time",)), received_s, None)
            values = pointer.follow(document, ("values",))
            if time_s is None or not isinstance(values, dict):
                raise BadValueError(Reason.MALFORMED, "a log message needs 'time' and 'values'")
        except BadValueError as bad:
            return [Rejection("", received_s, bad.reason, bad.detail)]
        results: list[Reading | Rejection] = []
        for name, raw in values.items():
            if name not in self._checks:
                results.append(Rejection("", time_s, Reason.MISSING, f"no point {excerpt(name)}"))
                continue
            try:
                results.append(self._checks[name].reading(name, time_s, raw))
            except BadValueError as bad:
                results.append(Rejection(name, time_s, bad.reason, bad.detail))
        return results

    def _loose_time(
        self, stamp: object, received_s: float, arrival_s: float | None
    ) -> float | None:
        """A clock that may be unset, or in another zone, counts only where that is ruled out."""
        try:
            time_s = self._time(stamp, received_s, arrival_s)
        except BadValueError:
            return arrival_s
        finally:
            self.dated_s = math.nan
        if _HAS_OFFSET.search(str(stamp)):
            return time_s
        is_near = time_s and arrival_s and abs(time_s - arrival_s) <= _LOOSE_WITHIN_S
        return time_s if is_near else arrival_s

    def _time(self, stamp: object, received_s: float, arrival_s: float | None) -> float | None:
        if stamp is ABSENT or stamp is None:
            return arrival_s
        try:
            if isinstance(stamp, int | float):
                time_s = epoch_to_s(float(stamp))
            else:
                time_s = parse_time(str(stamp), self._timezone, near_s=received_s)
        except (TimeError, OverflowError):
            raise BadValueError(Reason.BAD_TIME, f"{excerpt(stamp)} is not a time") from None
        self.dated_s = time_s
        if self.dates_by_arrival:
            return arrival_s
        if not _EARLIEST_S <= time_s <= max(received_s, self.reached_s) + MAX_CLOCK_LEAD_S:
            raise BadValueError(
                Reason.BAD_TIME,
                f"dated {excerpt(stamp)} but received at {format_time(round(received_s))}; "
                "check the device's clock and time zone",
            )
        return time_s


def _is_flat(locator: Locator) -> bool:
    return locator.is_simple and len(locator.value or ()) == 1
