"""Water that is lost, or too cool for hygiene."""

from collections.abc import Iterator
from datetime import datetime
from functools import partial
from statistics import median

from boilerhouse_models.accounting.heat_price import cost_of
from boilerhouse_models.accounting.metering.stored_register import register_scale
from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.check import Check, CheckGroup, Memo, Moment
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.diagnostics.trends import Baseline, band
from boilerhouse_models.site.meter_kinds import meter_kind, meter_unit
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.boiler_room import HotWater
from boilerhouse_models.site.sections.meters import Meter

_PRESSURE = Baseline(learn_h=2, over_h=3, limit=0.3)
_LEAST_MAKE_UP_L, _USUAL_AFTER_DAYS, _MAKE_UP_DAYS = 10.0, 5, 60
_QUIET_S, _LONGEST_WINDOW_S = 900.0, 2.5 * HOUR_S
# A circulation may come back this much cooler than the tank.
_CIRCULATION_DROP_K = 5.0
_SENSOR_ERROR_K = 2.0


def water_checks(site: Site) -> Iterator[Check]:
    room = site.boiler_room
    if site.heat_sources or room.pressure or room.make_up:
        pressure = {"pressure": room.pressure}
        yield Check("boiler_room.pressure:low_pressure", partial(_low_pressure, site), pressure)
        falling = partial(_pressure_falling, site)
        yield Check(
            "boiler_room.pressure:pressure_falling", falling, pressure | {"header": room.header}
        )
        make_up = partial(_make_up, room.make_up or "")
        yield Check("boiler_room.filling:make_up_rising", make_up, {"make_up": room.make_up})
    for name, meter in site.meters.items():
        if meter_kind(site, meter) in ("water", "hot_water") and meter_unit(site, meter) == "m3":
            judge = partial(_continuous_flow, site, meter)
            # A meter of no stated kind may well be counting gas.
            stated = {"kind": meter.register_point if meter.kind else None}
            yield Check(f"meter.{name}:continuous_flow", judge, stated)
    for name, tank in site.hot_water.items():
        sensors = {f"temperature {n}": point for n, point in enumerate(tank.temperature)}
        yield Check(f"hot_water.{name}:too_cool", partial(_too_cool, tank), sensors)
        judge, needs = partial(_circulation_cool, tank), {"circulation": tank.circulation}
        yield Check(f"hot_water.{name}:circulation_cool", judge, needs)


def _low_pressure(site: Site, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    bar = moment.values[site.boiler_room.pressure or ""]
    least_bar = site.boiler_room.min_pressure_bar
    return bar < least_bar + 0.1 * raised and Symptom(f"{bar:.2f} bar; it needs {least_bar:g}.")


def _pressure_falling(site: Site, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    """Water expands, so pressures are compared at like temperatures."""
    bar, water_c = (
        moment.values[p or ""] for p in (site.boiler_room.pressure, site.boiler_room.header)
    )
    fall_bar = _PRESSURE.excess(memo, (band(water_c, 5),), -bar, moment.step_h)
    if fall_bar is None:
        return None
    # A pressure that has been topped up is not falling, whatever the last hours were like.
    fall_bar = min(fall_bar, memo["latest"])
    return _PRESSURE.is_passed(fall_bar, raised) and Symptom(
        f"{bar:.2f} bar, which is {fall_bar:.2f} under what it was at the same temperature."
    )


def _make_up(point: str, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    """One day's filling is a repair. Two in a row are a leak."""
    register_l, days_l = 1000 * moment.values[point], memo.setdefault("days_l", [])
    if not register_l:
        return None
    since_s, since_l = memo.setdefault("since", (moment.now_s, register_l))
    if not 0 <= (days := (moment.now_s - since_s) / DAY_S) < 1:
        memo["since"] = moment.now_s, register_l
        days_l += [(register_l - since_l) / days] if days > 0 and register_l >= since_l else []
        del days_l[:-_MAKE_UP_DAYS]
    if len(days_l) < 2 + _USUAL_AFTER_DAYS:
        return None
    # Kept while the alarm stands, or the leak would become the usual.
    usual_l = memo["usual_l"] = memo.get("usual_l", 0.0) if raised else median(days_l[:-2])
    return min(days_l[-2:]) > max(_LEAST_MAKE_UP_L, 2 * usual_l) and Symptom(
        f"{days_l[-2]:.0f} l and {days_l[-1]:.0f} l on the last two days; "
        f"{usual_l:.0f} l are usual."
    )


def _continuous_flow(site: Site, meter: Meter, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    """Judged between readings, so that a meter which reports seldom is not taken to stand."""
    point = meter.register_point or ""
    heard_s, litres = moment.heard_s[point], 1000 * moment.values[point] * register_scale(meter)
    since_s, since_l = memo.setdefault("since", (heard_s, litres))
    if not 0 <= (span_s := heard_s - since_s) < _QUIET_S:
        memo["since"] = heard_s, litres
        rate_l_h = (litres - since_l) * HOUR_S / span_s
        if rate_l_h <= 0 or not 0 < span_s <= _LONGEST_WINDOW_S:
            memo.pop("least_l_h", None)
        else:
            memo["least_l_h"] = min(memo.get("least_l_h", rate_l_h), rate_l_h)
    if not (least_l_h := memo.get("least_l_h")):
        return False
    day = datetime.fromtimestamp(moment.now_s, site.timezone).date()
    prices = [rate.per_m3 for rate in site.tariffs.get(meter.tariff or "", ()) if rate.start <= day]
    return Symptom(
        f"Day and night, at least {least_l_h:.0f} l an hour have flowed.",
        cost_of(24 * least_l_h / 1000, prices[-1] if prices else None),
    )


def _too_cool(tank: HotWater, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    warmest_c = max(moment.values[point] for point in tank.temperature)
    # What the planner may do on purpose is no fault.
    least_c = tank.hygiene_c - (tank.hold_back_k if tank.solar else 0)
    return warmest_c < least_c - _SENSOR_ERROR_K * (not raised) and Symptom(
        f"Its warmest sensor is at {warmest_c:.0f} °C, and has not reached {least_c:g} °C."
    )


def _circulation_cool(tank: HotWater, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    return_c, least_c = moment.values[tank.circulation or ""], tank.hygiene_c - _CIRCULATION_DROP_K
    warmest_c = max(moment.values.get(point, 0.0) for point in tank.temperature)
    if return_c < least_c and warmest_c < tank.hygiene_c:
        return None
    return return_c < least_c and Symptom(
        f"It comes back at {return_c:.0f} °C, from a tank at {warmest_c:.0f} °C."
    )


CHECK_GROUP = CheckGroup(
    checks=water_checks,
    position=4,
    kinds=(
        AlarmKind(
            "boiler_room:low_pressure",
            title=N_("The boiler room's {name} is too low."),
            severity="critical",
            delay_min=5,
            clear_min=10,
            cause=N_("A leak, or an expansion vessel that has lost its gas."),
            action=N_(
                "Look for water, check the vessel and the relief valve, and top the system up."
            ),
        ),
        AlarmKind(
            "boiler_room:pressure_falling",
            title=N_("The boiler room's {name} is falling."),
            delay_min=360,
            clear_min=60,
            cause=N_("A slow leak, a weeping relief valve or a failing expansion vessel."),
            action=N_(
                "Look for damp places and at the relief valve's pipe before the boilers stop."
            ),
        ),
        AlarmKind(
            "boiler_room:make_up_rising",
            title=N_("The boiler room's {name} takes more and more water."),
            delay_min=0,
            clear_min=0,
            cause=N_("A leak that the automatic filling hides. Fresh water brings scale and rust."),
            action=N_("Shut the filling valve for a day, watch the pressure and find the leak."),
        ),
        AlarmKind(
            "hot_water:too_cool",
            title=N_("Hot water '{name}' is too cool for hygiene."),
            delay_min=720,
            clear_min=10,
            cause=N_("A thermostat set too low, a scaled coil or a failed charging pump."),
            action=N_(
                "Bring the tank to 60 °C, since Legionella grows below 50 °C, and flush the taps."
            ),
        ),
        AlarmKind(
            "hot_water:circulation_cool",
            title=N_("Hot water '{name}' has too cool a circulation for hygiene."),
            delay_min=720,
            clear_min=30,
            cause=N_("The circulation pump stands, or its pipes are unbalanced or bare."),
            action=N_("Check the pump and its non-return valve, and balance the risers."),
        ),
        AlarmKind(
            "meter:continuous_flow",
            title=N_("Meter '{name}' never stands still."),
            delay_min=1440,
            clear_min=0,
            cause=N_("A running toilet, a dripping relief valve or a burst pipe."),
            action=N_("Shut the branches one by one until the meter stops."),
        ),
    ),
)
