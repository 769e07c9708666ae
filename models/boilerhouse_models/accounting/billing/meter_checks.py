"""What stored readings give the manager to question, and the tenants to be told."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from boilerhouse_models.accounting.billing.allocation_file import Measure, Tenant
from boilerhouse_models.accounting.billing.bill import Finding
from boilerhouse_models.accounting.billing.findings import finding, remark
from boilerhouse_models.accounting.billing.meter_use import (
    MeterUse,
    Use,
    nearest_reading,
    still_from,
    use_of,
)
from boilerhouse_models.accounting.billing.money import rounded
from boilerhouse_models.accounting.billing.occupancy import Occupancy
from boilerhouse_models.accounting.billing.reading_checks import (
    LEAST_OF_THE_WHOLE,
    MOST_OF_THE_WHOLE,
)
from boilerhouse_models.accounting.metering.daily_records import (
    Records,
    Year,
    building_meters,
    seasonal_meters,
)
from boilerhouse_models.accounting.metering.days import Span
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.site.meter_kinds import meter_unit
from boilerhouse_models.site.schema import Site

_WORTH_NAMING = 0.98
# A meter has stopped once it has missed this much of the period's usual use.
_STOPPED = 0.2


def gaps_of(year: Year, names: Sequence[str]) -> Iterator[Finding]:
    for name in names:
        if (known := year.days[name].known).mean() < _WORTH_NAMING:
            first, last = (year.span.days[index] for index in np.flatnonzero(known < 1)[[0, -1]])
            yield finding("unknown_time", meter=name, first=first, last=last)


def stopped_meters(
    flat: str,
    occupancies: Sequence[Occupancy[Tenant]],
    uses: Mapping[Measure, Use],
    now: Year,
    last: Year,
) -> Iterator[Finding]:
    """Those that used to count. A flat with nothing at all has a finding of its own."""
    for measure, use in uses.items():
        for name in use.meters:
            days = now.days[name]
            if days.amounts[-1] > 0 or not use.daily.any():
                continue
            weights, since = now.span.weights(measure == "heating_units"), still_from(days)
            missed = weights * days.known
            for stay in (stay for stay in occupancies if stay.vacant):
                missed[now.span.slice_of(stay.first, stay.last)] = 0
            has_counted = since or last.days[name].amounts.any()
            if has_counted and missed[since:].sum() > _STOPPED * weights.sum():
                yield finding("meter_stopped", flat=flat, meter=name, day=now.span.days[since])


def flat_remarks(
    site: Site,
    flat: str,
    year: Year,
    groups: Mapping[Measure, Sequence[str]],
    uses: Mapping[Measure, Use],
) -> Iterator[Finding]:
    for measure, names in groups.items():
        for name in names:
            own = uses[measure].meters[name] if measure in uses else None
            yield from _remarks(site, year, name, own, {"flat": flat})


def interim_remarks(
    site: Site,
    flat: str,
    year: Year,
    occupancies: Sequence[Occupancy[Tenant]],
    uses: Mapping[Measure, Use],
) -> Iterator[Finding]:
    """The readings that stand in for one on the day of a change of tenant."""
    for measure, use in uses.items():
        if any(stay.tenant and stay.tenant.reading(measure) is not None for stay in occupancies):
            continue
        for stay in occupancies[1:]:
            edge = year.span.slice_of(stay.first, stay.last).start
            for name, own in use.meters.items() if use.is_read[edge] else ():
                if own.method == "season" and year.days[name].distance_s[edge] > DAY_S:
                    day = nearest_reading(year.days[name], year.span, edge)
                    meter = site.meters[name].label or name
                    yield remark("read_off_day", edge=stay.first, day=day, flat=flat, meter=meter)


def building_remarks(site: Site, year: Year) -> Iterator[Finding]:
    seasonal = seasonal_meters(site)
    for name in building_meters(site):
        if use := use_of(year, [name], "heating_units" if name in seasonal else "hot_water_m3"):
            found = _remarks(site, year, name, use.meters[name], {})
            yield from (each for each in found if each.id == "read_off_day")


def _remarks(
    site: Site, year: Year, name: str, use: MeterUse | None, whose: dict[str, str]
) -> Iterator[Finding]:
    if use and not (use.estimated or use.read_on or use.failed):
        return
    about = whose | {"meter": site.meters[name].label or name}
    unknown = np.flatnonzero(year.days[name].known < 1)
    for edge, day in use.read_on.items() if use else ():
        yield remark("read_off_day", edge=edge, day=day, **about)
    if len(unknown):
        first, last = (year.span.days[index] for index in unknown[[0, -1]])
        yield remark("meter_silent", first=first, last=last, **about)
    if use and (use.estimated >= 0.001 or use.failed):
        yield remark(f"estimate_{use.method}", amount=rounded(use.estimated), **about)


def off_day_findings(remarks: Sequence[Finding]) -> Iterator[Finding]:
    """One for each day of reading, however many meters were read on it."""
    days = Counter((r.params["edge"], r.params["day"]) for r in remarks if r.id == "read_off_day")
    for (edge, day), count in sorted(days.items()):
        yield finding("read_off_day", edge=edge, day=day, count=count)


def sub_meter_findings(site: Site, records: Records, span: Span) -> Iterator[Finding]:
    """Meters with a `parent`. The flats against the building's meters are checked elsewhere."""
    below: dict[str, list[str]] = defaultdict(list)
    for name, meter in site.meters.items():
        if meter.parent and meter.parent not in (site.building.heating, site.building.hot_water):
            below[meter.parent].append(name)
    year = records.year(span, [*below, *(n for names in below.values() for n in names)], True)
    for parent, names in below.items():
        each, unit = [year.days[n] for n in (parent, *names)], meter_unit(site, site.meters[parent])
        known = np.all([days.known == 1 for days in each], axis=0)
        whole, *counted = (rounded(float(days.amounts[known].sum()), 1) for days in each)
        parts, least = sum(counted), LEAST_OF_THE_WHOLE.get(unit, 0)
        if not least * whole <= parts <= MOST_OF_THE_WHOLE * whole:
            yield finding("sub_meters", meter=parent, parts=parts, whole=whole, unit=unit)
