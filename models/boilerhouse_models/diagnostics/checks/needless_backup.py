"""A backup heater or a boiler that does work which the heat pump could do for less."""

from collections.abc import Iterator
from datetime import datetime
from functools import partial

from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.control.forecasts.prices import prices_at
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.check import Check, CheckGroup, Memo, Moment
from boilerhouse_models.diagnostics.heat_pump_signals import (
    backup_is_on,
    is_on,
    is_power,
    is_running,
    operating_point,
    running_point,
)
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.heat_pump import HeatPump
from boilerhouse_models.site.sections.heat_source import HeatSource, OperatingPoint

# In the last 24 hours. A disinfection or a morning's warm-up stays under these.
_HEATER_H, _BOILER_H = 3.0, 6.0
_SPARE_LOAD, _NEAR_LIMIT_K = 0.7, 3.0
# With no meter to show its load, a heat pump is taken to suffice above this.
_MILD_C = 5.0
# The checks know the site file's prices and not the day's, so the saving must be plain.
_CHEAPER_SHARE, _GOOD_COP = 0.8, 3.5


def backup_checks(site: Site) -> Iterator[Check]:
    for name, pump in site.heat_pumps.items():
        if pump.backup_heater:
            needs = {"backup_heater": pump.backup_heater, "temperature": pump.temperature}
            judge = partial(_heater, site, pump)
            yield Check(f"heat_pump.{name}:needless_backup", judge, needs | {"source": pump.source})
    for name, boiler in site.heat_sources.items():
        if boiler.uses_electricity or not site.heat_pumps:
            continue
        water = boiler.temperature or site.boiler_room.header
        needs = {"running": running_point(site, boiler), "temperature": water}
        yield Check(f"boiler.{name}:needless", partial(_boiler, site, boiler, water or ""), needs)


def _heater(site: Site, pump: HeatPump, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    at = operating_point(pump, moment, moment.values[pump.temperature or ""])
    spare = is_running(site, pump, moment) is False or moment.values[pump.source] > _MILD_C
    if pump.heat and is_power(site, pump.heat) and pump.heat in moment.values:
        spare = moment.values[pump.heat] < _SPARE_LOAD * pump.capacity_kw(at)
    needless = backup_is_on(site, pump, moment) and not is_on(moment, pump.defrosting)
    hours = _hours(memo, moment, needless and spare and _can_run(site, pump, moment, at))
    return hours > _HEATER_H - raised and Symptom(
        f"In the last day it ran for {hours:.1f} hours in which the compressor had output to spare."
    )


def _boiler(
    site: Site, boiler: HeatSource, water: str, moment: Moment, memo: Memo, raised: bool
) -> Verdict:
    # The plan knows the day's prices and the peak charge, so what it asks for is not needless.
    planned = moment.commands.get(boiler.enable or "") and boiler.enable not in moment.overrides
    needless = bool(is_running(site, boiler, moment) and not planned) and any(
        _would_be_cheaper(site, pump, boiler, moment, moment.values[water])
        for pump in site.heat_pumps.values()
        if pump.source in moment.values and is_running(site, pump, moment) is False
    )
    hours = _hours(memo, moment, needless)
    return hours > _BOILER_H - 2 * raised and Symptom(
        f"In the last day it fired for {hours:.1f} hours in which a cheaper heat pump stood still."
    )


def _would_be_cheaper(
    site: Site, pump: HeatPump, boiler: HeatSource, moment: Moment, supply_c: float
) -> bool:
    at = operating_point(pump, moment, supply_c)
    if not _can_run(site, pump, moment, at):
        return False
    if not (pump.price and boiler.price):
        return pump.efficiency_at(at) > _GOOD_COP

    def per_kwh(source: HeatSource) -> float:
        price = prices_at(site.prices[source.price or ""], (), site.timezone, [moment.now_s])[0]
        return float(price) / source.efficiency_at(at)

    return per_kwh(pump) < _CHEAPER_SHARE * per_kwh(boiler)


def _can_run(site: Site, pump: HeatPump, moment: Moment, at: OperatingPoint) -> bool:
    local = datetime.fromtimestamp(moment.now_s, site.timezone)
    barred = (
        any(is_on(moment, point) for point in (pump.lockout, pump.blocked, pump.limited))
        or any(period.covers(local) for period in pump.blocked_periods)
        or moment.values.get(pump.power_limit or "", pump.max_kw)
        < pump.lowest_kw / pump.efficiency_at(at)
    )
    within = at.supply_c < pump.max_supply_c - _NEAR_LIMIT_K
    return within and not barred and pump.capacity_kw(at) > 0


def _hours(memo: Memo, moment: Moment, holds: bool) -> float:
    """For how long it has held in the last 24 hours."""
    hour = int(moment.now_s // 3600)
    kept = {key: h for key, h in memo.get("hours", {}).items() if hour - 24 < int(key) <= hour}
    if holds:
        kept[str(hour)] = kept.get(str(hour), 0.0) + moment.step_h
    memo["hours"] = kept
    return float(sum(kept.values()))


CHECK_GROUP = CheckGroup(
    checks=backup_checks,
    position=2,
    kinds=(
        AlarmKind(
            "heat_pump:needless_backup",
            title=N_("The backup heater of heat pump '{name}' runs needlessly."),
            delay_min=30,
            clear_min=120,
            cause=N_("It is released too early, left in emergency mode, or its contactor sticks."),
            action=N_("Check the heat pump's mode, and lower the heater's release temperature."),
        ),
        AlarmKind(
            "boiler:needless",
            title=N_("Boiler '{name}' fires where a heat pump would be cheaper."),
            delay_min=30,
            clear_min=120,
            cause=N_(
                "The switchover temperature is too high, the boiler is on manual, or the heat "
                "pump is switched off."
            ),
            action=N_("Check the mode of both, and lower the switchover temperature."),
        ),
    ),
)
