"""Alarms: those that stand, and their history."""

from boilerhouse.operations.dashboards.labels import NUMBER, SEVERITY
from boilerhouse.operations.dashboards.layout import Sections
from boilerhouse.operations.dashboards.panels import (
    Tile,
    badges,
    daily_bars,
    listing,
    ranking,
    timeline,
)
from boilerhouse.operations.dashboards.queries import Queries

_ROWS = 7


def sections(ask: Queries) -> Sections:
    tiles = [
        standing_alarms(ask),
        timeline("When they stood", SEVERITY, ask.alarm_levels(), _ROWS),
        daily_bars("Raised each day", NUMBER, ask.alarms_each_day(), decimals=0),
        ranking("Times raised", NUMBER, ask.alarm_counts()),
        listing("Raised", ask.alarm_list(), "Severity", SEVERITY),
    ]
    yield "", tiles


def standing_alarms(ask: Queries) -> Tile:
    note = "At the end of the range. None is recorded while diagnostics or ingest is down."
    return badges("Standing alarms", SEVERITY, ask.standing_alarms(), note)
