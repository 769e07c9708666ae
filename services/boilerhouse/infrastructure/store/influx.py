"""The InfluxDB store, in line protocol and InfluxQL because every version speaks those."""

import re
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from boilerhouse.infrastructure.measurements import NAME_TAGS, READING
from boilerhouse.infrastructure.store.influx_server import InfluxRefusalError, InfluxServer
from boilerhouse.infrastructure.store.interface import Refusal, Sample, Store, StoreError, to_us
from boilerhouse_models.basics.series import Series
from boilerhouse_models.site.sections.connections import Influx

FORMAT = 1
_PAGE_ROWS = 100_000
_NAMES_IN_A_QUERY = 100
# The request was too large, or something in it will never be accepted.
_SPLIT_ON = (400, 413, 422)
_DROPPED = re.compile(r"dropped[= ](\d+)")


def quoted(text: str) -> str:
    """An InfluxQL string."""
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'").replace("\n", "\\n") + "'"


class InfluxStore(Store):
    def __init__(
        self, config: Influx, site_id: str, now_s: Callable[[], float] = time.time
    ) -> None:
        self.now_s = now_s
        self._server = InfluxServer(config)
        self._site_id = site_id
        self._bucket = config.bucket

    def prepare(self) -> None:
        try:
            self._server.create_bucket()
        except InfluxRefusalError as refusal:
            # A token for one bucket may not manage buckets; the write below shows if it exists.
            if refusal.status not in (401, 403):
                raise
        self._write_format()
        try:
            rows = self._server.rows(f'SELECT max("value") FROM "format" WHERE {self._of_site()}')
        except InfluxRefusalError:
            return  # Ingest may hold a token that can only write.
        if rows and rows[0][1] > FORMAT:
            raise StoreError(
                f"Bucket '{self._bucket}' has format {rows[0][1]:g}, and this release reads up "
                f"to {FORMAT}. Upgrade Boilerhouse."
            )

    def put(self, samples: Sequence[Sample]) -> list[Refusal]:
        if not samples or not (refusal := self._refusal_of(samples)):
            return []
        dropped = _DROPPED.search(refusal.detail)
        if dropped and int(dropped[1]) == len(samples) > 1:
            return [(sample, refusal.detail) for sample in samples]
        if len(samples) > 1:
            # The server does not say reliably which line it means, and a repeat does no harm.
            half = len(samples) // 2
            return self.put(samples[:half]) + self.put(samples[half:])
        # If it refuses a sound line too, the fault is its own or a proxy's, and this raises.
        self._write_format()
        return [(samples[0], refusal.detail)] if self._refusal_of(samples) else []

    def readings(
        self,
        point: str,
        start_s: float,
        end_s: float,
        measurement: str = READING,
        limit: int | None = None,
    ) -> Series:
        pages, count = [Series.of([])], 0
        from_ns = to_us(start_s) * 1000
        while wanted := _PAGE_ROWS if limit is None else min(limit - count, _PAGE_ROWS):
            rows = self._server.rows(
                f"{self._select(measurement, point)} AND time >= {from_ns}"
                f" AND time < {to_us(end_s) * 1000} LIMIT {wanted}"
            )
            pages.append(_series(rows))
            if len(rows) < wanted:
                break
            from_ns, count = rows[-1][0] + 1, count + wanted
        return Series(*map(np.concatenate, zip(*pages, strict=True)))

    def series_of(
        self, names: Sequence[str], start_s: float, end_s: float, measurement: str
    ) -> dict[str, Series]:
        found: dict[str, Series] = {}
        for first in range(0, len(names), _NAMES_IN_A_QUERY):
            some = names[first : first + _NAMES_IN_A_QUERY]
            rows = self._rows_by_name('"value"', some, start_s, end_s, measurement)
            found |= {name: _series(samples) for name, samples in rows.items()}
        return found

    def counts_and_sums(
        self, names: Sequence[str], start_s: float, end_s: float, measurement: str
    ) -> dict[str, tuple[int, float]]:
        rows = self._rows_by_name(
            'count("value"), sum("value")', names, start_s, end_s, measurement
        )
        return {name: (n, float(total)) for name, ((_, n, total),) in rows.items() if n}

    def nonzero_times(self, point: str, time_s: float, count: int) -> list[float]:
        side, order = (">=", "ASC") if count > 0 else ("<", "DESC")
        rows = self._server.rows(
            f"{self._select(READING, point)} AND time {side} {to_us(time_s) * 1000}"
            f' AND "value" != 0 ORDER BY time {order} LIMIT {abs(count)}'
        )
        return [time_ns // 1000 / 1e6 for time_ns, _ in rows]

    def latest(self) -> dict[str, tuple[float, float]]:
        found = self._server.series(
            f'SELECT last("value") FROM "{READING}" WHERE {self._of_site()} GROUP BY "point"'
        )
        return {
            series["tags"]["point"]: (time_ns // 1000 / 1e6, float(value))
            for series in found
            for time_ns, value in series["values"]
        }

    def delete(self, measurement: str, name: str, before_s: float, since_s: float = 0) -> None:
        tags = {"site": self._site_id, NAME_TAGS[measurement]: name}
        self._server.delete(measurement, tags, to_us(before_s), to_us(since_s))

    def names(self, measurement: str) -> list[str]:
        # Without a bound, InfluxDB 3 looks at the last day only.
        rows = self._server.rows(
            f'SHOW TAG VALUES FROM "{measurement}" WITH KEY = "{NAME_TAGS[measurement]}"'
            f" WHERE {self._of_site()} AND time >= 0"
        )
        return sorted({name for _, name in rows})

    def first_reading_s(self) -> float | None:
        query = f'SELECT first("value") FROM "{READING}" WHERE {self._of_site()}'
        return next((time_ns / 1e9 for time_ns, _ in self._server.rows(query)), None)

    def hourly_means(self, start_s: float, end_s: float) -> dict[str, Series]:
        found = self._server.series(
            f'SELECT mean("value") FROM "{READING}" WHERE {self._of_site()}'
            f' AND {_between(start_s, end_s)} GROUP BY time(1h), "point" fill(none)'
        )
        return {series["tags"]["point"]: _series(series["values"]) for series in found}

    def retention_s(self) -> float | None:
        return self._server.retention_s()

    def clock_lead_s(self) -> float | None:
        return self._server.clock_lead_s()

    def close(self) -> None:
        self._server.close()

    def _rows_by_name(
        self, fields: str, names: Sequence[str], start_s: float, end_s: float, measurement: str
    ) -> dict[str, list[Any]]:
        if not names:
            return {}
        tag, wanted = NAME_TAGS[measurement], set(names)
        named = " OR ".join(f'"{tag}" = {quoted(name)}' for name in names)
        found = self._server.series(
            f'SELECT {fields} FROM "{measurement}" WHERE {self._of_site()}'
            + (f" AND ({named})" if len(names) <= _NAMES_IN_A_QUERY else "")
            + f' AND {_between(start_s, end_s)} GROUP BY "{tag}"'
        )
        return {s["tags"][tag]: s["values"] for s in found if s["tags"][tag] in wanted}

    def _write_format(self) -> None:
        self._server.write(f"format,site={self._site_id} value={FORMAT} {time.time_ns()}")

    def _refusal_of(self, samples: Sequence[Sample]) -> InfluxRefusalError | None:
        site = self._site_id
        # Names are ids, which need no escaping.
        lines = [
            f"{measurement},{NAME_TAGS[measurement]}={name},site={site} value={value} {time_us}000"
            for measurement, name, time_us, value in samples
        ]
        try:
            self._server.write("\n".join(lines))
        except InfluxRefusalError as refusal:
            if refusal.status not in _SPLIT_ON:
                raise
            return refusal
        return None

    def _of_site(self) -> str:
        return f'"site" = {quoted(self._site_id)}'

    def _select(self, measurement: str, name: str) -> str:
        named = f'"{NAME_TAGS[measurement]}" = {quoted(name)}'
        return f'SELECT "value" FROM "{measurement}" WHERE {self._of_site()} AND {named}'


def _between(start_s: float, end_s: float) -> str:
    return f"time >= {to_us(start_s) * 1000} AND time < {to_us(end_s) * 1000}"


def _series(rows: list[list[Any]]) -> Series:
    times_us = np.array([row[0] for row in rows], np.int64) // 1000
    return Series(times_us / 1e6, np.array([row[1] for row in rows], float))
