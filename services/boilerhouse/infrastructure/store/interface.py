"""What both stores promise. One test suite holds them to it."""

import time
from collections.abc import Callable, Sequence
from typing import Protocol

from boilerhouse.infrastructure.measurements import LATE_DATA, MANUAL_READING, RAW_READING, READING
from boilerhouse_models.accounting.metering.history import History
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.series import Series
from boilerhouse_models.basics.times import DAY_S, HOUR_S, LATEST_S
from boilerhouse_models.telemetry.readings import Reading

BATCH_SAMPLES = 5000
LATE_AFTER_S = HOUR_S
# Not every InfluxDB can delete, so this takes the place of a manual reading that is withdrawn.
WITHDRAWN = -1.0

Sample = tuple[str, str, int, float]
"""Measurement, name, time in epoch microseconds, value."""
Refusal = tuple[Sample, str]


def to_us(time_s: float) -> int:
    return round(time_s * 1e6)


def samples_of(reading: Reading, time_us: int) -> list[Sample]:
    samples = [(READING, reading.point, time_us, reading.value)]
    if reading.raw is not None:
        samples.append((RAW_READING, reading.point, time_us, reading.raw))
    return samples


class StoreError(BoilerhouseError):
    """The store cannot be used just now. Trying again later is safe."""

    retry_after_s = 0.0


class CannotDeleteError(StoreError):
    """This kind of store never deletes."""


class Store(History, Protocol):
    """One site's series. Every method may raise `StoreError`."""

    now_s: Callable[[], float]

    def prepare(self) -> None:
        """Creates what is missing, and checks the format version."""

    def write(self, samples: Sequence[Sample]) -> list[Refusal]:
        """Writes all but those returned. A sample replaces one of the same name and time.

        Late readings leave a mark on their day, which tells what was derived from it is outdated.
        """
        late_us, day_us = to_us(self.now_s() - LATE_AFTER_S), to_us(DAY_S)
        days = {
            time_us // day_us
            for measurement, _, time_us, _ in samples
            if time_us < late_us and measurement in (READING, MANUAL_READING)
        }
        # Last, so that whoever sees a mark also sees its readings.
        marks = [(LATE_DATA, READING, day * day_us, time.time()) for day in days]
        return [each for each in self.put([*samples, *marks]) if each[0][0] != LATE_DATA]

    def put(self, samples: Sequence[Sample]) -> list[Refusal]:
        """As `write`, but it leaves no marks: for copies of a whole store."""

    def delete(self, measurement: str, name: str, before_s: float, since_s: float = 0) -> None: ...

    def names(self, measurement: str) -> list[str]: ...

    def first_reading_s(self) -> float | None: ...

    def hourly_means(self, start_s: float, end_s: float) -> dict[str, Series]:
        """Of each point's readings, dated at the start of the UTC hour."""

    def retention_s(self) -> float | None:
        """After how long the store itself drops everything, if it does."""

    def clock_lead_s(self) -> float | None:
        """How far its server's clock is ahead of ours, if it has one."""

    def readings(
        self,
        point: str,
        start_s: float,
        end_s: float,
        measurement: str = READING,
        limit: int | None = None,
    ) -> Series:
        """Oldest first, from `start_s` up to, but not at, `end_s`."""

    def series_of(
        self, names: Sequence[str], start_s: float, end_s: float, measurement: str
    ) -> dict[str, Series]:
        """Of many names at once. Those with no samples in the range are left out."""

    def counts_and_sums(
        self, names: Sequence[str], start_s: float, end_s: float, measurement: str
    ) -> dict[str, tuple[int, float]]:
        """Those with no samples in the range are left out."""

    def manual_readings(self, point: str) -> Series:
        entered = self.readings(point, 0, LATEST_S, MANUAL_READING)
        return Series(*(column[entered.values != WITHDRAWN] for column in entered))

    def latest(self) -> dict[str, tuple[float, float]]:
        """The time and value of each point's newest reading."""

    def close(self) -> None: ...
