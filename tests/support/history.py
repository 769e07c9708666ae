from datetime import date

from boilerhouse.infrastructure.store.interface import to_us
from boilerhouse.infrastructure.store.sqlite import SqliteStore
from boilerhouse_models.accounting.metering.days import Span
from boilerhouse_models.basics.times import parse_time
from tests.support.sites import HEAD, site_of

PRAGUE = site_of(HEAD).timezone


def local_s(time):
    return parse_time(time, PRAGUE) if isinstance(time, str) else time


def put(store, measurement="reading", **series):
    """Each series is {time: value}, with times local or in epoch seconds."""
    store.write(
        [
            (measurement, point, to_us(local_s(time)), float(value))
            for point, readings in series.items()
            for time, value in readings.items()
        ]
    )
    return store


def stored(**series):
    return put(SqliteStore(":memory:"), **series)


def year_span(year):
    return Span(date(year, 1, 1), date(year, 12, 31), PRAGUE)
