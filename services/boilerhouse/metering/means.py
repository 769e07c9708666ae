"""Hourly means of all readings, for long charts and in place of readings that `retention` ends."""

from boilerhouse.infrastructure.measurements import (
    HEALTH,
    PLAN,
    PLAN_AHEAD,
    RAW_READING,
    READING,
    READING_HOUR,
    THINNED,
)
from boilerhouse.infrastructure.store.interface import (
    BATCH_SAMPLES,
    Sample,
    Store,
    StoreError,
    to_us,
)
from boilerhouse.infrastructure.store.thinned import thinned_until_s
from boilerhouse_models.accounting.metering.retention import thinnable_points
from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.site.schema import Site

_LEAST_DAYS = 30
_MEANS_AT_ONCE = 50_000


def write_means(site: Site, store: Store, start_s: float, end_s: float) -> None:
    """A thinned hour keeps its mean, since a late reading is not all that it held."""
    start_s = start_s // HOUR_S * HOUR_S
    thinned_s = thinned_until_s(store, list(site.points))
    step_s = min(max(_MEANS_AT_ONCE // (len(site.points) or 1), 1), 24 * 30) * HOUR_S
    while start_s < end_s:
        stop_s, samples = min(start_s + step_s, end_s), list[Sample]()
        for name, means in store.hourly_means(start_s, stop_s).items():
            until_s = min(thinned_s.get(name, 0.0), stop_s)
            kept = (
                store.readings(name, start_s, until_s, READING_HOUR) if start_s < until_s else None
            )
            kept_s = set(kept.times_s.tolist()) if kept else set()
            samples += [
                (READING_HOUR, name, to_us(t), v) for t, v in means.pairs() if t not in kept_s
            ]
        for first in range(0, len(samples), BATCH_SAMPLES):
            for _, why in store.write(samples[first : first + BATCH_SAMPLES])[:1]:
                raise StoreError(f"The store refuses hourly means: {why}.")
        start_s = stop_s


def thin(site: Site, store: Store, now_s: float) -> None:
    """Deletes only what it has just averaged, and nothing that a bill can need."""
    if not site.retention:
        return
    kept_s = site.retention.readings_days * DAY_S
    hours = store.counts_and_sums(list(site.points), now_s - kept_s, now_s, READING_HOUR)
    fullest = max(hours, key=lambda point: hours[point][0], default=None)
    if fullest is None or hours[fullest][0] < 24 * _LEAST_DAYS:
        return
    # A clock that has jumped ahead must not age anything, so a gap counts only a month later.
    hours_s = store.readings(fullest, now_s - kept_s, now_s, READING_HOUR).times_s
    sure_s = min(now_s, float(hours_s[-24 * _LEAST_DAYS]) + (_LEAST_DAYS + 1) * DAY_S)
    before_s = (sure_s - kept_s) // DAY_S * DAY_S
    oldest = ((p, store.readings(p, 0, before_s, limit=1).times_s) for p in thinnable_points(site))
    if due := {point: float(first_s[0]) for point, first_s in oldest if len(first_s)}:
        write_means(site, store, min(due.values()), before_s)
        already_s = thinned_until_s(store, list(due))
        for point in due:
            store.delete(RAW_READING, point, before_s)  # First, to learn if the store can delete.
            store.write([(THINNED, point, 0, max(before_s, already_s.get(point, 0.0)))])
            store.delete(READING, point, before_s)
    for measurement in (HEALTH, PLAN, PLAN_AHEAD):
        for name in store.names(measurement):
            store.delete(measurement, name, before_s)
