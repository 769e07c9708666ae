"""Which of a site's services are up, and the alarms that they report."""

import time
from collections import Counter
from functools import partial

from boilerhouse.infrastructure.bus.client import Bus
from boilerhouse.infrastructure.bus.messages import Status
from boilerhouse.infrastructure.bus.topics import Topics
from boilerhouse.infrastructure.runtime.liveness import SILENT_AFTER_S
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.site.schema import Site


def needs_diagnostics(site: Site) -> bool:
    """A site that only measures may have a process for each service, and none for this one."""
    controls = site.actuators or site.has_boiler_room or site.solar
    watches = site.pipes or site.exchangers or site.rules or site.alarms
    return bool(controls or watches or site.notifications or site.heartbeat)


class ServiceStatuses:
    def __init__(self, site: Site, bus: Bus, own_name: str) -> None:
        needed = {
            "ingest": True,
            "fieldbus": site.buses,
            "metering": site.meters,
            "boiler": site.has_boiler_room,
            "solar": site.solar,
            "gate": site.actuators or any(point.poll for point in site.points.values()),
            "diagnostics": needs_diagnostics(site),
            "api": True,
        }
        needed.pop(own_name, None)
        self._bus, self._needed = bus, {name: bool(work) for name, work in needed.items()}
        self.own_alarms: list[Alarm] = []
        self._heard: dict[str, tuple[float, Status]] = {}
        self._statuses_heard: Counter[str] = Counter()
        bus.on_connect(self._statuses_heard.clear)
        for name in (name for name, work in needed.items() if work or name == "diagnostics"):
            bus.listen(
                Topics(site.id).status(name), Status, partial(self.hear, name), retained=True
            )

    @property
    def services(self) -> list[str]:
        return [name for name, needed in self._needed.items() if needed or name in self._heard]

    @property
    def has_broker(self) -> bool:
        return self._bus.connected

    def hear(self, service: str, status: Status) -> None:
        self._heard[service] = (time.monotonic(), status)
        self._statuses_heard[service] += 1

    def status_of(self, service: str) -> Status | None:
        """None unless the service is up."""
        if service not in self._heard or not self._bus.connected:
            return None
        heard_s, status = self._heard[service]
        return status if status.online and time.monotonic() - heard_s < SILENT_AFTER_S else None

    def is_working(self, service: str) -> bool:
        """Its first status proves nothing, since the broker may have kept it from a dead one."""
        status = self.status_of(service)
        if status is None or self._statuses_heard[service] < 2:
            return False
        return all(alarm.id != f"{service}:fault" for alarm in status.alarms)

    def alarms(self) -> list[Alarm]:
        if not self._bus.connected:
            return [Alarm("broker:down", self._bus.problem or "The broker is not connected.")]
        alarms = list(self.own_alarms)
        for name in self.services:
            status = self.status_of(name)
            down = Alarm(f"{name}:down", f"The {name} service is not running.")
            alarms += status.alarms if status else [down]
        # Every service reports the data folder's alarms.
        return list({alarm.id: alarm for alarm in alarms}.values())
