"""A heat pump's data sheet: its rows, their checks, and the values between and beyond them.

COP = share(source, supply) * Carnot's COP. The share changes little over a machine's range, so one
or two rows say much. It is a plane through the rows, bent so that it meets each of them.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import permutations
from statistics import fmean
from typing import Self

from pydantic import Field, model_validator

from boilerhouse_models.site.fields import Positive, Section

_ZERO_C_K = 273.15
_CONDENSER_ABOVE_K, _EVAPORATOR_BELOW_K = 2.0, 6.0
# A compressor needs a least pressure ratio, so a smaller lift gains nothing more.
_LEAST_LIFT_K = 25.0
_BEST_SHARE_OF_IDEAL = 0.8
# Defrosting and rounding make real tables a little uneven.
_UNEVENNESS = 1.05
_RATED_SOURCE_C = 2.0
_CAPACITY_LOSS_PER_K = 0.02
_LEAST_CAPACITY_SHARE = 0.3


class CopRow(Section):
    source_c: float = Field(ge=-40, le=60)
    supply_c: float = Field(ge=15, le=120)
    cop: float = Field(ge=1, le=15)
    max_kw: Positive | None = None

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.supply_c <= self.source_c:
            raise ValueError("'supply_c' must be above 'source_c'. Are the two swapped?")
        ideal = (self.supply_c + _ZERO_C_K) / (self.supply_c - self.source_c)
        if self.cop > _BEST_SHARE_OF_IDEAL * ideal:
            raise ValueError(
                f"no heat pump has a COP of {self.cop:g} from {self.source_c:g} to "
                f"{self.supply_c:g} °C. Carnot's limit is {ideal:.1f}, and good machines reach "
                "about half of it. Check the row against the data sheet."
            )
        return self


def check_rows(rows: tuple[CopRow, ...]) -> tuple[CopRow, ...]:
    for easy, hard in permutations(rows, 2):
        if (easy.source_c, easy.supply_c) == (hard.source_c, hard.supply_c):
            raise ValueError(f"two rows are for {_between(easy)}. Remove one.")
        is_easier = easy.source_c >= hard.source_c and easy.supply_c <= hard.supply_c
        if is_easier and hard.cop > _UNEVENNESS * easy.cop:
            raise ValueError(
                f"the COP is {hard.cop:g} for {_between(hard)}, but only {easy.cop:g} for "
                f"{_between(easy)}. It must fall as the lift grows. Check both rows."
            )
    return rows


def _between(row: CopRow) -> str:
    return f"a source of {row.source_c:g} °C and a supply of {row.supply_c:g} °C"


def carnot_cop(source_c: float, supply_c: float) -> float:
    """Between the refrigerant's temperatures, which lie outside those of air and water."""
    condenser_c = supply_c + _CONDENSER_ABOVE_K
    lift_k = max(condenser_c - (source_c - _EVAPORATOR_BELOW_K), _LEAST_LIFT_K)
    return (condenser_c + _ZERO_C_K) / lift_k


class _Surface:
    """Through values at (source, supply). Beyond their range it keeps the value at the edge."""

    def __init__(self, points: Sequence[tuple[float, float, float]]) -> None:
        xs, ys, values = zip(*points, strict=True)
        self.ranges = [(min(each), max(each)) for each in (xs, ys, values)]
        self.mean = x0, y0, v0 = fmean(xs), fmean(ys), fmean(values)
        # The added 1 K² leaves the plane level in a direction of which the rows say nothing.
        xx, yy = sum((x - x0) ** 2 for x in xs) + 1, sum((y - y0) ** 2 for y in ys) + 1
        xy = sum((x - x0) * (y - y0) for x, y, _ in points)
        xv = sum((x - x0) * (v - v0) for x, _, v in points)
        yv = sum((y - y0) * (v - v0) for _, y, v in points)
        determinant = xx * yy - xy**2
        self.slopes = (xv * yy - yv * xy) / determinant, (yv * xx - xv * xy) / determinant
        self.residuals = [(x, y, v - self._plane(x, y)) for x, y, v in points]

    def _plane(self, x: float, y: float) -> float:
        x0, y0, v0 = self.mean
        return v0 + self.slopes[0] * (x - x0) + self.slopes[1] * (y - y0)

    def _within(self, axis: int, value: float) -> float:
        return min(max(value, self.ranges[axis][0]), self.ranges[axis][1])

    def at(self, source_c: float, supply_c: float) -> float:
        x, y = self._within(0, source_c), self._within(1, supply_c)
        total = weights = 0.0
        for row_x, row_y, residual in self.residuals:
            weight = 1 / ((x - row_x) ** 2 + (y - row_y) ** 2 + 1e-9)
            total, weights = total + weight * residual, weights + weight
        return self._within(2, self._plane(x, y) + total / weights)


class DataSheet:
    def __init__(self, rows: tuple[CopRow, ...], max_kw: float) -> None:
        self._rows, self._max_kw = rows, max_kw  # Kept, so that their identity is not reused.
        self._share = _Surface(
            [(r.source_c, r.supply_c, r.cop / carnot_cop(r.source_c, r.supply_c)) for r in rows]
        )
        outputs = [(r.source_c, r.supply_c, r.max_kw) for r in rows if r.max_kw]
        rated_c = min(max(row.source_c for row in rows), _RATED_SOURCE_C)
        self._output = _Surface(outputs or [(rated_c, rows[0].supply_c, max_kw)])
        self.mean_source_c = fmean(row.source_c for row in rows)
        self.mean_cop = fmean(row.cop for row in rows)
        # A plan asks for the same temperatures again and again.
        self.cop = lru_cache(maxsize=2048)(self._cop)
        self.capacity_kw = lru_cache(maxsize=2048)(self._capacity_kw)

    def _cop(self, source_c: float, supply_c: float) -> float:
        return max(self._share.at(source_c, supply_c) * carnot_cop(source_c, supply_c), 1.0)

    def _capacity_kw(self, source_c: float, supply_c: float) -> float:
        coldest_c, warmest_c = self._output.ranges[0]
        beyond_k = source_c - min(max(source_c, coldest_c), warmest_c)
        share = max(1 + _CAPACITY_LOSS_PER_K * beyond_k, _LEAST_CAPACITY_SHARE)
        return min(self._output.at(source_c, supply_c) * share, self._max_kw)


_SHEETS: dict[tuple[int, float], DataSheet] = {}
_MOST_SHEETS = 256


def data_sheet(rows: tuple[CopRow, ...], max_kw: float) -> DataSheet:
    """Found by the rows' identity, since hashing them would take a third of a plan's time."""
    if (sheet := _SHEETS.get((id(rows), max_kw))) is None:
        if len(_SHEETS) >= _MOST_SHEETS:
            _SHEETS.clear()
        sheet = _SHEETS[id(rows), max_kw] = DataSheet(rows, max_kw)
    return sheet
