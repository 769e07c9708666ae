"""What each flat is taken to have used: its reading, or the estimate that the rules call for."""

from collections.abc import Mapping
from decimal import Decimal

from boilerhouse_models.accounting.billing.allocation_file import (
    Allocation,
    AllocationError,
    FlatFacts,
    Measure,
    Status,
)
from boilerhouse_models.accounting.billing.bill import Origin, Reading, Service
from boilerhouse_models.accounting.billing.degree_days import period_degree_days
from boilerhouse_models.accounting.billing.money import rounded, total
from boilerhouse_models.accounting.billing.occupancy import tenants_in_period
from boilerhouse_models.accounting.billing.rules import Rules
from boilerhouse_models.site.meter_kinds import HotWaterMethod

METHODS: Mapping[Measure, HotWaterMethod] = {
    "hot_water_kwh": "calorimetric",
    "tap_units": "proportional",
    "hot_water_m3": "volume",
}
_UNITS: Mapping[Measure, str] = {"hot_water_kwh": "kWh", "tap_units": "units", "hot_water_m3": "m3"}


def measure_of(allocation: Allocation, service: Service) -> Measure | None:
    """The best yardstick that the flats have for a service. Water itself goes by volume."""
    choices: list[Measure] = ["heating_units"] if service == "heating" else list(METHODS)
    if service == "water":
        choices.insert(0, "hot_water_m3")
    holders = [each for flat in allocation.flats for each in (flat, *flat.tenants)]
    return next((m for m in choices if any(h.reading(m) is not None for h in holders)), None)


def unit_of(allocation: Allocation, measure: Measure | None) -> str:
    return _UNITS.get(measure, allocation.heating.unit) if measure else "units"


def status_of(flat: FlatFacts, service: Service) -> Status:
    if service == "water" and flat.water_reading:
        return flat.water_reading
    return flat.heating_reading if service == "heating" else flat.hot_water_reading


def flat_readings(
    allocation: Allocation, rules: Rules, service: Service, areas_m2: Mapping[str, Decimal]
) -> dict[str, Reading]:
    """Empty where no flat has a meter."""
    if not (measure := measure_of(allocation, service)):
        return {}
    # Hot water's estimate is not that of a water meter beside its heat meter.
    has_estimate = service != "water" or measure == measure_of(allocation, "hot_water")
    found = {
        flat.id: _reading(allocation, rules, service, measure, index, has_estimate)
        for index, flat in enumerate(allocation.flats)
    }
    read = _units_from(found, "read") or _units_from(found, "given", "history")
    read_m2 = total(areas_m2[flat] for flat in read)
    per_m2 = total(read.values()) / read_m2 if read_m2 else Decimal(0)
    for flat in allocation.flats:
        # The Czech rules charge a flat that can have no meter in money, and not in units.
        in_money = rules.triples_refusals and status_of(flat, service) == "impossible"
        if found[flat.id].origin == "average" and not in_money:
            units = rounded(per_m2 * areas_m2[flat.id])
            update = {"units": units, "corrected": units, "estimated": units}
            least = flat.recorded.reading(measure) or Decimal(0)
            factor = flat.position_factor if service == "heating" else Decimal(1)
            if least * factor > units:
                update = {"units": least, "factor": factor, "corrected": least * factor}
            found[flat.id] = found[flat.id].model_copy(update=update)
    return found


def _units_from(found: Mapping[str, Reading], *origins: Origin) -> dict[str, Decimal]:
    return {flat: r.corrected or Decimal(0) for flat, r in found.items() if r.origin in origins}


def _reading(
    allocation: Allocation,
    rules: Rules,
    service: Service,
    measure: Measure,
    index: int,
    has_estimate: bool,
) -> Reading:
    flat, is_heating = allocation.flats[index], service == "heating"
    status, units = status_of(flat, service), _given(allocation, measure, index)
    estimated = flat.heating_estimated if is_heating else flat.hot_water_estimated
    origin: Origin = "read"
    if not has_estimate:
        estimated = Decimal(0)
    if status == "disconnected":
        origin, units = "disconnected", None
    elif status == "refused" and rules.triples_refusals:
        origin, units = "refused", None
    elif status == "impossible" and rules.triples_refusals:
        origin, units = "average", None
    elif status != "read":
        origin = "given"
        if units is None:
            units = _from_history(allocation, rules, measure, flat)
            origin = "average" if units is None else "history"
            units = units if units is None else max(units, flat.recorded.reading(measure) or units)
        estimated = units or Decimal(0)
    elif units is None:
        key = "heating_reading" if is_heating else "hot_water_reading"
        raise AllocationError(
            ("flats", index),
            f"other flats have '{measure}', and this one has none. Give it, or say why not with "
            f"'{key}': failed, refused, impossible or disconnected.",
        )
    factor = flat.position_factor if is_heating and units is not None else Decimal(1)
    return Reading(
        service=service,
        origin=origin,
        unit=unit_of(allocation, measure),
        units=units,
        factor=factor,
        corrected=None if units is None else units * factor,
        estimated=min(estimated, units or Decimal(0)),
    )


def _given(allocation: Allocation, measure: Measure, index: int) -> Decimal | None:
    """The flat's own reading, or else the sum of its tenants'."""
    flat = allocation.flats[index]
    own = flat.reading(measure)
    parts = [tenant.reading(measure) for tenant in tenants_in_period(allocation, flat)]
    known = [part for part in parts if part is not None]
    if own is None and known and len(known) == len(parts):
        return total(known)
    if known and (own is None or total(known) > own):
        has = "none" if own is None else f"only {own}"
        raise AllocationError(
            ("flats", index, "tenants"),
            f"its tenants' '{measure}' add up to {total(known)}, and the flat has {has}. "
            "Give each tenant what they used, not what the meter showed.",
        )
    return own


def _from_history(
    allocation: Allocation, rules: Rules, measure: Measure, flat: FlatFacts
) -> Decimal | None:
    """The mean of the last two periods, each brought to this period's weather if that is known."""
    now = period_degree_days(allocation)
    estimates = [
        units * now / past.degree_days
        if measure == "heating_units" and now and past.degree_days
        else units
        for past in flat.previous
        if (units := past.reading(measure)) is not None
    ][:2]
    if len(estimates) < rules.periods_for_an_estimate:
        return None
    return rounded(total(estimates) / len(estimates))
