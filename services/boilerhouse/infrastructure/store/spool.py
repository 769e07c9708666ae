"""Readings on disk between the broker and the store, and what was set aside."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pydantic import TypeAdapter
from pydantic_core import from_json, to_json

from boilerhouse.infrastructure.files.database import UNREADABLE, Database, Durability
from boilerhouse.infrastructure.files.sqlite_file import FileError
from boilerhouse.infrastructure.store.interface import Refusal, Sample
from boilerhouse_models.telemetry.readings import Reason, Rejection

FILE_NAME = "spool.sqlite"
_MIGRATIONS = [
    [
        "CREATE TABLE batches (id INTEGER PRIMARY KEY AUTOINCREMENT, size INTEGER NOT NULL,"
        " json TEXT NOT NULL)",
        "CREATE TABLE refused (json TEXT NOT NULL)",
        "CREATE TABLE rejected (id INTEGER PRIMARY KEY, point TEXT NOT NULL, time_s REAL,"
        " reason TEXT NOT NULL, detail TEXT NOT NULL)",
        "CREATE INDEX rejected_by_kind ON rejected (point, reason)",
    ],
    [
        "CREATE TABLE receipts (messages INTEGER PRIMARY KEY, stamp_us INTEGER NOT NULL,"
        " json TEXT NOT NULL)"
    ],
]
# More than a broker has in flight, and fewer than it has packet ids.
_RECEIPTS_FOR_MESSAGES = 20_000
# For each point and reason, so that one noisy device cannot push out the others.
REJECTIONS_KEPT = 20
_RECEIPTS, _SAMPLES = TypeAdapter(list[int]), TypeAdapter(list[Sample])


class SpooledBatch(NamedTuple):
    last_id: int
    size_bytes: int
    readings: int
    samples: list[Sample]
    generation: int = 0


class Receipts(NamedTuple):
    """Of a batch of `messages`. `stamp_us` is the last time of arrival that was given out."""

    messages: int
    receipts: list[int]
    stamp_us: int


class Spool:
    """One thread appends and one takes. `readings` and `size_bytes` are what is waiting."""

    def __init__(self, path: Path, refused_max_bytes: float = 50e6) -> None:
        self._refused_max_bytes = self._refused_room_bytes = refused_max_bytes
        self._database = Database(path, _MIGRATIONS, Durability.DURABLE)
        # Each thread has counters of its own, so neither needs a lock.
        self._readings_in = self._bytes_in = self._readings_out = self._bytes_out = 0
        self._messages, self._counted_generation = 0, -1
        self._must_forget = False
        with suppress(FileError):  # The first write will say so.
            self._count()
            self.offer_again()

    @property
    def readings(self) -> int:
        return max(self._readings_in - self._readings_out, 0)

    @property
    def size_bytes(self) -> int:
        return max(self._bytes_in - self._bytes_out, 0)

    def append(
        self,
        samples: Sequence[Sample],
        rejections: Sequence[Rejection],
        recorded: Sequence[Sample] = (),
        receipts: Receipts | None = None,
    ) -> None:
        """On disk when it returns. What is `recorded` for the dashboards counts as no reading."""
        stored = to_json([*samples, *recorded]).decode() if samples or recorded else ""
        with self._database.transaction() as connection:
            self._count()
            if self._must_forget:
                connection.execute("UPDATE receipts SET json = '[]'")
            if stored:
                connection.execute(
                    "INSERT INTO batches VALUES (NULL, ?, ?)", (len(samples), stored)
                )
            if receipts:
                self._messages += receipts.messages
                row = (self._messages, receipts.stamp_us, to_json(receipts.receipts).decode())
                connection.execute("INSERT INTO receipts VALUES (?, ?, ?)", row)
                oldest = self._messages - _RECEIPTS_FOR_MESSAGES
                connection.execute("DELETE FROM receipts WHERE messages < ?", (oldest,))
            self._set_aside(rejections)
        self._must_forget = False
        self._readings_in += len(samples)
        self._bytes_in += len(stored)

    def receipts(self, forget: bool) -> set[int]:
        """Never fails, since the broker queues only for an ingest that has subscribed."""
        self._must_forget |= forget
        with suppress(FileError):
            if self._must_forget:
                self._database.execute("UPDATE receipts SET json = '[]'")
                self._must_forget = False
            rows = self._database.parsed(
                _RECEIPTS.validate_json, "json", "receipts", "WHERE json != '[]'"
            )
            return {receipt for row in rows for receipt in row}
        return set()

    def last_stamp_us(self) -> int:
        with suppress(FileError):
            newest = "ORDER BY messages DESC LIMIT 1"
            return max(self._database.parsed(int, "stamp_us", "receipts", newest), default=0)
        return 0

    def offer_again(self) -> None:
        """Queues what the store has refused, as that may have been its fault."""
        self._database.parsed(_SAMPLES.validate_json, "json", "refused")
        with self._database.transaction() as connection:
            readings, size_bytes = connection.execute(
                "SELECT total(json_array_length(json)), total(length(json)) FROM refused"
            ).fetchone()
            connection.execute(
                "INSERT INTO batches SELECT NULL, json_array_length(json), json FROM refused"
            )
            connection.execute("DELETE FROM refused")
        self._readings_out -= int(readings)
        self._bytes_out -= int(size_bytes)
        self._refused_room_bytes = self._refused_max_bytes

    def take(self, at_least: int) -> SpooledBatch | None:
        """The oldest batches, up to about `at_least` samples. They stay until `remove`."""
        samples: list[Sample] = []
        last_id = size_bytes = readings = 0
        damaged = []
        with self._database.cursor("SELECT id, size, json FROM batches ORDER BY id") as rows:
            self._count()
            while len(samples) < at_least and (row := rows.fetchone()):
                try:
                    size, batch = int(row[1]), from_json(row[2])
                    _SAMPLES.validate_python(batch)
                except UNREADABLE:
                    damaged.append(row[0])
                    continue
                last_id = row[0]
                samples += batch
                size_bytes, readings = size_bytes + len(row[2]), readings + size
        if damaged:
            if not self._database.drop_damaged("batches", damaged):
                raise FileError(
                    "The spool has damaged rows, and there is no room to set them aside."
                )
            return self.take(at_least)
        return (
            SpooledBatch(last_id, size_bytes, readings, samples, self._counted_generation)
            if samples
            else None
        )

    def remove(self, taken: SpooledBatch, refusals: Sequence[Refusal]) -> None:
        with self._database.transaction() as connection:
            if taken.generation != self._database.generation:
                return  # The ids may be another file's. Storing the same again does no harm.
            connection.execute("DELETE FROM batches WHERE id <= ?", (taken.last_id,))
            if refusals:
                self._keep_refused(to_json([sample for sample, _ in refusals]).decode())
            self._set_aside(
                [
                    Rejection(name, time_us / 1e6, Reason.REFUSED_BY_STORE, f"{value:g}: {why}")
                    for (_, name, time_us, value), why in refusals
                ]
            )
        self._readings_out += taken.readings
        self._bytes_out += taken.size_bytes

    def rejections(self, limit: int) -> list[Rejection]:
        """Newest first."""
        return self._database.parsed(
            lambda point, time_s, reason, detail: Rejection(point, time_s, Reason(reason), detail),
            *("point, time_s, reason, detail", "rejected", "ORDER BY id DESC LIMIT ?", limit),
        )

    def close(self) -> None:
        self._database.close()

    def _count(self) -> None:
        """At the start, and again whenever the file may be another."""
        if self._counted_generation != (generation := self._database.generation):
            ((readings, size_bytes, self._messages),) = self._database.execute(
                "SELECT total(size), total(length(json)),"
                " (SELECT ifnull(max(messages), 0) FROM receipts) FROM batches"
            )
            self._readings_in = self._readings_out + int(readings)
            self._bytes_in = self._bytes_out + int(size_bytes)
            self._counted_generation = generation

    def _keep_refused(self, stored: str) -> None:
        """The oldest make way, so that a store that refuses everything cannot fill the disk."""
        self._database.execute("INSERT INTO refused VALUES (?)", stored)
        self._refused_room_bytes -= len(stored)
        while self._refused_room_bytes < 0:
            oldest = "SELECT rowid, length(json) FROM refused ORDER BY rowid LIMIT 1"
            ((row, size_bytes),) = self._database.execute(oldest)
            self._database.execute("DELETE FROM refused WHERE rowid = ?", row)
            self._refused_room_bytes += size_bytes

    def _set_aside(self, rejections: Sequence[Rejection]) -> None:
        by_kind: dict[tuple[str, str], list[Rejection]] = {}
        for rejection in rejections:
            by_kind.setdefault((rejection.point, rejection.reason.value), []).append(rejection)
        for (point, reason), alike in by_kind.items():
            for one in alike[-REJECTIONS_KEPT:]:
                self._database.execute(
                    "INSERT INTO rejected VALUES (NULL, ?, ?, ?, ?)",
                    *(point, one.time_s, reason, one.detail),
                )
            self._database.execute(
                "DELETE FROM rejected WHERE id IN (SELECT id FROM rejected"
                " WHERE point = ? AND reason = ? ORDER BY id DESC LIMIT -1 OFFSET ?)",
                *(point, reason, REJECTIONS_KEPT),
            )
