"""Consumption and cost, from the rollups alone."""

from collections.abc import Iterator

from boilerhouse.infrastructure.measurements import CONSUMPTION_DAY, COST_DAY
from boilerhouse.operations.dashboards.labels import NUMBER, UNITS, meter_labels, money_unit
from boilerhouse.operations.dashboards.layout import Sections
from boilerhouse.operations.dashboards.panels import Tile, daily_bars, figures, lines, ranking
from boilerhouse.operations.dashboards.queries import Queries
from boilerhouse_models.accounting.energy.heat_pumps import meter_on
from boilerhouse_models.site.meter_kinds import meter_unit
from boilerhouse_models.site.schema import Site

_WHOLE_DAYS = "Of the local days that start within the range."
_COST = "At each day's price, with the standing charge. Bills are worked out apart from this."


def sections(ask: Queries) -> Sections:
    site, groups = ask.site, _groups(ask.site)
    grouped = {name for names in groups.values() for name in names}
    units = {n: UNITS[meter_unit(site, m)] for n, m in site.meters.items() if n not in grouped}
    totals = ask.totals(CONSUMPTION_DAY, units)
    yield "", [figures("Used", units, totals, meter_labels(site, units), _WHOLE_DAYS)]
    yield "Cost", _cost(ask)
    yield "Heat pumps", _cops(ask)
    yield "Meters", (tile for name, unit in units.items() for tile in _meter(ask, name, unit))
    for (title, unit), names in groups.items():
        labels = meter_labels(site, names)
        days, totals = ask.days(CONSUMPTION_DAY, names), ask.totals(CONSUMPTION_DAY, names)
        tiles = [daily_bars("Each day", unit, days, labels), ranking("Used", unit, totals, labels)]
        yield title, tiles


def _cost(ask: Queries) -> Iterator[Tile | None]:
    priced = [name for name, meter in ask.site.meters.items() if meter.tariff]
    unit, labels = money_unit(ask.site), meter_labels(ask.site, priced)
    totals = ask.totals(COST_DAY, priced)
    yield figures("Cost", dict.fromkeys(priced, unit), totals, labels, _WHOLE_DAYS, decimals=2)
    yield daily_bars("Cost each day", unit, ask.days(COST_DAY, priced), labels, _COST, decimals=2)


def _cops(ask: Queries) -> Iterator[Tile | None]:
    for name, pump in ask.site.heat_pumps.items():
        heat, used = meter_on(ask.site, pump.heat), meter_on(ask.site, pump.electricity)
        if heat and used:
            yield daily_bars(f"{name}: COP each day", NUMBER, ask.daily_cop(heat, used), decimals=1)


def _meter(ask: Queries, name: str, unit: str) -> Iterator[Tile | None]:
    labels = meter_labels(ask.site, [name])
    label = labels.get(name, name)
    yield daily_bars(f"{label}: each day", unit, ask.days(CONSUMPTION_DAY, [name]), labels)
    yield lines(f"{label}: per hour", unit, ask.hours([name]), labels, least_interval="1h")


def _groups(site: Site) -> dict[tuple[str, str], list[str]]:
    """The flats' meters and other submeters, by heading and unit."""
    titles = {name: f"Below {meter.parent}" for name, meter in site.meters.items() if meter.parent}
    for flat in site.flats.values():
        titles |= dict.fromkeys(flat.heating, "Flats: heating")
        titles |= dict.fromkeys(flat.hot_water, "Flats: hot water")
    groups: dict[tuple[str, str], list[str]] = {}
    for name, title in titles.items():
        groups.setdefault((title, UNITS[meter_unit(site, site.meters[name])]), []).append(name)
    return groups
