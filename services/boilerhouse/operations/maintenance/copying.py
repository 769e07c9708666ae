"""Copying series between stores of any kind."""

from collections.abc import Iterator

import numpy as np

from boilerhouse.infrastructure.measurements import (
    LATE_DATA,
    NAME_TAGS,
    READING,
    ROLLUP_CHECKSUM,
    ROLLUP_STAMP,
)
from boilerhouse.infrastructure.store.interface import BATCH_SAMPLES, Store, StoreError, to_us
from boilerhouse_models.basics.series import Series

# Checksums and stamps go first, what outdates them last, so that a live store's copy is sound.
_TURNS = {ROLLUP_STAMP: -1, ROLLUP_CHECKSUM: -1, READING: 1, LATE_DATA: 2}


def series_in(store: Store) -> Iterator[tuple[str, str]]:
    """Measurement and name."""
    for measurement in sorted(NAME_TAGS, key=lambda each: _TURNS.get(each, 0)):
        yield from ((measurement, name) for name in store.names(measurement))


def fill_in(store: Store, measurement: str, name: str, page: Series, marks: bool = False) -> int:
    """Writes what the store lacks, reads it back, and returns how much that was."""

    def lacking() -> list[tuple[float, float]]:
        span_s = float(page.times_s[0]), float(page.times_s[-1]) + 1e-6
        is_new = ~np.isin(page.times_s, store.readings(name, *span_s, measurement).times_s)
        return Series(page.times_s[is_new], page.values[is_new]).pairs()

    samples = [(measurement, name, to_us(t), v) for t, v in lacking()] if len(page.values) else []
    for first in range(0, len(samples), BATCH_SAMPLES):
        for _, why in (store.write if marks else store.put)(samples[first : first + BATCH_SAMPLES]):
            raise StoreError(f"The store refuses a {measurement} of '{name}': {why}.")
    if samples and (lost := lacking()):
        raise StoreError(f"The store does not give back {len(lost):,} of '{name}'. Try again.")
    return len(samples)
