"""A supply that is far from its setpoint, or from what the weather needs where it has none."""

from collections.abc import Iterator
from functools import partial

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.control.planning.heating_curve import curve_supply_c, is_comfort_time
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.causes import of_control, of_no_heat
from boilerhouse_models.diagnostics.check import Check, CheckGroup, Memo, Moment, state_of
from boilerhouse_models.diagnostics.checks.rooms import COLD_K
from boilerhouse_models.diagnostics.circuit import TEPID_C, Circuit, supply_points
from boilerhouse_models.diagnostics.progress import stalled_s
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.schedule import is_within

_ROOM_C = 20.0
# Shares are of the lift over the rooms that is asked for.
_FAR_K, _FAR_SHARE, _NEXT_TO_NONE_SHARE = 10.0, 0.35, 0.25
_TOO_HOT_K, _CRITICAL_HOT_K, _SCALDING_C = 12.0, 25.0, 60.0
_HYSTERESIS_K, _PROGRESS_K = 3.0, 3.0
_STALL_S, _HOT_STALL_S = 1800.0, 2700.0
# Other controls rest a circuit for an hour by day, and all through a night.
_DAY_REST_S, _NIGHT_REST_S = 1.5 * HOUR_S, 18 * HOUR_S
_HEATING_WEATHER_C, _COLD_WEATHER_C = 10.0, 5.0
_TANK_RISE_K, _TANK_RISE_WITHIN_S = 1.0, 900.0


def supply_checks(site: Site) -> Iterator[Check]:
    for name, zone in site.zones.items():
        needs: dict[str, str | None] = {} if supply_points(site, zone) else {"supply": None}
        yield Check(f"zone.{name}:supply_cold", partial(_too_cold, site, name), needs)
        if zone.supply_setpoint or zone.valve or zone.max_supply_c:
            too_hot = partial(_too_hot, site, name)
            yield Check(f"zone.{name}:supply_hot", too_hot, {"supply": zone.supply})


def _too_cold(site: Site, name: str, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    circuit = Circuit.at(site, name, moment)
    if circuit.zone.outdoor in moment.values:
        memo["outdoor_c"] = moment.values[circuit.zone.outdoor]
    if (supply_c := circuit.supply_c) is None:
        return None
    outdoor_c = memo.get("outdoor_c")
    # Hot water may take all the heat for a while.
    step_s = moment.step_s / (3 if _is_tank_heated(circuit, memo) else 1)
    shortfall = _under_setpoint(circuit, supply_c, raised) or _under_need(
        circuit, supply_c, outdoor_c, raised
    )
    if not shortfall:
        memo.pop("warming", None)
        # A circuit that rests for the night has not shown that it is repaired.
        resting = supply_c < TEPID_C and outdoor_c is not None and outdoor_c < _COLD_WEATHER_C
        return None if raised and resting and not _are_rooms_warm(circuit) else False
    wanted_c, wanted_by, wait_s = shortfall
    # Each step counts by the wait then in force, so a night's rest is not held against the morning.
    weighted_s = step_s * _STALL_S / wait_s
    stall_s = stalled_s(memo.setdefault("warming", {}), supply_c, _PROGRESS_K, weighted_s)
    if stall_s < _STALL_S and not raised:
        return False
    is_next_to_none = supply_c < _ROOM_C + _NEXT_TO_NONE_SHARE * (wanted_c - _ROOM_C)
    is_cold_outside = outdoor_c is None or outdoor_c < _HEATING_WEATHER_C
    memo["critical"] = (raised and memo.get("critical")) or (is_next_to_none and is_cold_outside)
    return Symptom(
        f"The supply is at {supply_c:.0f} °C, and {wanted_by} {wanted_c:.0f} °C.",
        critical=memo["critical"],
        cause=" ".join(of_no_heat(circuit)),
    )


def _under_setpoint(
    circuit: Circuit, supply_c: float, raised: bool
) -> tuple[float, str, float] | None:
    """What is wanted, in whose name, and how long the supply may stall under it."""
    site, setpoint_c = circuit.site, circuit.setpoint_c
    cap = site.boiler_room.night_cap
    if setpoint_c is None or setpoint_c <= TEPID_C:
        return None
    if cap and is_within(cap.periods, circuit.moment.now_s, site.timezone):
        return None
    far_k = max(_FAR_K, _FAR_SHARE * (setpoint_c - _ROOM_C)) - _HYSTERESIS_K * raised
    return (setpoint_c, "its setpoint is", _STALL_S) if supply_c < setpoint_c - far_k else None


def _under_need(
    circuit: Circuit, supply_c: float, outdoor_c: float | None, raised: bool
) -> tuple[float, str, float] | None:
    """Whoever is in control, cold weather needs some heat, unless the rooms say otherwise."""
    zone, by_day = circuit.zone, is_comfort_time(circuit.zone, circuit.local)
    if outdoor_c is None or _are_rooms_warm(circuit) or (zone.air_handler and not by_day):
        return None
    if outdoor_c >= (min(_HEATING_WEATHER_C, zone.summer_above_c) if by_day else 0.0):
        return None
    target_c = circuit.target_c
    needed_c = curve_supply_c(zone, target_c, outdoor_c)
    if supply_c >= target_c + _NEXT_TO_NONE_SHARE * (needed_c - target_c) + raised:
        return None
    is_unheated = supply_c < _ROOM_C and outdoor_c < _COLD_WEATHER_C
    wait_s = _NIGHT_REST_S if not by_day else _STALL_S if is_unheated else _DAY_REST_S
    return needed_c, f"at {outdoor_c:.0f} °C outdoors the heating curve gives", wait_s


def _are_rooms_warm(circuit: Circuit) -> bool:
    rooms_c = circuit.rooms_c
    return bool(rooms_c) and min(rooms_c.values()) >= circuit.target_c - COLD_K


def _is_tank_heated(circuit: Circuit, memo: Memo) -> bool:
    site, moment = circuit.site, circuit.moment
    tanks = site.hot_water.values()
    known_c = [moment.values[p] for tank in tanks for p in tank.temperature if p in moment.values]
    if known_c:
        mean_c = sum(known_c) / len(known_c)
        memo["tank_c"] = min(memo.get("tank_c", mean_c), mean_c)
        if mean_c >= memo["tank_c"] + _TANK_RISE_K:
            memo.update(tank_c=mean_c, tank_rose_s=moment.now_s)
    return bool(0 <= moment.now_s - memo.get("tank_rose_s", -HOUR_S) < _TANK_RISE_WITHIN_S)


def _too_hot(site: Site, name: str, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    circuit = Circuit.at(site, name, moment)
    zone, setpoint_c = circuit.zone, circuit.setpoint_c
    supply_c, slack_k = moment.values[zone.supply or ""], _HYSTERESIS_K * raised
    if zone.max_supply_c and supply_c > zone.max_supply_c + _HYSTERESIS_K - slack_k:
        evidence = f"The supply is at {supply_c:.0f} °C, and its limit is {zone.max_supply_c:g} °C."
        return Symptom(evidence, critical=True, cause=" ".join(of_control(circuit)))
    if not (zone.supply_setpoint or zone.valve):
        return False
    is_off = setpoint_c is None or (setpoint_c <= TEPID_C and circuit.may_be_for_hot_water)
    # Without a valve, the same water may be heating a tank.
    for_a_tank = not zone.valve and (
        _is_tank_heated(circuit, memo)
        or any(state_of(site, moment, tank.pump) for tank in site.hot_water.values())
    )
    over_k = supply_c - max(setpoint_c or 0.0, TEPID_C)
    if is_off or over_k <= _TOO_HOT_K - slack_k:
        memo.pop("cooling", None)
        return False
    if for_a_tank and not raised:
        return None
    stall_s = stalled_s(memo.setdefault("cooling", {}), -supply_c, _PROGRESS_K, moment.step_s)
    is_severe = over_k >= _CRITICAL_HOT_K and supply_c >= _SCALDING_C
    memo["critical"] = (raised and memo.get("critical")) or is_severe
    return (raised or stall_s >= _HOT_STALL_S) and Symptom(
        f"The supply is at {supply_c:.0f} °C, and its setpoint is {setpoint_c:.0f} °C.",
        critical=memo["critical"],
        cause=" ".join(of_control(circuit)),
    )


CHECK_GROUP = CheckGroup(
    checks=supply_checks,
    stage="outcome",
    position=9,
    kinds=(
        AlarmKind(
            "zone:supply_cold",
            title=N_("Zone '{name}' has too cold a supply."),
            delay_min=10,
            clear_min=15,
            cause=N_("The boiler does not fire or is too weak, or a pump or a valve has failed."),
            action=N_(
                "Check the boiler's display, its fuel and its main switch, and then the pump "
                "and the valve."
            ),
        ),
        AlarmKind(
            "zone:supply_hot",
            title=N_("Zone '{name}' has too hot a supply."),
            delay_min=10,
            clear_min=15,
            cause=N_("A valve that is stuck open, or a boiler that ignores its setpoint."),
            action=N_(
                "Check the valve and its motor, and whether the boiler is switched to manual."
            ),
        ),
    ),
)
