"""The six schemes, after J. Matějček (1984): when the pump runs, and where the fluid goes."""

from collections.abc import Callable, Mapping
from datetime import datetime, tzinfo

from boilerhouse_models.control.solar import limits
from boilerhouse_models.control.solar.limits import LEAST_LEAD_K, Values, lead_k
from boilerhouse_models.control.solar.state import Action, Comparisons, Mode
from boilerhouse_models.site.sections.schedule import is_within
from boilerhouse_models.site.sections.solar import Scheme, SolarLoop
from boilerhouse_models.site.solar_paths import Path

# A thermostat knows nothing of the tank. This much lead keeps it from cooling one.
_THERMOSTAT_LEAD_K = 2.0
_LIGHT_STOPS_AT = 0.75


def compare(
    loop: SolarLoop, values: Values, last: Comparisons, now_s: float, zone: tzinfo
) -> Comparisons:
    on_k = _THERMOSTAT_LEAD_K if loop.scheme == "thermostat" else loop.on_difference_k
    off_k = max(on_k - loop.hysteresis_k, LEAST_LEAD_K)

    def led_by(sensor: str | None, already: frozenset[Path]) -> frozenset[Path]:
        return frozenset(
            path
            for path, point in ((Path.TANK, loop.tank), (Path.STORE, loop.store))
            if (found_k := lead_k(values, sensor, point)) is not None
            and (found_k > off_k if path in already else found_k >= on_k)
        )

    store_lost = bool(loop.store) and loop.store not in values
    satisfied = _is_above(
        values.get(loop.tank), loop.tank_target_c, loop.target_hysteresis_k, last.tank_satisfied
    )
    return Comparisons(
        collector_leads=led_by(loop.collector, last.collector_leads),
        node_leads=led_by(loop.node, last.node_leads),
        triggered=_is_triggered(loop, values, last.triggered, now_s, zone),
        tank_satisfied=satisfied,
        tank_full=limits.tank_full(loop, values, last.tank_full),
        tank_at_limit=limits.tank_at_limit(loop, values, last.tank_at_limit),
        store_full=limits.store_full(loop, values, last.store_full) or store_lost,
        overheated=limits.collector_overheated(
            loop, values, last.overheated, datetime.fromtimestamp(now_s, zone).hour
        ),
        frosty=limits.is_frosty(loop, values, last.frosty),
    )


def by_scheme(loop: SolarLoop, found: Comparisons) -> Action:
    rule, has_room = _RULES[loop.scheme], bool(loop.store) and not found.store_full
    if has_room and (found.tank_satisfied or found.tank_full):
        return rule(loop, found, Path.STORE)
    if found.tank_full and loop.pump:
        also = ", and the store can take nothing" if loop.store else ""
        return Action(Mode.TANK_FULL, limits.tank_full_reason(loop) + also)
    action = rule(loop, found, Path.TANK)
    if (
        loop.store_priority
        and has_room
        and not action.path
        and (other := rule(loop, found, Path.STORE)).path
    ):
        return other._replace(reason=f"{other.reason}, and too cool for the tank", borrowed=True)
    return action


def _is_above(value: float | None, level: float, hysteresis: float, already: bool) -> bool:
    return value is not None and (
        round(value - level, 6) > -hysteresis if already else value >= level
    )


def _is_triggered(
    loop: SolarLoop, values: Values, already: bool, now_s: float, zone: tzinfo
) -> bool:
    if loop.run_on == "timer":
        return is_within(loop.run_during, now_s, zone)
    if loop.run_on == "light":
        band_w_m2 = (1 - _LIGHT_STOPS_AT) * loop.on_w_m2
        return _is_above(values.get(loop.irradiance or ""), loop.on_w_m2, band_w_m2, already)
    return _is_above(values.get(loop.collector), loop.on_c, loop.hysteresis_k, already)


def _thermosiphon(loop: SolarLoop, found: Comparisons, target: Path) -> Action:
    """It has no pump, so this only says what the fluid should be doing by itself."""
    return _differential(loop, found, target)._replace(path=None)


def _thermostat(loop: SolarLoop, found: Comparisons, target: Path) -> Action:
    if not found.triggered:
        return Action(Mode.IDLE, f"The collector has not reached {loop.on_c:g} °C")
    if target not in found.collector_leads:
        return Action(
            Mode.IDLE, f"The collector has reached {loop.on_c:g} °C, but would cool the tank"
        )
    return Action(Mode.CHARGING, f"The collector has reached {loop.on_c:g} °C", target)


def _differential(loop: SolarLoop, found: Comparisons, target: Path) -> Action:
    if target in found.collector_leads:
        return Action(Mode.CHARGING, f"The collector is warmer than the {target}", target)
    return Action(Mode.IDLE, f"The collector is not {loop.on_difference_k:g} K above the {target}")


def _bypass(loop: SolarLoop, found: Comparisons, target: Path) -> Action:
    if not found.triggered:
        reasons = {
            "thermostat": f"The collector has not reached {loop.on_c:g} °C",
            "timer": "It is outside the pump's hours",
            "light": f"The sun gives under {loop.on_w_m2:g} W/m²",
        }
        return Action(Mode.IDLE, reasons[loop.run_on])
    action = _differential(loop, found, target)
    return action if action.path else Action(Mode.WARMING, action.reason, Path.BYPASS)


def _three_sensor(loop: SolarLoop, found: Comparisons, target: Path) -> Action:
    # The collector plays no part here, so the heat in the pipes is harvested too.
    if target in found.node_leads:
        return Action(Mode.CHARGING, f"The fluid at the node is warmer than the {target}", target)
    if target in found.collector_leads:
        reason = f"The collector is warm, but the pipes would still cool the {target}"
        return Action(Mode.WARMING, reason, Path.BYPASS)
    return _differential(loop, found, target)


_RULES: Mapping[Scheme, Callable[[SolarLoop, Comparisons, Path], Action]] = {
    "thermosiphon": _thermosiphon,
    "thermostat": _thermostat,
    "differential": _differential,
    "bypass": _bypass,
    "three_sensor": _three_sensor,
    "two_level": _three_sensor,
}
