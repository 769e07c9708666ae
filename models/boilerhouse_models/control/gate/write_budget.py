"""Holds an actuator to its most writes a day, so that its last writes never leave a building cold.

One write is kept for giving the device its own value back. The one before that may only set
heating to a value that is warm enough to stay. Protections are not counted, nor is the write that
undoes one. Repeats have a fixed share of the budget, so that they never stop.
"""

from dataclasses import dataclass, replace

from boilerhouse_models.basics.times import DAY_S, elapsed_s
from boilerhouse_models.control.gate.arbitration import at_share, within_range
from boilerhouse_models.control.gate.state import ActuatorState, Decision
from boilerhouse_models.control.requests import ZONE_SOURCE, Priority
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Number, Switch
from boilerhouse_models.site.steered import Steered
from boilerhouse_models.site.uses import actuator_uses

SPENT = "the budget of writes, which is spent"
_SAVED = "the budget of writes, which a small change must wait for"
# A change of this share of the range goes at once. The smallest waits this many mean intervals.
_LARGE_SHARE, _SMALL_WAIT = 0.25, 1.5
_RETRY_GROWTH, _LONGEST_RETRY_S = 4.0, DAY_S / 4
_COLDER_K = 3.0
_NOT_HEATING = ("solar", "chillers", "cooling")


def within_a_day(writes_s: tuple[float, ...], now_s: float) -> tuple[float, ...]:
    """A write that lies ahead, since the clock was set back, counts from now."""
    return tuple(min(time_s, now_s) for time_s in writes_s if time_s > now_s - DAY_S)


def allowance(actuator: Switch | Number) -> int:
    """The writes a day that are left beside the repeats."""
    return (actuator.max_writes_per_day or 0) - actuator.repeats_per_day


@dataclass(frozen=True)
class WriteBudget:
    actuator: Switch | Number
    left: int
    # The device's own value, if it has one.
    own: float | None
    # The direction of more heat and a value that keeps a building warm. 0 if it is not heating.
    sign: float
    warm: float
    steers: bool

    @classmethod
    def of(
        cls, site: Site, name: str, state: ActuatorState, steered: Steered | None, own: float | None
    ) -> "WriteBudget":
        actuator = site.actuators[name]
        left = allowance(actuator) - len(state.writes_s)
        if steered:
            return cls(actuator, left, own, steered.sign, own or 0.0, True)
        heats = any(n == name and path[0] not in _NOT_HEATING for path, n, _ in actuator_uses(site))
        middle = within_range(actuator, at_share(actuator, 0.5))
        warm = middle if own is None else max(middle, own)
        return cls(actuator, left, own, float(heats), warm, False)

    @property
    def spare(self) -> int:
        return self.left - (self.own is not None)

    def limit(self, wish: Decision, state: ActuatorState, now_s: float, stopping: bool) -> Decision:
        value, held = wish.value, state.written_value
        exempt = wish.priority is Priority.PROTECTION or state.written_to_protect
        if value is None or value == held or exempt:
            return wish
        if stopping:
            allowed, why = value if self.left >= 1 else held, SPENT
        elif wish.source == "gate":
            allowed, why = self._handed_back(value, state, now_s)
        elif self.spare >= 2:
            planned = wish.priority is Priority.MANUAL or wish.source.startswith(ZONE_SOURCE)
            allowed = value if planned or self._is_worth_it(value, state, now_s) else held
            why = _SAVED
        else:
            allowed, why = self._last_writes(value, held), SPENT
        return wish if allowed == value else replace(wish, value=allowed, limited_by=why)

    def may_retry(self, state: ActuatorState, now_s: float) -> bool:
        """A device that does not confirm its value is tried at ever longer intervals."""
        if state.unconfirmed_since_s is None:
            return False
        tried_for_s = (state.sent_s or 0.0) - state.unconfirmed_since_s
        wait_s = max(
            min(_RETRY_GROWTH * tried_for_s, _LONGEST_RETRY_S),
            self.actuator.feedback_timeout_s,
            self.actuator.min_write_interval_s,
        )
        needed = 1 if state.decision.source == "gate" else self.left - self.spare + 2
        affordable = state.decision.priority is Priority.PROTECTION or self.left >= needed
        return affordable and elapsed_s(state.sent_s, now_s) >= wait_s

    def _handed_back(
        self, value: float, state: ActuatorState, now_s: float
    ) -> tuple[float | None, str]:
        """A real outdoor temperature goes on changing, and must not take the last write lightly."""
        held = state.written_value
        if self.left < 1:
            return held, SPENT
        if held is None or not (self.sign < 0 and state.decision.source == "gate"):
            return value, SPENT
        if self.spare < 2 and value > held - _COLDER_K:
            return held, SPENT
        return value if self._is_worth_it(value, state, now_s) else held, _SAVED

    def _last_writes(self, value: float, held: float | None) -> float | None:
        if self.spare == 1:
            if not self.sign:
                return value
            if held is not None and self.sign * value < self.sign * held < self.sign * self.warm:
                return held
            return value if self.sign * (value - self.warm) >= 0 else self.warm
        # Unless it steers, the own value of heating may be "off".
        if self.left == 1 and self.own is not None and (self.steers or not self.sign):
            nearer = held is None or abs(self.own - value) < abs(held - value)
            return self.own if nearer else held
        return held

    def _is_worth_it(self, value: float, state: ActuatorState, now_s: float) -> bool:
        actuator, held = self.actuator, state.written_value
        if held is None or not isinstance(actuator, Number) or not state.writes_s:
            return True
        waited = (now_s - state.writes_s[-1]) * allowance(actuator) / (_SMALL_WAIT * DAY_S)
        return abs(value - held) >= _LARGE_SHARE * (actuator.max - actuator.min) * (1 - waited)
