"""Checks across meters, flats and tariffs, once every point that they name is known to exist."""

from collections.abc import Iterator

from boilerhouse_models.basics.errors import suggest
from boilerhouse_models.basics.units import UNITS, Quantity
from boilerhouse_models.site.fields import Finding, KeyPath
from boilerhouse_models.site.meter_kinds import (
    KINDS_BY_UNIT,
    hot_water_method,
    meter_kind,
    meter_unit,
    price_error,
)
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.meters import BUILT_IN_FLUIDS, Meter
from boilerhouse_models.site.uses import OF_HISTORY, diagnostics_uses, point_uses


def meter_errors(site: Site) -> Iterator[Finding]:
    own = [
        (("meters", name, key), message)
        for name, meter in site.meters.items()
        for key, message in _own_faults(site, meter)
    ]
    yield from own
    of_intervals = {meter.per_interval for meter in site.meters.values()}
    for path, point, _ in diagnostics_uses(site):
        if point in of_intervals and path[-1] in ("heat", "fuel", "make_up"):
            yield path, f"it needs a point that counts up, but '{point}' is 'per_interval'."
    for name in site.fluids.keys() & BUILT_IN_FLUIDS:
        yield ("fluids", name), "this fluid is built in. Give yours another name."
    if not own:
        yield from _tree_faults(site)
        yield from _tariff_faults(site)
        misused = list(_use_faults(site))
        yield from misused or _flat_faults(site)


def _own_faults(site: Site, meter: Meter) -> Iterator[tuple[str, str]]:
    if meter.fluid not in (fluids := [*BUILT_IN_FLUIDS, *site.fluids]):
        yield "fluid", f"there is no fluid '{meter.fluid}'. {suggest(meter.fluid, fluids)}"
    by_pump = meter.flow and site.points[meter.flow].quantity is not Quantity.FLOW
    if bool(by_pump) != bool(meter.full_flow_m3h):
        yield "flow", "it is either a flow, or a pump's state or speed with 'full_flow_m3h'."
    register = site.points[meter.counted_point] if meter.counted_point else None
    if register and meter.per_interval and (register.bus or register.poll):
        yield "per_interval", "a polled value would count at every poll. Use the 'register'."
    if register and register.quantity is not Quantity.COUNT:
        for key in ("per_pulse", "counts_down"):
            if getattr(meter, key):
                yield key, f"it needs a register whose unit is count, not {register.unit}."
    if register and meter.set_date_register:
        stored_in = site.points[meter.set_date_register]
        if stored_in.quantity is not register.quantity:
            yield "set_date_register", f"its unit must be like the register's, {register.unit}."
    if meter.unit and UNITS[meter.unit].quantity not in (Quantity.ENERGY, Quantity.VOLUME):
        yield "unit", "a pulse is an energy or a volume, such as Wh or l."
        return
    unit, kind = meter_unit(site, meter), meter_kind(site, meter)
    if kind not in KINDS_BY_UNIT[unit]:
        hint = " For a pulse counter, add 'per_pulse' and 'unit'." if unit == "units" else ""
        yield "kind", f"a meter in {unit} is one of {', '.join(KINDS_BY_UNIT[unit])}.{hint}"
    elif meter.calorific and not (unit == "m3" and kind in ("gas", "oil")):
        yield "calorific", "it turns a volume of fuel into kWh. Add 'kind: gas' or 'kind: oil'."


def _tree_faults(site: Site) -> Iterator[Finding]:
    for name, meter in site.meters.items():
        path, unit = ("meters", name, "parent"), meter_unit(site, meter)
        if not meter.parent:
            continue
        if meter.parent not in site.meters:
            yield path, _no_meter(site, meter.parent)
            continue
        if (parents_unit := meter_unit(site, site.meters[meter.parent])) != unit:
            yield path, f"'{meter.parent}' counts {parents_unit}, and this one {unit}."
        line = [name]
        while (above := site.meters[line[-1]].parent) in site.meters and above not in line:
            line.append(str(above))
        if above == name:
            yield path, f"the meters form a ring: {', '.join([*line, name])}."


def _tariff_faults(site: Site) -> Iterator[Finding]:
    for name, meter in site.meters.items():
        for index, rate in enumerate(site.tariffs.get(meter.tariff or "", ())):
            if error := price_error(site, name, rate.per_m3 is None):
                yield ("tariffs", str(meter.tariff), index), error


def _use_faults(site: Site) -> Iterator[Finding]:
    owners: dict[str, KeyPath] = {}
    for path, name, units in _meter_uses(site):
        if name not in site.meters:
            yield path, _no_meter(site, name)
            continue
        meter = site.meters[name]
        unit = "kWh" if meter.calorific else meter_unit(site, meter)
        if unit not in units:
            hint = " Give it 'calorific'." if path[1] == "fuel" and unit == "m3" else ""
            yield path, f"meter '{name}' counts {unit}, not {' or '.join(units)}.{hint}"
        # Bought heat may be both the fuel and all of the heating.
        elif (
            path[0] != "solar"
            and path[:2] != ("building", "heating")
            and owners.setdefault(name, path) != path
        ):
            yield path, f"meter '{name}' already counts for {'.'.join(map(str, owners[name]))}."


def _meter_uses(site: Site) -> Iterator[tuple[KeyPath, str, tuple[str, ...]]]:
    """Place, meter, and the units that fit there."""
    for index, name in enumerate(site.building.fuel):
        yield ("building", "fuel", index), name, ("kWh",)
    for key, unit in (("heating", "kWh"), ("hot_water_heat", "kWh"), ("hot_water", "m3")):
        if name := getattr(site.building, key):
            yield ("building", key), name, (unit,)
    for loop_id, loop in site.solar.items():
        for key in ("meter", "backup_meter"):
            if name := getattr(loop, key):
                yield ("solar", loop_id, key), name, ("kWh",)
    for flat_id, flat in site.flats.items():
        for index, name in enumerate(flat.heating):
            yield ("flats", flat_id, "heating", index), name, ("kWh", "units")
        for index, name in enumerate(flat.hot_water):
            yield ("flats", flat_id, "hot_water", index), name, tuple(KINDS_BY_UNIT)


def _flat_faults(site: Site) -> Iterator[Finding]:
    """Costs are shared by one yardstick, and tenants' meters serve billing alone."""
    first: dict[str, tuple[str, set[str]]] = {}
    private: dict[str, str] = {}
    for flat_id, flat in site.flats.items():
        for key, names in (("heating", flat.heating), ("hot_water", flat.hot_water)):
            meters = [site.meters[name] for name in names]
            private |= {point: flat_id for meter in meters for point in meter.points}
            units = {meter_unit(site, meter) for meter in meters}
            methods = {hot_water_method(site, meter) for meter in meters}
            other, others_units = first.setdefault(key, (flat_id, units)) if units else ("", units)
            if len(units) > 1 and (key == "heating" or methods != {"calorimetric", "volume"}):
                yield ("flats", flat_id, key), f"it mixes {' and '.join(sorted(units))}."
            elif units != others_units:
                yield (
                    ("flats", flat_id, key),
                    f"it is in {' and '.join(sorted(units))}, but flat '{other}' is in "
                    f"{' and '.join(sorted(others_units))}. All flats need the same kind of meter.",
                )
    for path, point, _ in () if site.billing.meters_in_control else point_uses(site):
        if point in private and path[0] not in OF_HISTORY:
            yield (
                path,
                f"point '{point}' is of a meter of flat '{private[point]}', which serves billing "
                "only. If the tenants have agreed, set 'billing.meters_in_control: true'.",
            )


def _no_meter(site: Site, name: str) -> str:
    return f"there is no meter '{name}'. {suggest(name, site.meters)}"
