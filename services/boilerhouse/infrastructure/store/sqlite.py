"""The embedded store: one SQLite file for each site."""

import json
import math
import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from boilerhouse.infrastructure.files.database import Database, Durability
from boilerhouse.infrastructure.files.sqlite_file import FileError
from boilerhouse.infrastructure.measurements import READING
from boilerhouse.infrastructure.store.interface import Refusal, Sample, Store, StoreError, to_us
from boilerhouse_models.basics.series import Series

_MIGRATIONS = [
    [
        "CREATE TABLE series (id INTEGER PRIMARY KEY, measurement TEXT NOT NULL,"
        " name TEXT NOT NULL, UNIQUE (measurement, name))",
        "CREATE TABLE samples (series INTEGER NOT NULL, time_us INTEGER NOT NULL,"
        " value REAL NOT NULL, PRIMARY KEY (series, time_us)) WITHOUT ROWID",
    ]
]
_DELETED_AT_ONCE = 50_000
_SERIES_ID = "SELECT id FROM series WHERE measurement = ? AND name = ?"


class SqliteStore(Store):
    def __init__(self, path: Path, now_s: Callable[[], float] = time.time) -> None:
        self.now_s = now_s
        self._database = Database(path, _MIGRATIONS, Durability.DURABLE)

    def prepare(self) -> None:
        """Opening the file has done it all."""

    def put(self, samples: Sequence[Sample]) -> list[Refusal]:
        with self._as_store_error(), self._database.transaction() as connection:
            keys = {(measurement, name) for measurement, name, _, _ in samples}
            connection.executemany("INSERT OR IGNORE INTO series VALUES (NULL, ?, ?)", keys)
            ids = {key: connection.execute(_SERIES_ID, key).fetchone()[0] for key in keys}
            connection.executemany(
                "REPLACE INTO samples VALUES (?, ?, ?)",
                (
                    (ids[measurement, name], time_us, value)
                    for measurement, name, time_us, value in samples
                    if math.isfinite(value)
                ),
            )
        return [
            (sample, "not a finite number") for sample in samples if not math.isfinite(sample[3])
        ]

    def readings(
        self,
        point: str,
        start_s: float,
        end_s: float,
        measurement: str = READING,
        limit: int | None = None,
    ) -> Series:
        with self._as_store_error():
            rows = self._database.execute(
                f"SELECT time_us / 1e6, value FROM samples WHERE series = ({_SERIES_ID})"
                " AND time_us >= ? AND time_us < ? ORDER BY time_us LIMIT ?",
                *(measurement, point, to_us(start_s), to_us(end_s), limit or -1),
            )
        try:
            return Series.of(rows)
        except (ValueError, TypeError):
            self._database.report_damage()
            raise StoreError(f"{self._database.path} has damaged readings of '{point}'.") from None

    def series_of(
        self, names: Sequence[str], start_s: float, end_s: float, measurement: str
    ) -> dict[str, Series]:
        found = ((name, self.readings(name, start_s, end_s, measurement)) for name in names)
        return {name: series for name, series in found if len(series.times_s)}

    def counts_and_sums(
        self, names: Sequence[str], start_s: float, end_s: float, measurement: str
    ) -> dict[str, tuple[int, float]]:
        with self._as_store_error():
            rows = self._database.execute(
                "SELECT name, count(*), sum(samples.value) FROM series CROSS JOIN samples"
                " WHERE measurement = ? AND name IN (SELECT value FROM json_each(?))"
                " AND samples.series = id AND time_us >= ? AND time_us < ? GROUP BY name",
                *(measurement, json.dumps(names), to_us(start_s), to_us(end_s)),
            )
        return {name: (count, total) for name, count, total in rows}

    def nonzero_times(self, point: str, time_s: float, count: int) -> list[float]:
        side, order = (">=", "ASC") if count > 0 else ("<", "DESC")
        with self._as_store_error():
            rows = self._database.execute(
                f"SELECT time_us / 1e6 FROM samples WHERE series = ({_SERIES_ID})"
                f" AND time_us {side} ? AND value != 0 ORDER BY time_us {order} LIMIT ?",
                *(READING, point, to_us(time_s), abs(count)),
            )
        return [found_s for (found_s,) in rows]

    def latest(self) -> dict[str, tuple[float, float]]:
        with self._as_store_error():
            rows = self._database.execute(
                "SELECT name, time_us / 1e6, value FROM series CROSS JOIN samples"
                " WHERE measurement = ? AND samples.series = id"
                " AND time_us = (SELECT max(time_us) FROM samples WHERE series = id)",
                READING,
            )
        return {name: (time_s, value) for name, time_s, value in rows}

    def delete(self, measurement: str, name: str, before_s: float, since_s: float = 0) -> None:
        # In pieces, so that ingest is never kept waiting for long.
        with self._as_store_error():
            while oldest := self.readings(
                name, since_s, before_s, measurement, _DELETED_AT_ONCE
            ).pairs():
                self._database.execute(
                    f"DELETE FROM samples WHERE series = ({_SERIES_ID})"
                    " AND time_us BETWEEN ? AND ?",
                    *(measurement, name, to_us(oldest[0][0]), to_us(oldest[-1][0])),
                )

    def names(self, measurement: str) -> list[str]:
        with self._as_store_error():
            query = "SELECT name FROM series WHERE measurement = ? ORDER BY name"
            return [name for (name,) in self._database.execute(query, measurement)]

    def first_reading_s(self) -> float | None:
        with self._as_store_error():
            ((first_s,),) = self._database.execute(
                "SELECT min((SELECT min(time_us) FROM samples WHERE series = id)) / 1e6"
                " FROM series WHERE measurement = ?",
                READING,
            )
        return None if first_s is None else float(first_s)

    def hourly_means(self, start_s: float, end_s: float) -> dict[str, Series]:
        means: dict[str, Series] = {}
        for name in self.names(READING):
            with self._as_store_error():
                rows = self._database.execute(
                    "SELECT time_us / 3600000000 * 3600 AS hour_s, avg(value) FROM samples"
                    f" WHERE series = ({_SERIES_ID}) AND time_us >= ? AND time_us < ?"
                    " GROUP BY hour_s ORDER BY hour_s",
                    *(READING, name, to_us(start_s), to_us(end_s)),
                )
            means |= {name: Series.of(rows)} if rows else {}
        return means

    def retention_s(self) -> float | None:
        return None

    def clock_lead_s(self) -> float | None:
        return None

    def close(self) -> None:
        self._database.close()

    @contextmanager
    def _as_store_error(self) -> Iterator[None]:
        try:
            yield
        except FileError as error:
            raise StoreError(str(error)) from error
        except sqlite3.Error as error:
            raise StoreError(f"Cannot use {self._database.path}: {error}.") from error
