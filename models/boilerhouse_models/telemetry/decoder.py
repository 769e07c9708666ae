"""MQTT messages to readings. Ingest, the controllers and the gate all use this one decoder."""

import json
from collections.abc import Iterable
from typing import Any

from boilerhouse_models.errors import excerpt
from boilerhouse_models.site.equipment import Point
from boilerhouse_models.site.fields import TOPIC_ROOT
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry import pointer
from boilerhouse_models.telemetry.checks import PointCheck
from boilerhouse_models.telemetry.derived import Deriver, with_inputs
from boilerhouse_models.telemetry.pointer import ABSENT, Steps
from boilerhouse_models.telemetry.readings import BadValueError, Reading, Reason, Rejection
from boilerhouse_models.times import TimeError, epoch_to_s, format_time, parse_time

MAX_PAYLOAD_BYTES = 262_144
MAX_CLOCK_LEAD_S = 300.0
# Devices count from 1970 until their clock is set.
_EARLIEST_S = 946_684_800.0
_UNIT_KEYS = ("unit", "Unit", "unit_of_measurement")


def log_topic(site_id: str) -> str:
    """Carries `{"time": T, "values": {POINT: VALUE}}`, for points with no dated topic."""
    return f"{TOPIC_ROOT}/_/{site_id}/log"


class _Field:
    """Where one point's value, time and unit are in the messages of one topic."""

    def __init__(self, name: str, point: Point, check: PointCheck) -> None:
        self.name = name
        self.check = check
        self.value: Steps | None = pointer.split(point.path) if point.path else None
        self.time: Steps | None = pointer.split(point.time_path) if point.time_path else None
        self.unit: Steps | None = pointer.split(point.unit_path) if point.unit_path else None
        self.seen = False


class Decoder:
    def __init__(self, site: Site, points: Iterable[str] | None = None) -> None:
        """Decodes the named points, or all of them and the log topic."""
        self._timezone = site.timezone
        self._log_topic = log_topic(site.id) if points is None else None
        self._checks: dict[str, PointCheck] = {}
        self._fields: dict[str, list[_Field]] = {}
        names = with_inputs(site, site.points if points is None else points)
        self._deriver = Deriver(site, names)
        for name in names:
            if (point := site.points[name]).formula:
                continue
            self._checks[name] = check = PointCheck(point)
            if point.topic:
                self._fields.setdefault(point.topic, []).append(_Field(name, point, check))

    @property
    def topics(self) -> list[str]:
        return [*self._fields, *filter(None, [self._log_topic])]

    def decode(
        self, topic: str, payload: bytes, received_s: float, retained: bool = False
    ) -> list[Reading | Rejection]:
        """One result for each point in the message. Never raises."""
        if topic == self._log_topic:
            return self._deriver.applied_to(self._decode_log(payload, received_s))
        if not payload:  # How a retained message is cleared.
            return []
        arrival_s = None if retained else received_s
        results: list[Reading | Rejection] = []
        document: Any = ABSENT
        times: dict[Steps, float | None] = {}
        for field in self._fields.get(topic, ()):
            time_s = arrival_s
            try:
                if field.value is None:
                    raw: object = _text(payload).strip().strip('"')
                else:
                    if document is ABSENT:
                        document = _json(payload)
                    if field.time is not None:
                        if field.time not in times:
                            stamp = pointer.follow(document, field.time)
                            times[field.time] = self._time(stamp, received_s, arrival_s)
                        time_s = times[field.time]
                    raw = _extract(document, field, field.value)
                if raw is not ABSENT:
                    results.append(field.check.reading(field.name, time_s, raw))
            except BadValueError as bad:
                results.append(Rejection(field.name, time_s, bad.reason, bad.detail))
        return self._deriver.applied_to(results)

    def _decode_log(self, payload: bytes, received_s: float) -> list[Reading | Rejection]:
        try:
            document = _json(payload)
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
        if not _EARLIEST_S <= time_s <= received_s + MAX_CLOCK_LEAD_S:
            raise BadValueError(
                Reason.BAD_TIME,
                f"dated {excerpt(stamp)} but received at {format_time(round(received_s))}; "
                "check the device's clock and time zone",
            )
        return time_s


def _text(payload: bytes) -> str:
    if len(payload) > MAX_PAYLOAD_BYTES:
        raise BadValueError(Reason.MALFORMED, f"the payload is over {MAX_PAYLOAD_BYTES} bytes")
    # A stray byte in a device's name must not cost the numbers beside it.
    return payload.decode("utf-8", "replace").lstrip("\ufeff").rstrip("\0")


def _json(payload: bytes) -> Any:
    try:
        return json.loads(_text(payload))
    except (ValueError, RecursionError):
        raise BadValueError(Reason.MALFORMED, f"{excerpt(payload)} is not JSON") from None


def _extract(document: Any, field: _Field, steps: Steps) -> object:
    """The field's raw value, or `ABSENT` where a device leaves out a key that it has sent."""
    parent = pointer.follow(document, steps[:-1])
    raw = pointer.follow(parent, steps[-1:])
    siblings = parent if isinstance(parent, dict) else {}
    if raw is ABSENT:
        # Meters name the unit in the key: total_kwh turns into total_mj.
        stem = steps[-1].rpartition("_")[0]
        for key in siblings:
            if stem and key.startswith(stem + "_") and not field.seen:
                field.check.check_unit(key[len(stem) + 1 :])
        if field.seen:
            return ABSENT
        raise BadValueError(Reason.MISSING, f"the message has no /{'/'.join(steps)}")
    field.seen = True
    if field.unit is not None:
        field.check.check_unit(pointer.follow(document, field.unit))
    else:
        for key in _UNIT_KEYS:
            if key in siblings:
                field.check.check_unit(siblings[key])
        if isinstance(document, dict) and "TempUnit" in document:
            field.check.check_unit(document["TempUnit"])
    return raw
