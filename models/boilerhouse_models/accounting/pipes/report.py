"""What the site's pipes have lost, in heat and in money."""

from dataclasses import dataclass
from decimal import Decimal

from boilerhouse_models.accounting.heat_price import cost_of_heat, heat_price
from boilerhouse_models.accounting.metering.history import History
from boilerhouse_models.accounting.pipes.balance import Balance, balance
from boilerhouse_models.accounting.pipes.cooling import cooling_per_h, hours_to
from boilerhouse_models.accounting.pipes.segments import (
    ambient_now_c,
    expected_kwh,
    loss_now_kw,
    service_figures,
)
from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.pipes import Pipe

YEAR_S = 365 * DAY_S


@dataclass(frozen=True)
class SegmentLoss:
    """`loss_kw` and `hours_to_frost` (should the flow stop) are at the end of the range."""

    id: str
    loss_kw: float | None
    hours_to_frost: float | None
    loss_kwh: float | None
    cost: Decimal | None
    coverage: float
    balance: Balance | None


def segment_losses(site: Site, history: History, start_s: float, end_s: float) -> list[SegmentLoss]:
    found = []
    for name, segment in site.pipes.items():
        (kwh,), (coverage,) = expected_kwh(segment, history, site, (start_s, end_s))
        latest = {}
        for point in filter(None, (*segment.fluids, segment.ambient)):
            lasts_s = max(site.points[point].max_age_s, HOUR_S)
            if len(values := history.readings(point, end_s - lasts_s, end_s).values):
                latest[point] = float(values[-1])
        kw, frost_h = loss_now_kw(segment, latest), None
        if kw is not None:
            per_h = cooling_per_h(segment, len(segment.fluids))
            coolest_c = min(latest[point] for point in segment.fluids)
            frost_h = hours_to(per_h, coolest_c, ambient_now_c(segment, latest), segment.freezes_c)
        found.append(
            SegmentLoss(
                id=name,
                loss_kw=kw and round(kw, 3),
                hours_to_frost=frost_h and round(frost_h, 1),
                loss_kwh=round(float(kwh), 1) if coverage else None,
                cost=cost_of_heat(site, float(kwh), end_s - 1, segment.price) if coverage else None,
                coverage=round(float(coverage), 3),
                balance=balance(site, segment, history, end_s) if segment.source_meter else None,
            )
        )
    return found


def site_task(
    site: Site, name: str, history: History, start_s: float, end_s: float
) -> dict[str, object]:
    """A segment with its measured temperatures and hours, as `calc insulation` names them."""
    figures, segment = service_figures(site, name, history, start_s, end_s), site.pipes[name]
    task: dict[str, object] = {key: getattr(segment, key) for key in Pipe.model_fields}
    if (price := heat_price(site, end_s, segment.price)) and price > 0:
        task["price_per_kwh"] = float(price)
    return task | figures
