"""The InfluxDB store, in line protocol and InfluxQL because every version speaks those."""

import time
from collections.abc import Sequence
from typing import Any

from boilerhouse.measurements import NAME_TAGS, READING
from boilerhouse.store.contract import Refusal, Sample, Store, StoreError, to_us
from boilerhouse.store.influx_server import InfluxRefusalError, InfluxServer
from boilerhouse_models.series import Series
from boilerhouse_models.site.connections import Influx

FORMAT = 1
_PAGE_ROWS = 100_000
_NAMES_IN_A_QUERY = 100
# The request was too large, or something in it will never be accepted.
_SPLIT_ON = (400, 413, 422)


def quoted(text: str) -> str:
    """An InfluxQL string."""
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'").replace("\n", "\\n") + "'"


class InfluxStore(Store):
    def __init__(self, config: Influx, site_id: str) -> None:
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
        self._server.write(f"format,site={self._site_id} value={FORMAT} {time.time_ns()}")
        try:
            rows = self._server.rows(f'SELECT max("value") FROM "format" WHERE {self._of_site()}')
        except InfluxRefusalError:
            return  # Ingest may hold a token that can only write.
        if rows and rows[0][1] > FORMAT:
            raise StoreError(
                f"Bucket '{self._bucket}' has format {rows[0][1]:g}, and this release reads up "
                f"to {FORMAT}. Upgrade Boilerhouse."
            )

    def write(self, samples: Sequence[Sample]) -> list[Refusal]:
        if not samples:
            return []
        site = self._site_id
        # Names are ids, which need no escaping.
        lines = "\n".join(
            f"{measurement},{NAME_TAGS[measurement]}={name},site={site} value={value} {time_us}000"
            for measurement, name, time_us, value in samples
        )
        try:
            self._server.write(lines)
        except InfluxRefusalError as refusal:
            if refusal.status not in _SPLIT_ON:
                raise
            if len(samples) == 1:
                return [(samples[0], refusal.detail)]
            # The server does not say reliably which line it means, and a repeat does no harm.
            half = len(samples) // 2
            return self.write(samples[:half]) + self.write(samples[half:])
        return []

    def readings(
        self,
        point: str,
        start_s: float,
        end_s: float,
        measurement: str = READING,
        limit: int | None = None,
    ) -> Series:
        pairs: list[tuple[float, float]] = []
        from_ns = to_us(start_s) * 1000
        while wanted := _PAGE_ROWS if limit is None else min(limit - len(pairs), _PAGE_ROWS):
            found = self._server.series(
                f"{self._select(measurement, point)} AND time >= {from_ns}"
                f" AND time < {to_us(end_s) * 1000} LIMIT {wanted}"
            )
            rows = found[0]["values"] if found else []
            pairs += [(time_ns // 1000 / 1e6, value) for time_ns, value in rows]
            # A server with a row limit of its own cuts the answer short, and marks it.
            if not rows or (len(rows) < wanted and not found[0].get("partial")):
                break
            from_ns = rows[-1][0] + 1
        return Series.of(pairs)

    def series_of(
        self, names: Sequence[str], start_s: float, end_s: float, measurement: str
    ) -> dict[str, Series]:
        found: dict[str, Series] = {}
        for first in range(0, len(names), _NAMES_IN_A_QUERY):
            some = names[first : first + _NAMES_IN_A_QUERY]
            rows = self._rows_by_name('"value"', some, start_s, end_s, measurement)
            if rows is None:
                found |= {name: self.readings(name, start_s, end_s, measurement) for name in some}
            for name, samples in (rows or {}).items():
                found[name] = Series.of([(t // 1000 / 1e6, value) for t, value in samples])
        return {name: series for name, series in found.items() if len(series.times_s)}

    def counts_and_sums(
        self, names: Sequence[str], start_s: float, end_s: float, measurement: str
    ) -> dict[str, tuple[int, float]]:
        rows = self._rows_by_name(
            'count("value"), sum("value")', names, start_s, end_s, measurement
        )
        return {name: (n, float(total)) for name, ((_, n, total),) in (rows or {}).items() if n}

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

    def close(self) -> None:
        self._server.close()

    def _rows_by_name(
        self, fields: str, names: Sequence[str], start_s: float, end_s: float, measurement: str
    ) -> dict[str, list[Any]] | None:
        """None if the server's own row limit cut the answer short."""
        if not names:
            return {}
        tag, wanted = NAME_TAGS[measurement], set(names)
        named = " OR ".join(f'"{tag}" = {quoted(name)}' for name in names)
        found = self._server.series(
            f'SELECT {fields} FROM "{measurement}" WHERE {self._of_site()}'
            + (f" AND ({named})" if len(names) <= _NAMES_IN_A_QUERY else "")
            + f" AND time >= {to_us(start_s) * 1000} AND time < {to_us(end_s) * 1000}"
            + f' GROUP BY "{tag}"'
        )
        if any(series.get("partial") for series in found):
            return None
        return {s["tags"][tag]: s["values"] for s in found if s["tags"][tag] in wanted}

    def _of_site(self) -> str:
        return f'"site" = {quoted(self._site_id)}'

    def _select(self, measurement: str, name: str) -> str:
        named = f'"{NAME_TAGS[measurement]}" = {quoted(name)}'
        return f'SELECT "value" FROM "{measurement}" WHERE {self._of_site()} AND {named}'
