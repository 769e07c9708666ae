"""A flat's meters as its statement shows them, so that a tenant can check them on the wall."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from decimal import Decimal

from boilerhouse_models.accounting.billing.allocation_file import Device, Exchange, Measure
from boilerhouse_models.accounting.billing.meter_use import Use
from boilerhouse_models.accounting.billing.money import rounded
from boilerhouse_models.accounting.metering.daily_records import Year
from boilerhouse_models.accounting.metering.stored_register import register_scale
from boilerhouse_models.basics.times import parse_time
from boilerhouse_models.basics.units import UNITS
from boilerhouse_models.site.schema import Site

_LARGEST = 1e11


def devices_of(site: Site, year: Year, uses: Mapping[Measure, Use]) -> Iterator[Device]:
    for measure, use in uses.items():
        for name, own in use.meters.items():
            meter, days = site.meters[name], year.days[name]
            scale = UNITS[site.points[meter.counted_point].unit].scale if meter.counted_point else 1
            yield Device.model_construct(
                name=meter.label or name,
                measure=measure,
                start=_shown(days.opening[0] / scale),
                end=_shown(days.closing[-1] / scale),
                factor=Decimal(f"{register_scale(meter) * scale:.8g}"),
                used=rounded(float(own.daily.sum())),
                exchanges=tuple(_exchanges(site, name, year)),
            )


def _shown(value: float) -> Decimal | None:
    return rounded(float(value)) if 0 <= value < _LARGEST else None


def _exchanges(site: Site, name: str, year: Year) -> Iterator[Exchange]:
    for swap in site.meters[name].swaps:
        day = datetime.fromtimestamp(parse_time(swap.at, site.timezone), site.timezone).date()
        if year.span.first <= day <= year.span.last:
            old = None if swap.old is None else rounded(swap.old)
            yield Exchange(on=day, old=old, new=rounded(swap.new))
