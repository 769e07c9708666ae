"""The stored history up to the start of a run, and the run's own record after it."""

from array import array
from bisect import bisect_left

import numpy as np

from boilerhouse.infrastructure.measurements import READING
from boilerhouse.infrastructure.store.interface import Store
from boilerhouse_models.basics.series import Series


class RunHistory:
    """The store is only read. What it holds from `start_s` on is not this run's past."""

    def __init__(self, store: Store | None, start_s: float) -> None:
        self._store, self._start_s = store, start_s
        self._own: dict[tuple[str, str], tuple[array[float], array[float]]] = {}

    def add(self, measurement: str, name: str, time_s: float, value: float) -> None:
        times_s, values = self._own.setdefault((measurement, name), (array("d"), array("d")))
        times_s.append(time_s)
        values.append(value)

    def readings(
        self, point: str, start_s: float, end_s: float, measurement: str = READING
    ) -> Series:
        stored = Series.of([])
        if self._store and start_s < self._start_s:
            stored = self._store.readings(point, start_s, min(end_s, self._start_s), measurement)
        times_s, values = self._own.get((measurement, point), (array("d"), array("d")))
        part = slice(bisect_left(times_s, start_s), bisect_left(times_s, end_s))
        return Series(
            np.append(stored.times_s, times_s[part]), np.append(stored.values, values[part])
        )

    def latest(self) -> dict[str, tuple[float, float]]:
        stored = self._store.latest() if self._store else {}
        return {name: (min(t, self._start_s), value) for name, (t, value) in stored.items()} | {
            name: (times_s[-1], values[-1])
            for (measurement, name), (times_s, values) in self._own.items()
            if measurement == READING
        }

    def nonzero_times(self, point: str, time_s: float, count: int) -> list[float]:
        stored = []
        if self._store:
            stored = self._store.nonzero_times(point, min(time_s, self._start_s), count)
        own = self.readings(point, self._start_s, np.inf)
        found = [t for t in stored if t < self._start_s] + own.times_s[own.values != 0].tolist()
        wanted = [t for t in found if (t >= time_s) == (count > 0)]
        return sorted(wanted, reverse=count < 0)[: abs(count)]

    def manual_readings(self, point: str) -> Series:
        entered = self._store.manual_readings(point) if self._store else Series.of([])
        return Series(*(column[entered.times_s < self._start_s] for column in entered))
