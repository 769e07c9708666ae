"""A flat's meters as its statement shows them, so that a tenant can check them on the wall."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal

import numpy as np

from boilerhouse_models.accounting.billing.allocation_file import Device, Exchange, Measure
from boilerhouse_models.accounting.billing.money import rounded
from boilerhouse_models.accounting.metering.daily_records import Year
from boilerhouse_models.accounting.metering.stored_register import register_scale
from boilerhouse_models.basics.times import parse_time
from boilerhouse_models.basics.units import UNITS
from boilerhouse_models.site.schema import Site

_WORTH_NAMING = 0.98
_LARGEST = 1e11


def devices_of(site: Site, year: Year, groups: Mapping[Measure, Sequence[str]]) -> Iterator[Device]:
    for measure, names in groups.items():
        for name in names:
            meter, days = site.meters[name], year.days[name]
            scale = UNITS[site.points[meter.counted_point].unit].scale if meter.counted_point else 1
            yield Device.model_construct(
                name=meter.label or name,
                measure=measure,
                start=_shown(days.opening[0] / scale),
                end=_shown(days.closing[-1] / scale),
                factor=Decimal(f"{register_scale(meter) * scale:.8g}"),
                used=rounded(
                    float(days.filled(year.span.weights(measure == "heating_units")).sum())
                ),
                exchanges=tuple(_exchanges(site, name, year)),
            )


def gaps_of(year: Year, names: Sequence[str]) -> Iterator[str]:
    for name in names:
        if (known := year.days[name].known).mean() < _WORTH_NAMING:
            first, last = (year.span.days[index] for index in np.flatnonzero(known < 1)[[0, -1]])
            yield (
                f"Meter '{name}' has unknown time between {first} and {last}. Add readings or, if "
                "it was replaced, its 'swaps'."
            )


def _shown(value: float) -> Decimal | None:
    return rounded(float(value)) if 0 <= value < _LARGEST else None


def _exchanges(site: Site, name: str, year: Year) -> Iterator[Exchange]:
    for swap in site.meters[name].swaps:
        day = datetime.fromtimestamp(parse_time(swap.at, site.timezone), site.timezone).date()
        if year.span.first <= day <= year.span.last:
            old = None if swap.old is None else rounded(swap.old)
            yield Exchange(on=day, old=old, new=rounded(swap.new))
