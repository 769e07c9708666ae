"""Filling in a period's facts from the meters, wherever they were not given."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from math import floor
from typing import Any

from boilerhouse_models.accounting.billing.allocation_file import (
    Allocation,
    AllocationError,
    FlatFacts,
    Measure,
    Previous,
    Tenant,
)
from boilerhouse_models.accounting.billing.bill import Finding
from boilerhouse_models.accounting.billing.flat_consumption import METHODS
from boilerhouse_models.accounting.billing.flat_meters import devices_of
from boilerhouse_models.accounting.billing.meter_checks import (
    flat_remarks,
    gaps_of,
    interim_remarks,
    stopped_meters,
)
from boilerhouse_models.accounting.billing.meter_use import LEAST_KNOWN, Use, use_of, with_failed
from boilerhouse_models.accounting.billing.money import rounded
from boilerhouse_models.accounting.billing.occupancy import Occupancy, flat_occupancies
from boilerhouse_models.accounting.billing.rules import CZECH
from boilerhouse_models.accounting.metering.daily_records import Records, Year
from boilerhouse_models.accounting.metering.days import Span
from boilerhouse_models.basics.errors import BoilerhouseError, excerpt, suggest
from boilerhouse_models.site.meter_kinds import meter_unit
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.flats import Flat

_HOT_WATER_MEASURES: Mapping[str, Measure] = {"kWh": "hot_water_kwh", "m3": "hot_water_m3"}


def meters_by_measure(site: Site, flat: Flat) -> dict[Measure, list[str]]:
    groups: dict[Measure, list[str]] = defaultdict(list)
    for name in flat.heating:
        groups["heating_units"].append(name)
    for name in flat.hot_water:
        unit = meter_unit(site, site.meters[name])
        groups[_HOT_WATER_MEASURES.get(unit, "tap_units")].append(name)
    return groups


def with_flat_readings(
    site: Site,
    allocation: Allocation,
    records: Records,
    span: Span,
    warnings: list[Finding],
    remarks: list[Finding],
) -> Allocation:
    meters = {name: meters_by_measure(site, flat) for name, flat in site.flats.items()}
    now = records.year(span, _names(meters.values()))
    now = with_failed(now, _marked_failed(allocation, meters))
    uses = {flat: _uses(now, groups) for flat, groups in meters.items()}
    left = [
        m for flat in allocation.flats for m in meters.get(flat.id, ()) if not _is_given(flat, m)
    ]
    if left and not any(days.known.any() for days in now.days.values()):
        raise BoilerhouseError(f"No flat's meter has readings for {span.first} to {span.last}.")
    failed = {flat for flat, found in uses.items() if any(map(_has_failed, found.values()))}
    failed |= {
        f.id for f in allocation.flats if "failed" in (f.heating_reading, f.hot_water_reading)
    }
    last = records.year(span.a_year_earlier(), _names(meters.values()), optional=True, weather=True)
    # A failed meter is estimated from two earlier years.
    wanted = _names(groups for flat, groups in meters.items() if flat in failed)
    earlier = (
        records.year(last.span.a_year_earlier(), wanted, optional=True, weather=True)
        if wanted
        else None
    )
    flats = []
    for flat in allocation.flats:
        if groups := meters.get(flat.id):
            years = [last, earlier] if earlier and flat.id in failed else [last]
            past = [(year, _uses(year, groups)) for year in years]
            own = (
                _uses(now, groups, years, allocation.rules == CZECH)
                if flat.id in failed
                else uses[flat.id]
            )
            occupancies = flat_occupancies(allocation, flat)
            unsaid = {m: names for m, names in groups.items() if not _is_given(flat, m)}
            read = {m: use for m in unsaid if (use := own[m])}
            warnings += gaps_of(now, _names([unsaid]))
            warnings += stopped_meters(flat.id, occupancies, read, now, last)
            remarks += flat_remarks(site, flat.id, now, unsaid, read)
            remarks += interim_remarks(site, flat.id, now, occupancies, read)
            devices = (*flat.devices, *devices_of(site, now, read))
            totals = _with_totals(flat, own, groups, past, now)
            flat = _with_tenants(totals, flat, occupancies, span, own, past[0])
            flat = flat.model_copy(update={"devices": devices})
        flats.append(flat)
    return allocation.model_copy(update={"flats": tuple(flats)})


_Uses = Mapping[Measure, Use | None]


def _names(flats: Iterable[Mapping[Measure, list[str]]]) -> list[str]:
    return [name for groups in flats for names in groups.values() for name in names]


def _uses(
    year: Year,
    groups: Mapping[Measure, list[str]],
    earlier: Sequence[Year] = (),
    history_first: bool = False,
) -> _Uses:
    return {m: use_of(year, names, m, earlier, history_first) for m, names in groups.items()}


def _has_failed(use: Use | None) -> bool:
    return not use or any(meter.method != "season" for meter in use.meters.values())


def _marked_failed(
    allocation: Allocation, meters: Mapping[str, Mapping[Measure, list[str]]]
) -> list[str]:
    for index, flat in enumerate(allocation.flats):
        own = _names([meters.get(flat.id, {})])
        for name in (name for name in flat.failed_meters if name not in own):
            cause = f"it has no meter {excerpt(name)}. {suggest(name, own)}"
            raise AllocationError(("flats", index, "failed_meters"), cause)
    return [name for flat in allocation.flats for name in flat.failed_meters]


def _is_given(flat: FlatFacts, measure: Measure) -> bool:
    status = flat.heating_reading if measure == "heating_units" else flat.hot_water_reading
    return status != "read" or flat.reading(measure) is not None


def _with_totals(
    flat: FlatFacts,
    uses: _Uses,
    groups: Mapping[Measure, list[str]],
    past: Sequence[tuple[Year, _Uses]],
    now: Year,
) -> FlatFacts:
    update: dict[str, Any] = {}
    failed = set[Measure]()
    # The best hot-water measure comes last, and so gives the estimated part.
    measures: list[Measure] = ["heating_units", *list(METHODS)[::-1]]
    for measure in filter(uses.__contains__, measures):
        service = "heating" if measure == "heating_units" else "hot_water"
        if _is_given(flat, measure):
            continue
        if use := uses[measure]:
            update[measure] = rounded(float(use.daily.sum()))
            update[f"{service}_estimated"] = rounded(use.estimated)
            if getattr(flat, f"{service}_estimated_m2") is None:
                # Each meter stands for an equal part of the flat.
                lost = sum(meter.failed for meter in use.meters.values())
                update[f"{service}_estimated_m2"] = flat.area_m2 * lost / len(use.meters)
        else:
            failed.add(measure)
    if failed:
        counted = {m: sum(now.days[name].amounts.sum() for name in groups[m]) for m in failed}
        recorded = {str(measure): rounded(float(units)) for measure, units in counted.items()}
        update["recorded"] = flat.recorded.model_copy(update=recorded)
    for measure in failed:
        # Beside a heat meter, a water meter is for the cost of the water alone.
        for_water = measure == "hot_water_m3" and "hot_water_kwh" in uses
        service = "heating" if measure == "heating_units" else "water" if for_water else "hot_water"
        update[f"{service}_reading"] = "failed"
    if "hot_water_kwh" in failed and "hot_water_m3" in uses and not flat.water_reading:
        update.setdefault("water_reading", "read")
    if "tap_units" in groups and not flat.taps and flat.tap_count is None:
        update["tap_count"] = len(groups["tap_units"])
    if not flat.previous:
        update["previous"] = tuple(_previous(*each, slice(None)) for each in past)
    return flat.model_copy(update=update)


def _with_tenants(
    flat: FlatFacts,
    as_given: FlatFacts,
    occupancies: Sequence[Occupancy[Tenant]],
    span: Span,
    uses: _Uses,
    last: tuple[Year, _Uses],
) -> FlatFacts:
    """Adds interim readings, and each tenant's own use a year earlier."""
    if len(occupancies) == 1:
        return flat
    updates: list[dict[str, Any]] = [{} for _ in occupancies]
    for measure, use in uses.items():
        given = any(
            occupancy.tenant and occupancy.tenant.reading(measure) is not None
            for occupancy in occupancies
        )
        if use is None or given or _is_given(as_given, measure):
            continue
        for occupancy, update in zip(occupancies, updates, strict=True):
            days = span.slice_of(occupancy.first, occupancy.last)
            if all(use.is_read[edge] for edge in (days.start, days.stop) if 0 < edge < len(span)):
                # Rounded down, so that they never add up to more than the flat's.
                update[measure] = Decimal(floor(round(1000 * use.daily[days].sum(), 4))).scaleb(-3)
        if all(
            occupancy.tenant and measure in update
            for occupancy, update in zip(occupancies, updates, strict=True)
        ):
            del updates[-1][measure]
    changed = {}
    for occupancy, update in zip(occupancies, updates, strict=True):
        if tenant := occupancy.tenant:
            earlier = Span(occupancy.first, occupancy.last, span.zone).a_year_earlier()
            if (
                not tenant.previous
                and (tenant.start or earlier.first) <= earlier.first <= earlier.last
            ):
                days = last[0].span.slice_of(earlier.first, earlier.last)
                update["previous"] = (_previous(*last, days),)
            changed[tenant.start] = tenant.model_copy(update=update)
    return flat.model_copy(update={"tenants": tuple(changed.get(t.start, t) for t in flat.tenants)})


def _previous(year: Year, uses: _Uses, days: slice) -> Previous:
    known = {
        measure: rounded(float(use.daily[days].sum()))
        for measure, use in uses.items()
        if use and use.estimated <= (1 - LEAST_KNOWN) * use.daily.sum()
    }
    cold = year.degree_days[days].sum()
    return Previous.model_validate(
        known | {"degree_days": rounded(float(cold), 1) if cold >= 1 else None}
    )
