"""Notices and reports from what is stored."""

from datetime import date

from boilerhouse.books.desk import Desk
from boilerhouse_models.billing.file import Period
from boilerhouse_models.billing.notices import Notice, monthly_notices
from boilerhouse_models.energy.hot_water_demand import (
    DemandReport,
    Design,
    demand_report,
    measured_demand,
    with_site,
)
from boilerhouse_models.energy.report import EnergyReport, energy_report
from boilerhouse_models.errors import BoilerhouseError
from boilerhouse_models.metering.days import Span, days_in_month

DEMAND_DAYS = 28


def notices_for(desk: Desk, month: date) -> list[Notice]:
    site = desk.billable_site()
    if not any(flat.heating or flat.hot_water for flat in site.flats.values()):
        raise BoilerhouseError("No flat has a meter. Add 'flats' to the site file.")
    if month.replace(day=days_in_month(month)) >= desk.today:
        raise BoilerhouseError(f"{month:%Y-%m} is not over yet.")
    return monthly_notices(site, month, desk.records)


def report_for(desk: Desk, period: Period, baseline: Period | None) -> EnergyReport:
    """A period that is still running is reported up to yesterday."""
    site, yesterday = desk.site(), date.fromordinal(desk.today.toordinal() - 1)
    span = Span(period.start, max(min(period.end, yesterday), period.start), site.timezone)
    before = Span(baseline.start, baseline.end, site.timezone) if baseline else None
    return energy_report(site, span, before, desk.records)


def demand_for(
    desk: Desk, design: Design, meter: str | None, start_s: float, end_s: float
) -> DemandReport:
    """Measured by the building's own hot-water meter, unless another is named."""
    try:
        site = desk.billable_site()
    except BoilerhouseError:  # It names tenants, and this is open to viewers.
        raise BoilerhouseError("Some tenancies clash. A draft of a bill will say which.") from None
    design = with_site(design, site, end_s)
    if meter := meter or site.building.hot_water_heat or site.building.hot_water:
        return measured_demand(site, design, meter, desk.store, start_s, end_s)
    return demand_report(design, None)
