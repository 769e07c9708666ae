"""Air temperatures that change faster than air can."""

from dataclasses import dataclass, field

from boilerhouse_models.basics.times import HOUR_S

_WITHIN_S = 1800.0
# Across a slow sensor's pause, or a short silence, only a step of twice the size counts.
_SLOW_WITHIN_S, _SLOW_STEPS = 3 * HOUR_S, 2
_SETTLED_S = HOUR_S
_ERRATIC_JUMPS, _JUMPS_OVER_S, _CALM_S = 6, 6 * HOUR_S, HOUR_S


@dataclass
class RecentReadings:
    """One sensor's last two readings, and its recent jumps."""

    time_s: float
    value_c: float
    before_c: float
    calm_since_s: float
    jumps_s: list[float] = field(default_factory=list)
    # The level from which it has fallen abruptly. Rising back to that is no fault.
    fell_from_c: float | None = None

    def follow(self, time_s: float, value_c: float, spike_k: float, step_k: float) -> bool:
        """Whether this reading has risen by `step_k` at once, after a calm hour."""
        if time_s == self.time_s:
            return False
        gap_s = time_s - self.time_s
        rise_k = value_c - self.value_c if 0 < gap_s <= _SLOW_WITHIN_S else 0.0
        self.time_s, self.before_c, self.value_c = time_s, self.value_c, value_c
        if abs(rise_k) > spike_k and gap_s <= _WITHIN_S:
            recent_s = [s for s in self.jumps_s if 0 <= time_s - s < _JUMPS_OVER_S]
            self.jumps_s = [*recent_s[-_ERRATIC_JUMPS:], time_s]
        if abs(rise_k) < step_k * (1 if gap_s <= _WITHIN_S else _SLOW_STEPS):
            return False
        settled, self.calm_since_s = time_s - self.calm_since_s >= _SETTLED_S, time_s
        fell_from_c, self.fell_from_c = self.fell_from_c, self.before_c if rise_k < 0 else None
        return rise_k > 0 and settled and (fell_from_c is None or value_c > fell_from_c + step_k)

    @property
    def is_erratic(self) -> bool:
        return len(self.jumps_s) >= _ERRATIC_JUMPS and 0 <= self.time_s - self.jumps_s[-1] < _CALM_S
