"""Notices and reports from what is stored."""

from datetime import date

from boilerhouse.operations.billing.accounts import Accounts
from boilerhouse_models.accounting.billing.allocation_file import Period
from boilerhouse_models.accounting.billing.notices import Notice, monthly_notices
from boilerhouse_models.accounting.energy.hot_water_demand import (
    DemandReport,
    Design,
    demand_report,
    measured_demand,
    with_site,
)
from boilerhouse_models.accounting.energy.report import EnergyReport, energy_report
from boilerhouse_models.accounting.metering.days import Span, days_in_month
from boilerhouse_models.basics.errors import BoilerhouseError

DEMAND_DAYS = 28


def notices_for(accounts: Accounts, month: date) -> list[Notice]:
    site = accounts.billable_site()
    if not any(flat.heating or flat.hot_water for flat in site.flats.values()):
        raise BoilerhouseError("No flat has a meter. Add 'flats' to the site file.")
    if month.replace(day=days_in_month(month)) >= accounts.today:
        raise BoilerhouseError(f"{month:%Y-%m} is not over yet.")
    return monthly_notices(site, month, accounts.records)


def report_for(accounts: Accounts, period: Period, baseline: Period | None) -> EnergyReport:
    """A period that is still running is reported up to yesterday."""
    site, yesterday = accounts.site(), date.fromordinal(accounts.today.toordinal() - 1)
    span = Span(period.start, max(min(period.end, yesterday), period.start), site.timezone)
    before = Span(baseline.start, baseline.end, site.timezone) if baseline else None
    return energy_report(site, span, before, accounts.records)


def demand_for(
    accounts: Accounts, design: Design, meter: str | None, start_s: float, end_s: float
) -> DemandReport:
    """Measured by the building's own hot-water meter, unless another is named."""
    try:
        site = accounts.billable_site()
    except BoilerhouseError:  # It names tenants, and this is open to viewers.
        raise BoilerhouseError("Some tenancies clash. A draft of a bill will say which.") from None
    design = with_site(design, site, end_s)
    if meter := meter or site.building.hot_water_heat or site.building.hot_water:
        return measured_demand(site, design, meter, accounts.store, start_s, end_s)
    return demand_report(design, None)
