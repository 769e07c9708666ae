from zoneinfo import ZoneInfo

import numpy as np
import pytest

from boilerhouse_models.basics.times import (
    Calendar,
    TimeError,
    parse_step,
    parse_time,
    period_edges,
)
from tests.support.sites import at

PRAGUE = ZoneInfo("Europe/Prague")


@pytest.mark.parametrize(("day", "hours"), [("2026-03-28", 23), ("2026-10-24", 25)])
def test_days_follow_the_clock_change(day, hours):
    start_s = parse_time(day, PRAGUE)
    days = period_edges(start_s, start_s + 4 * 86400, Calendar.DAY, PRAGUE)
    assert list(np.diff(days)[:3] / 3600) == [24, hours, 24]
    assert len(period_edges(days[1], days[2], Calendar.HOUR, PRAGUE)) == hours + 1


def test_months_start_at_local_midnight():
    edges = period_edges(at("2024-01-31T12:00Z"), at("2024-04-02T00:00Z"), Calendar.MONTH, PRAGUE)
    starts = ["2024-02-01T00:00+01:00", "2024-03-01T00:00+01:00", "2024-04-01T00:00+02:00"]
    assert edges[1:-1] == [at(start) for start in starts]


def test_hours_follow_a_zone_with_a_half_hour_offset():
    start_s = at("2026-01-01T00:00Z")
    edges = period_edges(start_s, start_s + 3600, Calendar.HOUR, ZoneInfo("Asia/Kolkata"))
    assert edges == [start_s, start_s + 1800, start_s + 3600]


@pytest.mark.parametrize(
    "text",
    [
        "2026-01-14T05:35:00Z",
        "2026-01-14 06:35",
        "2026-01-14T06:35:00 01:00",
        "1768368900",
        "1768368900000",
    ],
)
def test_spellings_of_one_instant(text):
    assert parse_time(text, PRAGUE) == 1768368900


@pytest.mark.parametrize("text", ["", "yesterday", "2026-13-01", "9999-01-01", "0001-01-01"])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(TimeError):
        parse_time(text, PRAGUE)


def test_steps():
    steps = [parse_step(text) for text in ("300", "15m", "6h", "1d", "month")]
    assert steps == [300, 900, 21600, Calendar.DAY, Calendar.MONTH]
    with pytest.raises(TimeError, match="longer step"):
        period_edges(0, 1e9, 1.0, PRAGUE)
