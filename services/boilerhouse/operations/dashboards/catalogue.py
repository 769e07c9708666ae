"""Which dashboards there are, and those that a site has."""

from boilerhouse.operations.dashboards import (
    alarms,
    boilers,
    consumption,
    health,
    losses,
    overview,
    solar,
)
from boilerhouse.operations.dashboards.layout import OVERVIEW, Json, Page, laid_out
from boilerhouse.operations.dashboards.queries import Queries
from boilerhouse_models.site.schema import Site

_PAGES = {
    Page("boilers", "Boilers and plan", "now-24h", "now+24h"): boilers.sections,
    Page("solar", "Solar", "now-3d/d"): solar.sections,
    Page("consumption", "Consumption and cost", "now-30d/d", refresh="15m"): consumption.sections,
    Page("losses", "Losses", "now-14d/d", refresh="15m"): losses.sections,
    Page("alarms", "Alarms", "now-7d/d"): alarms.sections,
    Page("health", "Service health", "now-12h"): health.sections,
    # Last, since it takes the points that the others leave.
    Page(OVERVIEW, "Overview", "now-2d"): overview.sections,
}
KEYS = tuple(page.key for page in _PAGES)


def dashboards_of(site: Site, data_source_uid: str) -> dict[str, Json]:
    """By key."""
    ask = Queries(site)
    return {
        page.key: dashboard
        for page, sections in _PAGES.items()
        if (dashboard := laid_out(ask, page, sections(ask), data_source_uid))
    }
