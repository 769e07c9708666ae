"""The timers on a scheme's action: minimum runs, pauses, drain-back, pump kicks and exercise."""

from dataclasses import dataclass
from datetime import datetime, tzinfo

from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.basics.times import DAY_S, elapsed_s
from boilerhouse_models.control.solar.limits import Values, is_warmer, lead_k
from boilerhouse_models.control.solar.state import Action, Comparisons, Mode, SolarState
from boilerhouse_models.site.sections.schedule import is_within
from boilerhouse_models.site.sections.solar import SolarLoop
from boilerhouse_models.site.solar_paths import Path, sensor_of

_REST_S = 600.0
_EXERCISE_S = 10.0
# At midday the pipes are at their warmest, and the noise disturbs least.
_EXERCISE_HOURS = range(12, 15)
_FROST_FREE_C = 10.0
_HARVESTING = (Mode.CHARGING, Mode.WARMING, Mode.RUNNING_ON, Mode.FILLING)


@dataclass(frozen=True)
class Timers:
    loop: SolarLoop
    values: Values
    found: Comparisons
    last: SolarState
    now_s: float
    zone: tzinfo

    def applied_to(self, action: Action) -> Action:
        if held := self._drain_back(action) or self._pause(action) or self._rest(action):
            return held
        return (
            action if action.path else self._run_on() or self._kick() or self._exercise() or action
        )

    @property
    def _in_mode_s(self) -> float:
        return elapsed_s(self.last.since_s, self.now_s)

    @property
    def _run_s(self) -> float:
        """0 while it waits for a valve."""
        return elapsed_s(self.last.pump_since_s, self.now_s) if self.last.pumping else 0.0

    @property
    def _stood_s(self) -> float:
        since_s = self.last.pump_since_s
        return 0.0 if self.last.pumping or since_s is None else elapsed_s(since_s, self.now_s)

    def _drain_back(self, action: Action) -> Action | None:
        drain_back, last = self.loop.drain_back, self.last
        if not drain_back:
            return None
        if (
            action.path
            and not last.pumping
            and last.pump_since_s
            and self._stood_s < drain_back.drain_s
        ):
            return Action(Mode.DRAINING, "The collector empties before it is filled again")
        filling = last.mode is Mode.FILLING and self._run_s < drain_back.fill_s
        # The first water cools the collector for a moment, which is no reason to stop.
        path = action.path or (last.path if filling and self._gains(last.path) else None)
        if path and (filling or not last.pumping):
            return Action(
                Mode.FILLING, "The pump lifts the water into the collector", path, action.borrowed
            )
        return None

    def _pause(self, action: Action) -> Action | None:
        loop, last = self.loop, self.last
        pausing = last.mode is Mode.PAUSING and self._in_mode_s < 60 * loop.pause_min
        due = (
            last.borrowed_since_s
            and elapsed_s(last.borrowed_since_s, self.now_s) >= 60 * loop.load_min
        )
        if action.borrowed and (pausing or due):
            return Action(
                Mode.PAUSING,
                "The pump pauses, to see if the collector gets hot enough for the tank",
            )
        return None

    def _rest(self, action: Action) -> Action | None:
        mode, most_min = self.last.mode, self.loop.max_warming_min
        in_vain = mode is Mode.WARMING and self._in_mode_s >= 60 * most_min
        if action.mode is Mode.WARMING and (
            in_vain or (mode is Mode.RESTING and self._in_mode_s < _REST_S)
        ):
            return Action(
                Mode.RESTING,
                f"{counted(most_min, 'minute', 'g')} of warming came to nothing, so the pump rests",
            )
        return None

    def _run_on(self) -> Action | None:
        last = self.last
        if not (last.pumping and last.mode in _HARVESTING and self._run_s < self.loop.min_run_s):
            return None
        path = (
            last.path if self._gains(last.path) else Path.BYPASS if self.loop.has_bypass else None
        )
        return (
            Action(Mode.RUNNING_ON, "The pump has not had its minimum run time", path)
            if path
            else None
        )

    def _kick(self) -> Action | None:
        loop, kick = self.loop, self.loop.kick
        if not kick or not is_within(kick.during, self.now_s, self.zone):
            return None
        if self.found.tank_full and not (
            loop.has_bypass and loop.store and not self.found.store_full
        ):
            return None
        going = self.last.mode is Mode.KICK and self._run_s < kick.run_s
        harmless = (
            loop.has_bypass
            or (lead_k(self.values, loop.collector, loop.tank) or 0) >= -kick.below_tank_k
        )
        if harmless and (going or self._stood_s >= 60 * kick.every_min):
            return Action(
                Mode.KICK, "A short run brings the tubes' heat to the sensor", self._past_the_tank
            )
        return None

    def _exercise(self) -> Action | None:
        loop, days = self.loop, self.loop.exercise_after_days
        going = self.last.mode is Mode.EXERCISE and self._run_s < _EXERCISE_S
        if not (loop.pump and days and (going or self._stood_s >= days * DAY_S)):
            return None
        if self.found.tank_full and not loop.has_bypass:
            return None
        if loop.drain_back and self.values[loop.collector] < _FROST_FREE_C:
            return None
        if going or datetime.fromtimestamp(self.now_s, self.zone).hour in _EXERCISE_HOURS:
            reason = (
                f"The pump has stood for {counted(days, 'day', 'g')}, and turns so that it "
                "does not seize"
            )
            return Action(Mode.EXERCISE, reason, self._past_the_tank)
        return None

    @property
    def _past_the_tank(self) -> Path:
        return Path.BYPASS if self.loop.has_bypass else Path.TANK

    def _gains(self, path: Path | None) -> bool:
        return gains(self.loop, self.values, self.found, path)


def gains(loop: SolarLoop, values: Values, found: Comparisons, path: Path | None) -> bool:
    """Whether the tank or the store on that path has room, and the fluid still warms it."""
    full = {Path.TANK: found.tank_full, Path.STORE: found.store_full}
    if path not in full or full[path]:
        return False
    return is_warmer(values, loop.node or loop.collector, sensor_of(loop, path))
