"""Time series, in InfluxDB or in SQLite."""

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.store.interface import Store

FILE_NAME = "readings.sqlite"
# Held by an ingest that writes to that file.
IN_USE_LOCK = "readings.lock"


def open_store(context: Context) -> Store:
    """Opening InfluxDB makes no request, so it succeeds while the server is down."""
    if context.site.store is None:
        from boilerhouse.infrastructure.store.sqlite import SqliteStore

        return SqliteStore(context.path(FILE_NAME), context.clock.now_s)
    from boilerhouse.infrastructure.store.influx import InfluxStore

    return InfluxStore(context.site.store, context.site.id, context.clock.now_s)
