"""A heat pump's seasonal COP: its heat over its electricity, standby and defrosting included."""

from dataclasses import dataclass

from boilerhouse_models.accounting.metering.daily_records import Records
from boilerhouse_models.accounting.metering.days import Span
from boilerhouse_models.site.schema import Site

_ALL_KNOWN = 0.99


@dataclass(frozen=True)
class HeatPumpSeason:
    """Over the days on which both meters are known. `coverage` is their share of the period."""

    id: str
    heat_kwh: float
    electricity_kwh: float
    seasonal_cop: float | None
    coverage: float


def heat_pump_seasons(
    site: Site, span: Span, records: Records, notes: list[str]
) -> list[HeatPumpSeason]:
    """Adds to `notes` why a heat pump has none."""
    seasons = []
    for name, pump in site.heat_pumps.items():
        heat, used = meter_on(site, pump.heat), meter_on(site, pump.electricity)
        if not (heat and used):
            notes.append(
                f"Heat pump '{name}' has no seasonal COP. Give it 'heat' and 'electricity', "
                "and add a meter that counts each of those points."
            )
            continue
        days = records.year(span, [heat, used]).days
        known = (days[heat].known >= _ALL_KNOWN) & (days[used].known >= _ALL_KNOWN)
        heat_kwh, used_kwh = (float(days[meter].amounts[known].sum()) for meter in (heat, used))
        cop = round(heat_kwh / used_kwh, 2) if used_kwh > 0 else None
        coverage = round(float(known.mean()), 4)
        if coverage < 1:
            notes.append(
                f"Both meters of heat pump '{name}' are known on {known.sum()} of {len(span)} days."
            )
        seasons.append(HeatPumpSeason(name, round(heat_kwh, 1), round(used_kwh, 1), cop, coverage))
    return seasons


def meter_on(site: Site, point: str | None) -> str | None:
    return next((n for n, m in site.meters.items() if point and m.counted_point == point), None)
