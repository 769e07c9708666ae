"""No heat reaches a zone that has no room sensor, although its supply does not show that."""

from collections.abc import Iterator
from functools import partial

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.control.planning.heating_curve import is_comfort_time
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.causes import of_no_heat
from boilerhouse_models.diagnostics.check import Check, CheckGroup, Memo, Moment
from boilerhouse_models.diagnostics.circuit import TEPID_C, Circuit
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.site.schema import Site

# In milder weather, thermostatic valves may rightly stay shut for hours.
_COLD_DAY_C, _COLD_NIGHT_C = 5.0, 0.0
_DAY_REST_S, _NIGHT_REST_S = 1.5 * HOUR_S, 18 * HOUR_S
_LEAST_HEAT_KW, _ROOM_C = 0.1, 20.0


def no_heat_checks(site: Site) -> Iterator[Check]:
    for name, zone in site.zones.items():
        if not zone.temperature:
            has_signal = any(source.running for source in site.heat_sources.values())
            shows = zone.heat or zone.return_point or zone.pump or (has_signal and not zone.supply)
            needs: dict[str, str | None] = {} if shows else {"heat": None}
            yield Check(f"zone.{name}:no_heat", partial(_no_heat, site, name), needs)


def _no_heat(site: Site, name: str, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    circuit = Circuit.at(site, name, moment)
    zone, evidence = circuit.zone, _evidence(circuit)
    outdoor_c = memo["outdoor_c"] = moment.values.get(zone.outdoor, memo.get("outdoor_c"))
    points = filter(None, (zone.heat, zone.return_point))
    if raised and not evidence and any(point not in moment.values for point in points):
        return None  # A sensor that has fallen silent shows no repair.
    if not evidence or outdoor_c is None or outdoor_c > zone.summer_above_c:
        memo.pop("rested", None)
        return False
    by_day = is_comfort_time(zone, circuit.local)
    is_cold = outdoor_c < (_COLD_DAY_C if by_day else _COLD_NIGHT_C)
    supply_c = circuit.supply_c
    has_own_alarm = supply_c is not None and supply_c < TEPID_C
    if not is_cold or has_own_alarm or (zone.air_handler and not by_day):
        return None
    # As a share of the longest rest, so that a night is not held in full against the morning.
    rested = moment.step_s / (_DAY_REST_S if by_day else _NIGHT_REST_S)
    memo["rested"] = memo.get("rested", 0.0) + rested
    return (raised or memo["rested"] >= 1) and Symptom(
        f"{evidence}, at {outdoor_c:.0f} °C outdoors.", cause=" ".join(of_no_heat(circuit))
    )


def _evidence(circuit: Circuit) -> str | None:
    """Why no heat seems to go in. A meter that shows some outweighs all else."""
    zone, values = circuit.zone, circuit.moment.values
    if (heat_kw := values.get(zone.heat or "")) is not None:
        return f"'{zone.heat}' shows no heat" if abs(heat_kw) <= _LEAST_HEAT_KW else None
    if circuit.is_pump_off:
        return f"The pump '{zone.pump}' stays off"
    if (return_c := values.get(zone.return_point or "")) is not None:
        is_cold = return_c < min(circuit.target_c, _ROOM_C)
        return f"The return is at only {return_c:.0f} °C" if is_cold else None
    return "No burner fires" if circuit.supply_c is None and circuit.burns is False else None


CHECK_GROUP = CheckGroup(
    checks=no_heat_checks,
    stage="outcome",
    position=9,
    kinds=(
        AlarmKind(
            "zone:no_heat",
            title=N_("Zone '{name}' gets no heat."),
            severity="critical",
            delay_min=10,
            clear_min=15,
            cause=N_(
                "A pump stands, a valve is shut, there is air in the pipes, or nothing fires."
            ),
            action=N_("Feel the radiators, then check the pump, the valves and the pressure."),
        ),
    ),
)
