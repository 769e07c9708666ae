"""Whether the devices that date their readings agree on another time than ours."""

from dataclasses import dataclass
from statistics import median

from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.telemetry.timekeeping.site_time import FLOOR_S, TOLERANCE_S

# One device alone may be in the wrong time zone, and no zone is further off than this.
_ALONE_S, _TOGETHER_S = 15 * HOUR_S, 900.0
_SHORTEST_WATCH_S = 3.0
_FORGOTTEN_AFTER_S = DAY_S


@dataclass
class _Device:
    lead_s: float
    first_s: float
    heard_s: float
    # Its clock ticks as ours does, which a backlog or a frozen date does not.
    is_running: bool = False


class DeviceClocks:
    """`lead_s` is how far the devices are ahead of us, if that shows our clock to be wrong."""

    def __init__(self) -> None:
        self.lead_s: float | None = None
        self._devices: dict[str, _Device] = {}
        self._have_agreed = self._had_agreed = False
        self._judged_s = 0.0

    def forget(self) -> None:
        """After a step of our own clock."""
        self._had_agreed |= self._have_agreed
        self.lead_s, self._devices, self._have_agreed = None, {}, False

    def hear(self, topic: str, dated_s: float, now_s: float) -> None:
        if dated_s < FLOOR_S:
            return
        lead_s, device = dated_s - now_s, self._devices.get(topic)
        if abs(lead_s) <= TOLERANCE_S:
            # From here on, until our clock steps, a difference is the device's own fault.
            self.lead_s, self._have_agreed = None, True
        if self._have_agreed:
            return
        if device and abs(lead_s - device.lead_s) <= 1.5 + (now_s - device.first_s) / 10:
            device.heard_s = now_s
            device.is_running = now_s - device.first_s >= _SHORTEST_WATCH_S
        else:
            self._devices[topic] = _Device(lead_s, now_s, now_s)
        if abs(now_s - self._judged_s) >= 1:
            self._judged_s = now_s
            self._judge(now_s)

    def _judge(self, now_s: float) -> None:
        heard = [d for d in self._devices.values() if now_s - d.heard_s < _FORGOTTEN_AFTER_S]
        if not (leads_s := [device.lead_s for device in heard if device.is_running]):
            return
        lead_s = median(leads_s)
        agreeing = sum(abs(each - lead_s) <= TOLERANCE_S for each in leads_s)
        least_s = _TOGETHER_S if agreeing > 1 or self._had_agreed else _ALONE_S
        self.lead_s = lead_s if 2 * agreeing > len(leads_s) and abs(lead_s) > least_s else None
