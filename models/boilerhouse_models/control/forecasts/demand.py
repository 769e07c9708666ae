"""A load learned by local hour and day type: hot water, or cooling."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from statistics import fmean

from boilerhouse_models.accounting.energy.hot_water_sizing import is_winter, usual_day_kw
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.schedule import is_day_off

# A new hour counts for this much, once the first few have been averaged.
_NEWEST_WEIGHT = 0.25
_LEAST_SEEN_S = 600.0


@dataclass(frozen=True)
class Demand:
    """Slots 0 to 23 are the hours of a working day, and 24 to 47 those of a day off."""

    mean_kw: Mapping[int, float] = field(default_factory=dict)
    hours_seen: Mapping[int, int] = field(default_factory=dict)
    slot: int = -1
    seen_s: float = 0.0
    seen_kw_s: float = 0.0


def slot_of(site: Site, time_s: float) -> int:
    """A weekend, or a day on which every zone has a holiday, is a day off."""
    local = datetime.fromtimestamp(time_s, site.timezone)
    calendars = [zone.holidays for zone in site.zones.values()] or [()]
    return local.hour + 24 * all(is_day_off(holidays, local) for holidays in calendars)


def observe_demand(demand: Demand, slot: int, load_kw: float, span_s: float) -> Demand:
    if slot != demand.slot:
        demand = replace(_with_finished_hour(demand), slot=slot, seen_s=0.0, seen_kw_s=0.0)
    return replace(
        demand, seen_s=demand.seen_s + span_s, seen_kw_s=demand.seen_kw_s + load_kw * span_s
    )


def expected_kw(demand: Demand, slots: Iterable[int], unknown_kw: float) -> list[float]:
    """An hour that was never seen borrows from the other day type, or else from the mean."""
    known = demand.mean_kw
    anyhow_kw = fmean(known.values()) if known else unknown_kw
    return [known.get(slot, known.get((slot + 24) % 48, anyhow_kw)) for slot in slots]


def with_usual_hours(demand: Demand, persons: float, local: datetime) -> Demand:
    """Hours that were never seen take what so many people usually draw."""
    days_kw = (usual_day_kw(persons, is_winter(local), weekend) for weekend in (False, True))
    usual_kw = dict(enumerate(load_kw for day_kw in days_kw for load_kw in day_kw.tolist()))
    return replace(demand, mean_kw=usual_kw | dict(demand.mean_kw))


def _with_finished_hour(demand: Demand) -> Demand:
    if demand.seen_s < _LEAST_SEEN_S:
        return demand
    slot, load_kw = demand.slot, max(demand.seen_kw_s / demand.seen_s, 0.0)
    count, old_kw = demand.hours_seen.get(slot, 0) + 1, demand.mean_kw.get(slot, 0.0)
    mean_kw = old_kw + max(1 / count, _NEWEST_WEIGHT) * (load_kw - old_kw)
    return Demand({**demand.mean_kw, slot: mean_kw}, {**demand.hours_seen, slot: count})
