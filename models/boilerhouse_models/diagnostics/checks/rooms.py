"""Rooms that are too cold or too warm, whatever the cause."""

from collections.abc import Iterator
from functools import partial
from statistics import fmean

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.control.planning.heating_curve import target_c
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.causes import is_supply_warm, of_cold_rooms, of_control
from boilerhouse_models.diagnostics.check import Check, CheckGroup, Memo, Moment
from boilerhouse_models.diagnostics.circuit import Circuit
from boilerhouse_models.diagnostics.progress import stalled_s
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.diagnostics.trends import smoothed
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.schedule import is_holiday

COLD_K, _WARM_AGAIN_K, _WARMER_K = 3.0, 2.0, 1.0
_CRITICAL_K, _CRITICAL_C = 6.0, 12.0
_COOL_SUMMER_ROOM_C = 17.0
# The slowest warm-up that is still one, and the least rise that shows it.
_WARM_UP_K_PER_H, _PROGRESS_K = 0.25, 0.2
_STALL_S, _WARM_UP_STALL_S = 1200.0, 1.5 * HOUR_S
_LONGEST_WARM_UP_H = 72
_OVERHEATED_K, _ONE_OVERHEATED_K, _CRITICAL_OVER_K = 4.0, 8.0, 9.0
_HEATED_SHARE, _HEATED_OVER_H = 0.5, 2.0


def room_checks(site: Site) -> Iterator[Check]:
    """They do without any one sensor, so they need none in particular."""
    for name, zone in site.zones.items():
        needs: dict[str, str | None] = {} if zone.temperature else {"temperature": None}
        yield Check(f"zone.{name}:cold", partial(_cold, site, name), needs)
        yield Check(f"zone.{name}:overheated", partial(_overheated, site, name), needs)


def _cold(site: Site, name: str, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    """A cold room whose sensor is lost stays cold until it reads warm."""
    circuit = Circuit.at(site, name, moment)
    zone, rooms_c, wanted_c = circuit.zone, circuit.rooms_c, circuit.target_c
    if raised and _is_only_night(circuit, memo):
        wanted_c = zone.comfort_c
    limit_c = wanted_c - (_WARM_AGAIN_K if raised else COLD_K)
    if _is_summer(circuit, memo):
        limit_c = min(limit_c, _COOL_SUMMER_ROOM_C + raised)
    rooms: dict[str, Memo] = {r: memo.get("rooms", {}).get(r, {}) for r in zone.temperature}
    memo["rooms"] = rooms
    for room, room_c in rooms_c.items():
        _follow_room(circuit, rooms[room], room_c, limit_c, raised)
    cold_c = {room: each["cold_c"] for room, each in rooms.items() if "cold_c" in each}
    if not cold_c:
        memo.pop("by_day_c", None)
        return False if rooms_c else None
    if circuit.target_c == zone.comfort_c:
        memo["by_day_c"], memo["schedule"] = min(cold_c.values()), repr(zone.schedule)
    is_severe = _is_severe(min(cold_c.values()), circuit.target_c)
    memo["critical"] = (raised and memo.get("critical")) or is_severe
    readings = (
        f"'{room}' is at {c:.1f} °C" if room in rooms_c else f"'{room}' last read {c:.1f} °C"
        for room, c in sorted(cold_c.items(), key=lambda each: each[1])
    )
    return Symptom(
        f"The target{' by day' * (wanted_c != circuit.target_c)} is {wanted_c:g} °C, "
        f"but {', '.join(readings)}.",
        critical=memo["critical"],
        cause=" ".join(of_cold_rooms(circuit, cold_c)),
    )


def _is_only_night(circuit: Circuit, memo: Memo) -> bool:
    """A setback cures no room that was cold by day and is no warmer now. It would be told daily."""
    zone, coldest_c = circuit.zone, min(circuit.rooms_c.values(), default=0.0)
    if memo.get("schedule") != repr(zone.schedule) or is_holiday(zone.holidays, circuit.local):
        return False
    return "by_day_c" in memo and coldest_c < memo["by_day_c"] + _WARMER_K


def _follow_room(circuit: Circuit, memo: Memo, room_c: float, limit_c: float, raised: bool) -> None:
    """Leaves `cold_c` in the memo of a cold room.

    `due_c` is how warm it should be by now. That falls with the target at once, and rises no
    faster than a slow warm-up, or than the room itself.
    """
    step_s = circuit.moment.step_s
    due_c = memo["due_c"] if "due_c" in memo else _due_at_start_c(circuit)
    due_c = max(due_c + _WARM_UP_K_PER_H * step_s / HOUR_S, room_c)
    memo["due_c"] = due_c = min(due_c, circuit.target_c)
    was_cold = memo.pop("cold_c", None) is not None
    if room_c >= limit_c:
        memo.pop("warming", None)
        return
    stall_s = stalled_s(memo.setdefault("warming", {}), room_c, _PROGRESS_K, step_s)
    is_behind = room_c < due_c - COLD_K
    # Heat takes a while to reach the air, but only if there is any.
    patient = not is_behind and is_supply_warm(circuit) is not False
    if (
        (raised and was_cold)
        or (is_behind and _is_severe(room_c, due_c))
        or stall_s >= (_WARM_UP_STALL_S if patient else _STALL_S if is_behind else 2 * _STALL_S)
    ):
        memo["cold_c"] = room_c


def _due_at_start_c(circuit: Circuit) -> float:
    zone, now_s, timezone = circuit.zone, circuit.moment.now_s, circuit.site.timezone
    return min(
        target_c(zone, max(now_s - hours * HOUR_S, 0.0), timezone) + _WARM_UP_K_PER_H * hours
        for hours in range(_LONGEST_WARM_UP_H)
    )


def _is_severe(room_c: float, wanted_c: float) -> bool:
    return room_c <= wanted_c - _CRITICAL_K or room_c < _CRITICAL_C


def _is_summer(circuit: Circuit, memo: Memo) -> bool:
    outdoor_c = circuit.moment.values.get(circuit.zone.outdoor)
    if outdoor_c is None:
        return False
    mean_c = smoothed(memo, "outdoor_c", outdoor_c, circuit.moment.step_h, 24)
    return mean_c > circuit.zone.summer_above_c


def _overheated(site: Site, name: str, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    """Against the comfort temperature, since rooms take hours to cool in a setback."""
    circuit = Circuit.at(site, name, moment)
    rooms_c, comfort_c = circuit.rooms_c, circuit.zone.comfort_c
    if not rooms_c:
        return None
    warmest = max(rooms_c, key=lambda room: rooms_c[room])
    mean_k = fmean(rooms_c.values()) - comfort_c
    too_warm = min(rooms_c.values()) > comfort_c and mean_k > _OVERHEATED_K - raised
    if not (too_warm or rooms_c[warmest] - comfort_c > _ONE_OVERHEATED_K - raised):
        memo.pop("heated", None)
        return False
    # A burner's pause settles nothing, and neither does a short firing for hot water.
    heated = smoothed(memo, "heated", circuit.heats(comfort_c), moment.step_h, _HEATED_OVER_H)
    if heated < _HEATED_SHARE / (1 + raised):
        return False
    memo["critical"] = (raised and memo.get("critical")) or (
        too_warm and mean_k >= _CRITICAL_OVER_K
    )
    causes = of_control(circuit)
    if not too_warm:
        causes.append(f"The other rooms are cooler, so check the valves and sensor of '{warmest}'.")
    return Symptom(
        f"'{warmest}' is at {rooms_c[warmest]:.1f} °C where {comfort_c:g} °C is wanted, and heat "
        "still goes in.",
        critical=memo["critical"],
        cause=" ".join(causes),
    )


CHECK_GROUP = CheckGroup(
    checks=room_checks,
    stage="outcome",
    position=8,
    kinds=(
        AlarmKind(
            "zone:cold",
            title=N_("Zone '{name}' is too cold."),
            delay_min=20,
            clear_min=15,
            cause=N_("Too little heat reaches the rooms, or a window is open."),
            action=N_(
                "Check the boiler, the pump and the valves, and then the room and its sensor."
            ),
        ),
        AlarmKind(
            "zone:overheated",
            title=N_("Zone '{name}' is overheated."),
            delay_min=45,
            clear_min=60,
            cause=N_(
                "Too high a heating curve, a valve that does not shut, or a wrong outdoor "
                "temperature."
            ),
            action=N_(
                "Compare the supply with its setpoint, lower the curve, and check the valves."
            ),
        ),
    ),
)
