"""Lists what the data folder and the store hold, by the name of the part that it belongs to.

The files are other services', and are only read. One that cannot be read is its owner's to report.
"""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import Any

from boilerhouse.infrastructure import measurements
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.store import FILE_NAME as READINGS_FILE
from boilerhouse_models.site.removed_parts import StoredItem
from boilerhouse_models.site.settings import kinds_with_setpoint

_SERIES = {
    measurements.READING: ("point", "its readings"),
    measurements.READING_HOUR: ("point", "its readings"),
    measurements.MANUAL_READING: ("point", "its manual readings"),
    measurements.CONSUMPTION_HOUR: ("meter", "its consumption"),
    measurements.CONSUMPTION_DAY: ("meter", "its consumption"),
    measurements.COST_DAY: ("meter", "its daily costs"),
    measurements.COMMAND: ("actuator", "its past commands"),
    measurements.PIPE_LOSS: ("pipe", "its losses"),
}


def rows_of(context: Context, file_name: str, query: str, *parameters: object) -> list[Any]:
    address = (context.data_dir / context.site.id / file_name).absolute().as_uri() + "?mode=ro"
    try:
        with closing(sqlite3.connect(address, uri=True)) as connection:
            rows = connection.execute(query, parameters).fetchall()
    except (sqlite3.Error, UnicodeError):  # The second, where the error quotes damaged bytes.
        return []
    return [row for row in rows if not any(isinstance(cell, bytes | None) for cell in row)]


def in_files(context: Context) -> list[StoredItem]:
    def in_readings_file(measurement: str) -> list[str]:
        query = "SELECT name FROM series WHERE measurement = ?"
        return [name for (name,) in rows_of(context, READINGS_FILE, query, measurement)]

    series = [] if context.site.store else in_series(in_readings_file)
    return [*_settings(context), *_models(context), *_entries(context), *series]


def in_series(names_of: Callable[[str], Iterable[str]]) -> list[StoredItem]:
    return [
        StoredItem((kind,), name, what)
        for measurement, (kind, what) in _SERIES.items()
        for name in names_of(measurement)
    ]


def _settings(context: Context) -> Iterator[StoredItem]:
    for kind, name, value in rows_of(context, "api.sqlite", "SELECT kind, id, json FROM settings"):
        if kind == "setpoint":
            owner, _, key = name.partition(".")
            if kinds := kinds_with_setpoint(key):
                yield StoredItem(kinds, owner, f"the setpoint {key} = {value}")
        elif kind in ("schedule", "holiday"):
            what = "its schedule" if kind == "schedule" else "its holidays"
            yield StoredItem(("zone", "hot_water", "solar"), name, what)
    query = "SELECT actuator, value FROM overrides WHERE expires_s > ?"
    for name, value in rows_of(context, "gate.sqlite", query, context.clock.now_s()):
        yield StoredItem(("actuator",), name, f"an override to {value:g}, which ends")


def _models(context: Context) -> Iterator[StoredItem]:
    for kind, name in rows_of(context, "boiler.sqlite", "SELECT kind, id FROM entries"):
        owner, _, loop = name.partition(".")
        if kind == "zone":
            yield StoredItem(("zone",), name, "its learned model")
        elif kind == "prices":
            yield StoredItem(("prices",), name, "the prices that were pushed")
        elif kind == "loop" and loop in ("supply", "temperature", "return"):
            kinds = ("zone",) if loop == "supply" else ("boiler", "chiller")
            yield StoredItem(kinds, owner, f"the tuning of its {loop} loop")


def _entries(context: Context) -> Iterator[StoredItem]:
    for kind, name in rows_of(context, "billing.sqlite", "SELECT kind, owner FROM entries"):
        if kind == "tariff":
            yield StoredItem(("tariff",), name, "the prices that were entered")
        elif kind == "tenant":
            yield StoredItem(("flat",), name, "the tenancies that were entered")
