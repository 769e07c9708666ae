"""Counting the readings that an import leaves in the store, where a log may repeat a time."""

import math
from collections.abc import Sequence
from operator import itemgetter
from typing import IO

import numpy as np

from boilerhouse.infrastructure.measurements import READING
from boilerhouse.infrastructure.store.interface import Sample


class ReadingCount:
    """Keys wait in a file, and only batches that overlap in time are ever in memory together."""

    def __init__(self, scratch: IO[bytes]) -> None:
        self._scratch = scratch
        self._batches: list[tuple[int, int, int, int]] = []

    def add(self, samples: Sequence[Sample], first_us: int, last_us: int) -> None:
        readings = [sample for sample in samples if sample[0] == READING]
        keys = np.fromiter(map(hash, map(itemgetter(1, 2), readings)), np.int64, len(readings))
        self._batches.append((first_us, last_us, self._scratch.tell(), keys.nbytes))
        self._scratch.write(keys.tobytes())

    def total(self) -> int:
        count, until_us, keys = 0, -math.inf, bytearray()
        for first_us, last_us, position, size in sorted(self._batches):
            if first_us > until_us:
                count, keys = count + _distinct(keys), bytearray()
            self._scratch.seek(position)
            keys += self._scratch.read(size)
            until_us = max(until_us, last_us)
        return count + _distinct(keys)


def _distinct(content: bytearray) -> int:
    keys = np.frombuffer(content, np.int64)
    keys.sort()
    return len(keys) - int((keys[1:] == keys[:-1]).sum())
