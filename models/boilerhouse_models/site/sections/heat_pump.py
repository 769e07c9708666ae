"""An electric heat pump. Outputs are heat; a grid operator's limits are electric power."""

from collections.abc import Hashable, Mapping
from typing import Annotated, ClassVar, Self

from pydantic import AfterValidator, Field, model_validator

from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.site.fields import Id, NonNegative, Positive
from boilerhouse_models.site.sections.heat_pump_table import (
    CopRow,
    DataSheet,
    check_rows,
    data_sheet,
)
from boilerhouse_models.site.sections.heat_source import HeatSource, OperatingPoint
from boilerhouse_models.site.sections.machine import PointKeys
from boilerhouse_models.site.sections.schedule import Schedule

_LOWEST_SHARE = 0.25
_ABOVE_SETPOINT_K = 7.0
_START_AS_FULL_LOAD_H = 0.05
_METERED = (Quantity.POWER, Quantity.ENERGY)


class HeatPump(HeatSource):
    kind: ClassVar[str] = "heat_pump"
    uses_electricity: ClassVar[bool] = True
    point_keys: ClassVar[PointKeys] = {
        **HeatSource.point_keys,
        "source": (Quantity.TEMPERATURE,),
        "heat": _METERED,
        "electricity": _METERED,
        "defrosting": (Quantity.STATE,),
        "backup_heater": (Quantity.STATE, Quantity.POWER),
        "blocked": (Quantity.STATE,),
        "limited": (Quantity.STATE,),
        "power_limit": (Quantity.POWER,),
    }
    diagnostics_point_keys: ClassVar[PointKeys] = {}
    actuator_keys: ClassVar[Mapping[str, str]] = {
        **HeatSource.actuator_keys,
        "power_cap": "number",
        "sg_ready_1": "switch",
        "sg_ready_2": "switch",
    }

    source: Id
    cop: Annotated[
        tuple[CopRow, ...], Field(min_length=1, max_length=100), AfterValidator(check_rows)
    ]
    max_supply_c: float = Field(55.0, ge=25, le=120)
    min_source_c: float | None = Field(None, ge=-40, le=30)
    electricity: Id | None = None
    defrosting: Id | None = None
    backup_heater: Id | None = None
    backup_kw: Positive | None = None
    blocked: Id | None = None
    blocked_periods: Schedule = ()
    limited: Id | None = None
    limited_kw: NonNegative | None = None
    power_limit: Id | None = None
    limits_itself: bool = False
    power_cap: Id | None = None
    sg_ready_1: Id | None = None
    sg_ready_2: Id | None = None
    sg_ready_force: bool = False

    @property
    def data_sheet(self) -> DataSheet:
        return data_sheet(self.cop, self.max_kw)

    def capacity_kw(self, at: OperatingPoint) -> float:
        if at.supply_c > self.max_supply_c or self.is_too_cold(at.source_c):
            return 0.0
        return max(self.data_sheet.capacity_kw(self._source_c(at), at.supply_c), self.lowest_kw)

    def is_too_cold(self, source_c: float | None) -> bool:
        """Without a reading, that is left to its own protection."""
        lowest_c = self.min_source_c
        return source_c is not None and lowest_c is not None and source_c < lowest_c

    def efficiency_at(self, at: OperatingPoint) -> float:
        """The data sheet's COP."""
        return self.data_sheet.cop(self._source_c(at), min(at.supply_c, self.max_supply_c))

    def _source_c(self, at: OperatingPoint) -> float:
        return self.data_sheet.mean_source_c if at.source_c is None else at.source_c

    @property
    def seasonal_efficiency(self) -> float:
        return self.data_sheet.mean_cop

    @property
    def lowest_kw(self) -> float:
        return _LOWEST_SHARE * self.max_kw if self.min_kw is None else self.min_kw

    @property
    def limit_c(self) -> float:
        return self.max_supply_c + _ABOVE_SETPOINT_K

    @property
    def highest_setpoint_c(self) -> float:
        return self.max_supply_c

    @property
    def default_start_kwh(self) -> float:
        return _START_AS_FULL_LOAD_H * self.max_kw / self.seasonal_efficiency

    @property
    def source_point(self) -> str:
        return self.source

    @property
    def shown_switches(self) -> tuple[str | None, ...]:
        return self.enable, self.sg_ready_1, self.sg_ready_2, self.pump

    @property
    def is_commanded(self) -> bool:
        return bool(self.enable or self.setpoint or self.sg_ready_1)

    @property
    def rotation_group(self) -> Hashable:
        return super().rotation_group, self.source, self.max_supply_c

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.lowest_kw > self.max_kw:
            raise ValueError("'min_kw' must not be above 'max_kw'.")
        if self.fuel:
            raise ValueError("a heat pump takes no 'fuel'. Name that point as 'electricity'.")
        if self.min_source_c is not None and self.min_source_c >= self.max_supply_c:
            raise ValueError("'min_source_c' must be below 'max_supply_c'.")
        if self.min_source_c is not None and all(r.source_c < self.min_source_c for r in self.cop):
            raise ValueError("'min_source_c' is above every row of 'cop'. Is its sign right?")
        if all(row.supply_c > self.max_supply_c for row in self.cop):
            raise ValueError("'max_supply_c' is below every row of 'cop'. Check both.")
        if any(row.max_kw and row.max_kw < (self.min_kw or 0) for row in self.cop):
            raise ValueError("a row of 'cop' has a 'max_kw' below 'min_kw'. Check both.")
        if (self.limited is None) != (self.limited_kw is None):
            raise ValueError("'limited' and 'limited_kw' go together. Give both, or neither.")
        if self.limited_kw and self.limited_kw > self.max_kw:
            raise ValueError("'limited_kw' is electric power in kW, so it is below 'max_kw'.")
        if self.sg_ready_2 and not self.sg_ready_1:
            raise ValueError("'sg_ready_2' needs 'sg_ready_1', the contact that blocks. Add it.")
        if self.sg_ready_force and not self.sg_ready_2:
            raise ValueError("'sg_ready_force' needs both contacts. Add 'sg_ready_2'.")
        if self.sg_ready_1 and (self.enable or self.setpoint):
            raise ValueError("give the SG Ready contacts, or 'enable' and 'setpoint', not both.")
        return self
