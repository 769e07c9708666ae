"""What devices say of themselves: whether they are online, and their faults."""

from collections.abc import Iterable
from contextlib import suppress

from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.point_sources import Availability
from boilerhouse_models.telemetry.decoding import json_pointer as pointer
from boilerhouse_models.telemetry.decoding.payloads import as_json, as_word
from boilerhouse_models.telemetry.readings import BadValueError, Reason, Rejection


def says_online(availability: Availability, payload: bytes) -> bool | None:
    with suppress(BadValueError):
        word = as_word(payload)
        if availability.path and word.startswith("{"):
            word = str(pointer.follow(as_json(payload), pointer.split(availability.path)))
        for online, words in ((True, availability.online), (False, availability.offline)):
            if word.casefold() in map(str.casefold, words):
                return online
    return None


class DeviceStatus:
    def __init__(self, site: Site, points: Iterable[str]) -> None:
        self.watched: dict[str, list[tuple[str, Availability]]] = {}
        self._points: dict[str, list[str]] = {}
        # Points that read one status word share their fault, so that any of them can end it.
        self._fault_of: dict[str, tuple[str, str]] = {}
        for name in points:
            if device := site.points[name].device:
                self._points.setdefault(device, []).append(name)
                self._fault_of[name] = device, "".join(site.points[name].fault_path or name)
        for device in self._points:
            for each in site.devices[device].availability:
                self.watched.setdefault(each.topic, []).append((device, each))
        self._offline: dict[str, set[str]] = {}
        self._faults: dict[tuple[str, str], str] = {}

    def carry_on_from(self, earlier: "DeviceStatus") -> None:
        """Availability is retained, and so comes again."""
        known = set(self._fault_of.values())
        self._faults = {key: fault for key, fault in earlier._faults.items() if key in known}

    def is_offline(self, device: str | None) -> bool:
        return bool(self._offline.get(device or ""))

    def hear(self, topic: str, payload: bytes, now_s: float) -> list[Rejection]:
        """A device that goes offline takes its points with it, until each sends again."""
        lost = []
        for device, availability in self.watched[topic]:
            online, causes = says_online(availability, payload), self._offline.get(device, set())
            if online is not None:
                self._offline[device] = causes - {topic} if online else causes | {topic}
            if online is False and not causes:
                detail = f"device '{device}' is offline"
                lost += [Rejection(p, now_s, Reason.OFFLINE, detail) for p in self._points[device]]
        return lost

    def note_fault(self, point: str, fault: str) -> None:
        if fault:
            self._faults[self._fault_of[point]] = fault
        else:
            self._faults.pop(self._fault_of[point], None)

    def alarms(self) -> list[Alarm]:
        """Safe to call while another thread decodes."""
        faults = {device: fault for (device, _), fault in self._faults.copy().items()}
        return [
            Alarm(f"device.{device}:reports_fault", f"Device '{device}' reports {excerpt(fault)}.")
            for device, fault in faults.items()
        ]
