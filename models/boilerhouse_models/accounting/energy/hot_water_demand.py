"""Hot-water demand as a meter shows it, beside what is usual and what the formulas ask for."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import datetime

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from boilerhouse_models.accounting.billing.occupancy import occupancies
from boilerhouse_models.accounting.energy.hot_water_sizing import (
    Sizing,
    is_winter,
    sizing,
    usual_day_kw,
)
from boilerhouse_models.accounting.metering.consumption import meter_intervals
from boilerhouse_models.accounting.metering.energy_content import hot_water_kwh_per_m3
from boilerhouse_models.accounting.metering.history import History
from boilerhouse_models.accounting.metering.intervals import sum_over_periods
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import HOUR_S, Calendar, format_time, period_edges
from boilerhouse_models.site.meter_kinds import find_meter, meter_unit
from boilerhouse_models.site.schema import Site

# The meter must be read about hourly for its hours to say anything.
_LONGEST_STEP_S = 1.5 * HOUR_S
# A heater this much above the busiest day's mean, with a tank for the rest, is a common choice.
_HEATER_MARGIN = 1.5


class Design(BaseModel):
    """What the sizing formulas take. Persons and flats default to the site's."""

    model_config = ConfigDict(allow_inf_nan=False)

    persons: float | None = Field(None, gt=0, le=1e6)
    flats: int | None = Field(None, gt=0, le=10**6)
    town_population: int | None = Field(None, gt=0)
    readiness: float = Field(1.0, gt=0, le=10)
    design_factor: float = Field(1.0, gt=0, le=10)
    draw_l_s: float = Field(0.25, gt=0, le=1000)
    warming_k: float = Field(30.0, gt=0, le=100)


@dataclass(frozen=True)
class Profile:
    hourly_kw: list[float]
    kwh_per_day: float
    kwh_per_person: float | None
    peak_hour: int
    peak_to_mean: float | None


@dataclass(frozen=True)
class Measured:
    """With `heater_kw`, a tank of `tank_l` would have met every hour."""

    meter: str
    hours: int
    weekday: Profile | None
    weekend: Profile | None
    peak_kw: float
    peak_time: str
    busiest_day_kwh: float
    heater_kw: float
    tank_l: float


@dataclass(frozen=True)
class DemandReport:
    sizing: Sizing | None
    usual_weekday: Profile | None
    usual_weekend: Profile | None
    measured: Measured | None
    notes: list[str] = field(default_factory=list)


def with_site(design: Design, site: Site, time_s: float) -> Design:
    today = datetime.fromtimestamp(time_s, site.timezone).date()
    present = [occupancies(flat.tenants, today, today)[0] for flat in site.flats.values()]
    counts = [
        occupancy.tenant.persons if occupancy.tenant else None
        for occupancy in present
        if not occupancy.vacant
    ]
    persons = None if None in counts else float(sum(filter(None, counts)))
    persons = persons or sum(tank.persons or 0 for tank in site.hot_water.values())
    known = {
        "persons": design.persons or persons or None,
        "flats": design.flats or len(present) or None,
    }
    return design.model_copy(update=known)


def demand_report(design: Design, measured: Measured | None, winter: bool = True) -> DemandReport:
    if not (persons := design.persons):
        if not measured:
            raise BoilerhouseError("Give the number of persons, or a meter to measure by.")
        return DemandReport(None, None, None, measured)
    weekday, weekend = (
        _profile(usual_day_kw(persons, winter, off), persons) for off in (False, True)
    )
    return DemandReport(sizing(**design.model_dump()), weekday, weekend, measured)


def measured_demand(
    site: Site, design: Design, meter_id: str, history: History, start_s: float, end_s: float
) -> DemandReport:
    meter, zone = find_meter(site, meter_id), site.timezone
    if (unit := meter_unit(site, meter)) not in ("kWh", "m3"):
        raise BoilerhouseError(f"Meter '{meter_id}' gives shares only. Name one in kWh or m3.")
    intervals = meter_intervals(site, meter, history, start_s, end_s)
    intervals.amounts[np.diff(intervals.times_s) > _LONGEST_STEP_S] = np.nan
    kwh_per_m3 = hot_water_kwh_per_m3(meter)
    hours_kw = {
        hour.start_s: hour.value * (kwh_per_m3 if unit == "m3" else 1.0)
        for hour in sum_over_periods(intervals, period_edges(start_s, end_s, Calendar.HOUR, zone))
        if hour.value is not None and hour.coverage * (hour.end_s - hour.start_s) > 0.99 * HOUR_S
    }
    if len(hours_kw) < 24:
        lack = (
            f"Meter '{meter_id}' has {counted(len(hours_kw), 'hour')} of hourly readings "
            "in that time, and a "
            "profile needs a day of them."
        )
        if not design.persons:
            raise BoilerhouseError(lack)
        return replace(demand_report(design, None), notes=[lack])
    slots: dict[tuple[bool, int], list[float]] = defaultdict(list)
    for time_s, load_kw in hours_kw.items():
        local = datetime.fromtimestamp(time_s, zone)
        slots[local.weekday() >= 5, local.hour].append(load_kw)
    weekday, weekend = (
        _profile(np.array([np.mean(slots[off, hour]) for hour in range(24)]), design.persons)
        if all(slots[off, hour] for hour in range(24))
        else None
        for off in (False, True)
    )
    loads_kw, peak_s = np.array([*hours_kw.values()]), max(hours_kw, key=hours_kw.__getitem__)
    busiest_kwh = float(np.convolve(loads_kw, np.ones(24), "valid").max())
    heater_kw = _HEATER_MARGIN * busiest_kwh / 24
    behind_kwh = np.concatenate(([0.0], (loads_kw - heater_kw).cumsum()))
    store_kwh = float((behind_kwh - np.minimum.accumulate(behind_kwh)).max())
    measured = Measured(
        meter=meter_id,
        hours=len(hours_kw),
        weekday=weekday,
        weekend=weekend,
        peak_kw=round(hours_kw[peak_s], 2),
        peak_time=format_time(peak_s, zone),
        busiest_day_kwh=round(busiest_kwh, 1),
        heater_kw=round(heater_kw, 1),
        tank_l=round(1000 * store_kwh / kwh_per_m3),
    )
    return demand_report(design, measured, is_winter(datetime.fromtimestamp(max(hours_kw), zone)))


def _profile(hourly_kw: Floats, persons: float | None) -> Profile:
    day_kwh = float(hourly_kw.sum())
    return Profile(
        hourly_kw=hourly_kw.round(3).tolist(),
        kwh_per_day=round(day_kwh, 1),
        kwh_per_person=round(day_kwh / persons, 2) if persons else None,
        peak_hour=int(hourly_kw.argmax()),
        peak_to_mean=round(float(hourly_kw.max() / hourly_kw.mean()), 2) if day_kwh else None,
    )
