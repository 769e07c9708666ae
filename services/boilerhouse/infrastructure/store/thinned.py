"""A point's history, of which the oldest part may have been thinned to hourly means."""

from collections.abc import Iterator

from boilerhouse.infrastructure.measurements import READING, READING_HOUR, THINNED
from boilerhouse.infrastructure.store.interface import Store
from boilerhouse_models.basics.series import Series

_PAGE_ROWS = 100_000


def thinned_until_s(store: Store, points: list[str]) -> dict[str, float]:
    """Points that are whole are left out."""
    return {n: float(s.values[0]) for n, s in store.series_of(points, 0, 1, THINNED).items()}


def pages_of(
    store: Store, name: str, start_s: float, end_s: float, measurement: str
) -> Iterator[Series]:
    """In pieces, so that memory does not grow with the range."""
    while start_s < end_s:
        page = store.readings(name, start_s, end_s, measurement, _PAGE_ROWS)
        yield page
        start_s = float(page.times_s[-1]) + 1e-6 if len(page.times_s) == _PAGE_ROWS else end_s


def history_of(store: Store, point: str, start_s: float, end_s: float) -> Iterator[Series]:
    split_s = min(max(thinned_until_s(store, [point]).get(point, 0.0), start_s), end_s)
    yield from pages_of(store, point, start_s, split_s, READING_HOUR)
    yield from pages_of(store, point, split_s, end_s, READING)
