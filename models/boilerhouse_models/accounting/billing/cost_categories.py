"""Heating, hot water and its water: what each costs, and by which yardsticks it is shared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from boilerhouse_models.accounting.billing.allocation_file import (
    Allocation,
    AllocationError,
    Cost,
    FlatFacts,
    Measure,
)
from boilerhouse_models.accounting.billing.bill import (
    CarbonCosts,
    CostItem,
    Finding,
    Reading,
    Service,
    ServiceCost,
    Split,
)
from boilerhouse_models.accounting.billing.carbon_costs import carbon_costs
from boilerhouse_models.accounting.billing.chargeable_area import chargeable_area_m2
from boilerhouse_models.accounting.billing.charges import AllocationKey, Sharing
from boilerhouse_models.accounting.billing.findings import finding
from boilerhouse_models.accounting.billing.flat_consumption import (
    METHODS,
    flat_readings,
    measure_of,
    status_of,
    unit_of,
)
from boilerhouse_models.accounting.billing.hot_water_split import split_shared
from boilerhouse_models.accounting.billing.money import money, rounded, to_cents, total
from boilerhouse_models.accounting.billing.occupancy import flat_occupancies, persons_of
from boilerhouse_models.accounting.billing.rules import GERMAN, Rules
from boilerhouse_models.accounting.metering.energy_content import uncertainty_percent

Metered = Mapping[str, Sequence[CostItem]]
"""Costs that come from tariffs, by their key in the allocation file."""

_CARBON_SHARE = "The landlord's share of the carbon costs"
_KWH_PER_UNIT = {"kWh": Decimal(1), "MWh": Decimal(1000), "GJ": 1 / Decimal("0.0036")}
_SET_APART = ("refused", "average", "lower_limit", "upper_limit")


@dataclass(frozen=True)
class Shared:
    """A service, shared out. `readings` are shown even where the rules do not go by them."""

    cost: ServiceCost
    measure: Measure | None
    readings: Mapping[str, Reading]
    sharing: Sharing
    # The 15 % of HeizkostenV § 12(1) reach it, as it did not go by metered consumption.
    cuttable: bool


def share_services(
    allocation: Allocation, rules: Rules, metered: Metered, warnings: list[Finding]
) -> tuple[Split | None, list[Shared], CarbonCosts | None]:
    items = {
        key: _items(allocation, key, metered) for key in ("shared", "heating", "hot_water", "water")
    }
    if not any(items.values()):
        raise AllocationError(
            ("heating", "cost"),
            "there is no cost to share. Give one in the file (for bill, with --facts), or "
            "name a fuel meter with a tariff under 'building'.",
        )
    carbon = carbon_costs(allocation, items)
    for key, amount in carbon.landlord_by_pool.items() if carbon else ():
        if amount:
            items[key].append(CostItem(name=_CARBON_SHARE, amount=-amount, is_carbon_share=True))
    volume_m3, split = _drawn_m3(allocation, rules), None
    if items["shared"]:
        split = split_shared(allocation, items["shared"], volume_m3, _flats_kwh(allocation, rules))
    parts: dict[Service, Decimal | None] = {
        "heating": split.heating if split else None,
        "hot_water": split.hot_water if split else None,
        "water": None,
    }
    services = [
        _share(allocation, rules, service, items[service], part, volume_m3, warnings)
        for service, part in parts.items()
        if items[service] or part is not None
    ]
    by_formula = split and split.method in ("volume", "area")
    if by_formula and not any(each.cuttable for each in services):
        # § 9(2) wants hot water's heat metered, and both costs rest on that figure.
        services = [replace(each, cuttable=each.cost.service != "water") for each in services]
    return split, services, carbon


def _flats_kwh(allocation: Allocation, rules: Rules) -> Decimal | None:
    """The heating that the flats' heat meters counted, if the building's own did not."""
    kwh_per_unit = _KWH_PER_UNIT.get(allocation.heating.unit)
    if not kwh_per_unit or allocation.heating.energy_kwh or not allocation.hot_water.energy_kwh:
        return None
    readings = flat_readings(allocation, rules, "heating", _areas_m2(allocation, "heating"))
    return rounded(kwh_per_unit * total(each.units or Decimal(0) for each in readings.values()))


def _items(allocation: Allocation, key: str, metered: Metered) -> list[CostItem]:
    given: Cost = getattr(allocation, key)
    first = (
        metered.get(key, ()) if given.cost is None else [CostItem(amount=rounded(given.cost, 2))]
    )
    items = [
        *first,
        *(CostItem(name=each.name, amount=rounded(each.amount, 2)) for each in given.items),
    ]
    if (cost := total(item.amount for item in items)) < 0:
        raise AllocationError((key, "items"), f"the cost comes to {cost}. It cannot be negative.")
    return items


def _drawn_m3(allocation: Allocation, rules: Rules) -> Decimal | None:
    if (
        allocation.hot_water.volume_m3 is not None
        or measure_of(allocation, "water") != "hot_water_m3"
    ):
        return allocation.hot_water.volume_m3
    readings = flat_readings(allocation, rules, "water", _areas_m2(allocation, "water"))
    return total(reading.units or Decimal(0) for reading in readings.values())


def _share(
    allocation: Allocation,
    rules: Rules,
    service: Service,
    items: list[CostItem],
    from_shared: Decimal | None,
    volume_m3: Decimal | None,
    warnings: list[Finding],
) -> Shared:
    cost = total(item.amount for item in items) + (from_shared or 0)
    areas_m2, measure = _areas_m2(allocation, service), measure_of(allocation, service)
    readings = flat_readings(allocation, rules, service, areas_m2)
    base_by = _base_key(allocation, service, areas_m2, measure)
    usable = _are_usable(allocation, rules, service, readings, base_by, warnings)
    by_persons = service != "heating" and allocation.rules != GERMAN and _persons(allocation)
    base_shares = {"heating": rules.heating_base, "hot_water": rules.hot_water_base}
    sharing = Sharing(
        service=service,
        rules=rules,
        cents=to_cents(cost),
        base_share=base_shares.get(service, rules.water_base),
        base_by=base_by,
        fallback=by_persons or base_by,
        areas_m2=areas_m2,
        readings=readings if usable else {},
        disconnected=frozenset(
            f.id for f in allocation.flats if status_of(f, service) == "disconnected"
        ),
    )
    sharing.share()
    charges, hot_water = sharing.consumption.values(), allocation.hot_water
    counted = [flat for flat, reading in readings.items() if reading.units is not None]
    uncertainty = None
    if service == "hot_water" and measure:
        uncertainty = hot_water.uncertainty_percent or rounded(
            uncertainty_percent(METHODS[measure]), 1
        )
    summary = ServiceCost(
        service=service,
        items=items,
        from_shared=from_shared,
        cost=cost,
        base_share=sharing.base_share,
        base=money(sharing.base_cents),
        consumption=cost - money(sharing.base_cents),
        set_apart=total(charge.flat_amount for charge in charges if charge.basis in _SET_APART),
        readings_set_aside=not usable,
        unit=unit_of(allocation, measure),
        units=total(reading.units or Decimal(0) for reading in readings.values()),
        corrected_units=total(reading.corrected or Decimal(0) for reading in readings.values()),
        counted_flats=len(counted),
        counted_m2=total(areas_m2[flat] for flat in counted),
        refused_m2=total(charge.own for charge in charges if charge.basis == "refused"),
        energy_kwh=None if service == "water" else getattr(allocation, service).energy_kwh,
        volume_m3=None if service == "heating" else volume_m3,
        uncertainty_percent=uncertainty,
    )
    by_readings = any(charge.basis == "readings" for charge in charges)
    return Shared(summary, measure, readings, sharing, cuttable=not by_readings)


def _are_usable(
    allocation: Allocation,
    rules: Rules,
    service: Service,
    readings: Mapping[str, Reading],
    size: AllocationKey,
    warnings: list[Finding],
) -> bool:
    """Under the German rules, too many estimates set all readings aside."""
    if not (rules.most_estimated_area and readings):
        return True
    estimated = total(
        size.by_flat[flat.id] * _estimated_share(flat, readings[flat.id])
        for flat in allocation.flats
    )
    share = estimated / total(size.by_flat.values())
    if share > rules.most_estimated_area:
        percent = rounded(100 * share, 1)
        warnings.append(finding("too_many_estimates", service=service, percent=percent))
    return share <= rules.most_estimated_area


def _estimated_share(flat: FlatFacts, reading: Reading) -> Decimal:
    """§ 9a(2) counts the rooms concerned. Unless given, they are as its estimate is to all."""
    if reading.origin in ("given", "history", "average"):
        return Decimal(1)
    if not (reading.estimated and reading.units):
        return Decimal(0)
    is_heating = reading.service == "heating"
    area_m2 = flat.heating_estimated_m2 if is_heating else flat.hot_water_estimated_m2
    if area_m2 is None:
        return reading.estimated / reading.units
    return min(area_m2 / flat.area_m2, Decimal(1))


def _areas_m2(allocation: Allocation, service: Service) -> dict[str, Decimal]:
    if service == "heating":
        areas = {f.id: chargeable_area_m2(f, allocation.heating) for f in allocation.flats}
    else:
        areas = {
            f.id: f.area_m2 if f.hot_water_area_m2 is None else f.hot_water_area_m2
            for f in allocation.flats
        }
    if not any(areas.values()):
        raise AllocationError(("flats",), f"no flat has any area that counts for {service}.")
    return areas


def _base_key(
    allocation: Allocation, service: Service, areas_m2: dict[str, Decimal], measure: Measure | None
) -> AllocationKey:
    flats = allocation.flats
    if service == "heating" and allocation.heating.base_by == "volume":
        for index in (index for index, flat in enumerate(flats) if not flat.volume_m3):
            raise AllocationError(("flats", index), "'base_by: volume' needs its 'volume_m3'.")
        return AllocationKey("volume", {flat.id: flat.volume_m3 or Decimal(0) for flat in flats})
    if measure == "tap_units" and allocation.rules == "proportional":
        for index, flat in enumerate(flats):
            if (
                not flat.taps
                and flat.tap_count is None
                and flat.hot_water_reading != "disconnected"
            ):
                raise AllocationError(("flats", index), "it pays by the tap. Give 'tap_count'.")
        taps = {flat.id: Decimal(len(flat.taps) or flat.tap_count or 0) for flat in flats}
        if any(taps.values()):
            return AllocationKey("taps", taps)
    return AllocationKey("area", areas_m2)


def _persons(allocation: Allocation) -> AllocationKey | None:
    """The mean number in each flat, if it is known for all."""
    means = {}
    for flat in allocation.flats:
        occupancies = flat_occupancies(allocation, flat)
        counts = [persons_of(flat, occupancy) for occupancy in occupancies]
        if None in counts:
            return None
        person_days = total(
            (n or Decimal(0)) * s.days for n, s in zip(counts, occupancies, strict=True)
        )
        means[flat.id] = rounded(person_days / sum(occupancy.days for occupancy in occupancies))
    return AllocationKey("persons", means)
