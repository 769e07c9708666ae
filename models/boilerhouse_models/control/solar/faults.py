"""A solar loop's faults. Each is a symptom that has lasted, with what it means and what to do."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import HOUR_S, elapsed_s
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.control.solar.limits import NIGHT_HOURS, can_give_heat, lead_k
from boilerhouse_models.control.solar.state import FaultState, Mode, SolarState
from boilerhouse_models.control.solar.yield_check import shortfall, updated_totals
from boilerhouse_models.site.sections.solar import SolarLoop
from boilerhouse_models.site.solar_paths import sensor_of


class _Fault(NamedTuple):
    """`stays_s` keeps one that shows only at times in view until it could show again."""

    alarm: str
    after_s: float
    stays_s: float
    explanation: str


_NEXT_DAY_S = 26 * HOUR_S
_FAULTS = {
    "large_lead": _Fault(
        "no_flow", 1200, 0,
        "the collector stays over 40 K above the tank although the pump should run. Check the "
        "pump, and vent the loop.",
    ),
    "boiled_while_pumping": _Fault(
        "no_flow", 0, _NEXT_DAY_S,
        "the collector overheated although the pump should have run, so no fluid reached it. "
        "Check the pump and the pressure, and vent the loop.",
    ),
    "meter_stands": _Fault(
        "no_flow", 600, 0,
        "the flow meter shows nothing although the pump should run. Check the pump and the "
        "valves, and vent the loop.",
    ),
    "warm_at_night": _Fault(
        "night_circulation", 2 * HOUR_S, _NEXT_DAY_S,
        "the collector stayed warm in the night with the pump off, so the tank's heat rises to "
        "the roof by itself. Check the non-return valve.",
    ),
    "leads_at_night": _Fault(
        "swapped_sensors", HOUR_S, _NEXT_DAY_S,
        "in the night the collector read warm, and warmer than the tank. The two sensors seem to "
        "be swapped, so the pump runs at the wrong times. Check their wiring.",
    ),
    "tank_too_hot": _Fault(
        "swapped_sensors", 600, _NEXT_DAY_S,
        "the tank read hotter than it can be, while the collector read cool. The two sensors seem "
        "to be swapped, so the pump runs at the wrong times. Check their wiring.",
    ),
    "return_warmer": _Fault(
        "swapped_sensors", 1800, _NEXT_DAY_S,
        "while charging, the heat meter's return read warmer than its supply. Those two sensors "
        "seem to be swapped, so the yield is not counted. Check their wiring.",
    ),
    "comes_back_hot": _Fault(
        "bypass_leak", 1800, _NEXT_DAY_S,
        "while charging, hot fluid came round but left little of its heat in the tank. The "
        "bypass valve seems to leak, or else the coil is scaled. Feel the bypass pipe.",
    ),
    "stagnates": _Fault(
        "stagnation", 0, 0,
        "the collector has stagnated on five or more of the last 14 days, which ages the fluid. "
        "Allow a hotter tank, turn on collector or holiday cooling, or cover some collectors.",
    ),
    "tank_too_cold": _Fault(
        "frost", 0, 0,
        "the collector is near freezing, and the tank is too cold to warm it. Heat the tank, or "
        "drain the loop.",
    ),
    "cannot_thaw": _Fault(
        "frost", 900, 0,
        "the collector is near freezing, and the pump is held off. Look at the valves and the "
        "sensors, or drain the loop.",
    ),
}  # fmt: skip
# A working pump pulls the collector towards the tank.
_LARGE_LEAD_K = 40.0
_NODE_FOLLOWS_K = 15.0
_LEAST_COIL_SHARE, _CLEAR_LEAD_K = 0.3, 10.0
_LEAST_FLOW_M3H = 0.01
_BOILING_C, _UPSIDE_DOWN_K = 100.0, 30.0
_DARK_W_M2 = 20.0
# Under a night sky, a collector at rest is no warmer than the air.
_WARM_ABOVE_OUTDOOR_K, _WARM_C = 6.0, 35.0
_STAGNANT_C, _STAGNANT_DAYS, _DAYS_WATCHED = 120.0, 5, 14
_COMES_ROUND_S, _STEADY_S = 180.0, 600.0
_NOTED_EVERY_S = 600.0


def detect_faults(
    snapshot: Snapshot, name: str, last: SolarState, state: SolarState, now_s: float
) -> tuple[FaultState, tuple[Alarm, ...]]:
    site, loop, old = snapshot.site, snapshot.site.solar[name], last.watch
    local = datetime.fromtimestamp(now_s, site.timezone)
    days = tuple(day for day in old.stagnant_days if 0 <= local.toordinal() - day < _DAYS_WATCHED)
    if snapshot.values.get(loop.collector, 0) >= _STAGNANT_C and not loop.drain_back:
        days = tuple(dict.fromkeys((*days, local.toordinal())))
    seen = _Symptoms(snapshot, loop, last, state, local)
    showing = [*seen.by_day(), *seen.by_night(), *["stagnates"] * (len(days) >= _STAGNANT_DAYS)]
    since_s = {each: min(old.since_s.get(each, now_s), now_s) for each in showing}
    proven_s = {
        e: t
        for e, t in old.proven_s.items()
        if e in _FAULTS and elapsed_s(t, now_s) < _FAULTS[e].stays_s
    }
    lasting = [each for each in showing if now_s - since_s[each] >= _FAULTS[each].after_s]
    # Noted only now and then, since a state that changes is saved and published.
    proven_s |= {
        e: now_s
        for e in lasting
        if _FAULTS[e].stays_s and elapsed_s(proven_s.get(e), now_s) >= _NOTED_EVERY_S
    }
    steady = seen.charging and elapsed_s(state.since_s, now_s) >= _STEADY_S
    tally = updated_totals(site, loop, snapshot.values, steady, old.tally, now_s)
    said = {_FAULTS[each].alarm: _FAULTS[each].explanation for each in (*proven_s, *lasting)}
    explained = said.keys() & {"no_flow", "swapped_sensors", "bypass_leak"}
    if (share := shortfall(tally)) is not None and not explained:
        said["low_yield"] = (
            f"in strong sun it gives about {round(share, 1):.0%} of what its collectors should. "
            "Look for dirt, shade or air in a row, and check the flow and the meter."
        )
    alarms = (
        Alarm(f"solar.{name}:{kind}", f"Solar loop '{name}': {why}") for kind, why in said.items()
    )
    return FaultState(since_s, proven_s, days, tally), tuple(alarms)


@dataclass(frozen=True)
class _Symptoms:
    snapshot: Snapshot
    loop: SolarLoop
    last: SolarState
    state: SolarState
    local: datetime

    @property
    def charging(self) -> bool:
        return self.state.mode is Mode.CHARGING and (not self.loop.pump or self._runs(self.state))

    def by_day(self) -> Iterator[str]:
        loop, values, state = self.loop, self.snapshot.values, self.state
        target = sensor_of(loop, state.path)
        large = (lead_k(values, loop.collector, target) or 0) > _LARGE_LEAD_K
        behind_k = lead_k(values, loop.collector, loop.node)
        comes_round = self.charging and behind_k is not None and behind_k < _NODE_FOLLOWS_K
        harvesting = state.mode in (Mode.WARMING, Mode.CHARGING) and (
            not loop.pump or self._runs(state)
        )
        if large and harvesting:
            # A node that follows the collector is reached by the fluid, or has only just stalled.
            yield "comes_back_hot" if comes_round else "large_lead"
        now_s = self.local.timestamp()
        led_s = now_s - self.last.watch.since_s.get("large_lead", now_s)
        if state.mode is Mode.OVERHEATED and led_s >= _COMES_ROUND_S:
            yield "boiled_while_pumping"
        upside_down = (lead_k(values, loop.tank, loop.tank_top) or 0) > _UPSIDE_DOWN_K
        if (upside_down or values.get(loop.tank, 0) > _BOILING_C) and (
            lead_k(values, loop.tank, loop.collector) or 0
        ) > _UPSIDE_DOWN_K:
            yield "tank_too_hot"
        if state.compared.frosty and not can_give_heat(loop, values):
            yield "tank_too_cold"
        elif (
            state.compared.frosty
            and self.snapshot.site.site.mode == "auto"
            and not self._runs(state)
        ):
            yield "cannot_thaw"
        meter = self.snapshot.site.meters[loop.meter] if loop.meter else None
        if not (meter and meter.flow and all(point in values for point in meter.points)):
            return
        if harvesting and loop.pump and self.charging and values[meter.flow] < _LEAST_FLOW_M3H:
            yield "meter_stands"
        elif (
            self.charging
            and (drop_k := lead_k(values, meter.supply, meter.return_point)) is not None
        ):
            reach_k = lead_k(values, meter.supply, target) or 0
            if drop_k < -1:
                yield "return_warmer"
            elif (
                loop.has_bypass and reach_k > _CLEAR_LEAD_K and drop_k < _LEAST_COIL_SHARE * reach_k
            ):
                yield "comes_back_hot"

    def by_night(self) -> Iterator[str]:
        loop, values, state = self.loop, self.snapshot.values, self.state
        dark = self.local.hour in NIGHT_HOURS and values.get(loop.irradiance or "", 0) < _DARK_W_M2
        if (
            not dark
            or loop.heat_recovery
            or (found_k := lead_k(values, loop.collector, loop.tank)) is None
        ):
            return
        outdoor_c = values.get(loop.outdoor or "")
        warm_c = _WARM_C if outdoor_c is None else outdoor_c + _WARM_ABOVE_OUTDOOR_K
        if loop.frost_protection:
            warm_c = max(warm_c, loop.frost_c + _WARM_ABOVE_OUTDOOR_K)
        if values[loop.collector] > warm_c:
            if found_k >= loop.on_difference_k:
                yield "leads_at_night"
            elif not (state.pumping or self._runs(state)):
                yield "warm_at_night"

    def _runs(self, state: SolarState) -> bool:
        """As commanded; in shadow mode, as the present controller's pump reports."""
        site, pump = self.snapshot.site, self.loop.pump or ""
        if site.site.mode == "auto":
            return state.pumping and bool(self.snapshot.commands.get(pump, 1))
        feedback = site.actuators[pump].feedback if pump else None
        return bool(self.snapshot.values.get(feedback or ""))
