"""A time series as two arrays."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Series(NamedTuple):
    """Times are strictly rising."""

    times_s: Floats
    values: Floats

    @classmethod
    def of(cls, pairs: Sequence[Sequence[float]]) -> Self:
        table = np.array(pairs, dtype=float).reshape(-1, 2)
        return cls(table[:, 0].copy(), table[:, 1].copy())

    def cut(self, start: int, stop: int | None = None) -> "Series":
        return Series(self.times_s[start:stop], self.values[start:stop])

    def with_readings(self, other: "Series") -> "Series":
        """Both together. Where they share a time, the other's value holds."""
        if not len(other.times_s):
            return self
        times_s, first = np.unique(np.concatenate((other.times_s, self.times_s)), return_index=True)
        return Series(times_s, np.concatenate((other.values, self.values))[first])

    def held_at(self, times_s: Floats, lasts_s: float) -> Floats:
        """The last value at each time; NaN if that is older than `lasts_s`."""
        index = np.searchsorted(self.times_s, times_s, side="right")
        age_s = times_s - np.append(-np.inf, self.times_s)[index]
        return np.where(age_s <= lasts_s, np.append(np.nan, self.values)[index], np.nan)

    def pairs(self) -> list[tuple[float, float]]:
        return list(zip(self.times_s.tolist(), self.values.tolist(), strict=True))

    def means(self, edges_s: Sequence[float]) -> "Series":
        """The mean between each two edges, at the earlier one. Empty periods are left out."""
        return means_of([self], edges_s)


def means_of(pieces: Iterable[Series], edges_s: Sequence[float]) -> Series:
    edges = np.array(edges_s)
    counts, sums = np.zeros((2, len(edges) - 1))
    for piece in pieces:
        counts += np.histogram(piece.times_s, edges)[0]
        sums += np.histogram(piece.times_s, edges, weights=piece.values)[0]
    return Series(edges[:-1][counts > 0], sums[counts > 0] / counts[counts > 0])
