"""A boiler or a district heat station. Efficiencies are on the gross calorific value."""

from collections.abc import Hashable, Mapping
from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.site.fields import Id
from boilerhouse_models.site.sections.heat_source import HeatSource, OperatingPoint
from boilerhouse_models.site.sections.machine import PointKeys

_LOWEST_SHARE = {"modulating": 0.2, "two_stage": 0.6, "single_stage": 1.0}
_START_AS_FULL_LOAD_H = 0.05
_MIN_RETURN_C = 55.0
# A conventional boiler cannot keep its return warm unless its flow is this much warmer.
_LIFT_OVER_RETURN_K = 10.0
_BELOW_LIMIT_K = 8.0
_DRY_EFFICIENCY = {"condensing": 0.88, "conventional": 0.82, "district": 0.98}
_SEASONAL_EFFICIENCY = _DRY_EFFICIENCY | {"condensing": 0.9}
_DEW_POINT_C = 55.0
CONDENSING_GAIN_PER_K = 0.003
_MOST_CONDENSING_GAIN = 0.1
# What a firing boiler loses through its casing, as a share of its size. Part load then costs more.
_CASING_LOSS = 0.005


def _check_efficiency(share: float) -> float:
    if not 0.3 <= share <= 1:
        raise ValueError(
            "write a share of the gross calorific value without condensation, such as 0.88. "
            "Divide a data sheet's net figure for gas by 1.11."
        )
    return share


class Boiler(HeatSource):
    kind: ClassVar[str] = "boiler"
    diagnostics_point_keys: ClassVar[PointKeys] = {
        "flue": (Quantity.TEMPERATURE,),
        **HeatSource.diagnostics_point_keys,
    }
    actuator_keys: ClassVar[Mapping[str, str]] = {
        "enable": "switch",
        "pump": "switch",
        "second_stage": "switch",
        "setpoint": "number",
        "firing": "number",
        "return_valve": "number",
    }

    type: Literal["condensing", "conventional", "district"]
    burner: Literal["modulating", "two_stage", "single_stage"] = "modulating"
    efficiency: Annotated[float, AfterValidator(_check_efficiency)] | None = None
    standby_c: float | None = Field(None, ge=5, le=90)
    min_return_c: float | None = Field(None, ge=20, le=80)
    max_c: float = Field(95.0, ge=40, le=140)
    firing: Id | None = None
    second_stage: Id | None = None
    return_valve: Id | None = None
    flue: Id | None = None

    def capacity_kw(self, at: OperatingPoint) -> float:
        """Asked for hotter water than it may make, it still gives all that it can."""
        return self.max_kw

    def efficiency_at(self, at: OperatingPoint) -> float:
        below_k = max(_DEW_POINT_C - max(at.return_c, self.lowest_return_c or 0.0), 0.0)
        gain = min(self.efficiency_loss_per_k * below_k, _MOST_CONDENSING_GAIN)
        return min((self.efficiency or _DRY_EFFICIENCY[self.type]) + gain, 1.0)

    @property
    def seasonal_efficiency(self) -> float:
        return self.efficiency or _SEASONAL_EFFICIENCY[self.type]

    @property
    def efficiency_loss_per_k(self) -> float:
        return CONDENSING_GAIN_PER_K if self.type == "condensing" else 0.0

    @property
    def running_loss_kw(self) -> float:
        return 0.0 if self.type == "district" else _CASING_LOSS * self.max_kw

    @property
    def limit_c(self) -> float:
        return self.max_c

    @property
    def highest_setpoint_c(self) -> float:
        return self.max_c - _BELOW_LIMIT_K

    @property
    def lowest_kw(self) -> float:
        if self.min_kw is not None:
            return self.min_kw
        return 0.0 if self.type == "district" else _LOWEST_SHARE[self.burner] * self.max_kw

    @property
    def lowest_return_c(self) -> float | None:
        if self.min_return_c is None and self.type == "conventional":
            return _MIN_RETURN_C
        return self.min_return_c

    @property
    def lowest_c(self) -> float:
        """The coolest water that it may make while it fires."""
        return self.lowest_return_c + _LIFT_OVER_RETURN_K if self.lowest_return_c else 0.0

    @property
    def default_start_kwh(self) -> float:
        """The purge loss and the wear of a start, as fuel."""
        return 0.0 if self.type == "district" else _START_AS_FULL_LOAD_H * self.max_kw

    @property
    def output_actuators(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.firing, self.second_stage)))

    @property
    def shown_temperatures(self) -> tuple[str | None, ...]:
        return self.temperature, self.return_point, self.flue

    @property
    def shown_switches(self) -> tuple[str | None, ...]:
        return self.enable, self.second_stage, self.pump

    @property
    def symbol(self) -> str:
        return "district" if self.type == "district" else self.kind

    @property
    def rotation_group(self) -> Hashable:
        return super().rotation_group, self.type, self.efficiency

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.lowest_kw > self.max_kw:
            raise ValueError("'min_kw' must not be above 'max_kw'.")
        if self.burner == "single_stage" and self.min_kw not in (None, self.max_kw):
            raise ValueError("a single-stage burner has one output. Remove 'min_kw'.")
        if self.firing and self.burner != "modulating":
            raise ValueError("'firing' is for a modulating burner. Remove it.")
        if self.second_stage and self.burner != "two_stage":
            raise ValueError("'second_stage' needs 'burner: two_stage'. Add that.")
        if (self.firing or self.second_stage) and not (self.setpoint or self.enable):
            raise ValueError("'firing' and 'second_stage' need 'enable' or 'setpoint'. Add one.")
        needs_sensor = self.standby_c or ((self.firing or self.second_stage) and not self.setpoint)
        if needs_sensor and not self.temperature:
            raise ValueError("holding this boiler's temperature needs 'temperature'. Add it.")
        if self.return_valve and not (self.return_point and self.lowest_return_c):
            raise ValueError("'return_valve' needs the point 'return', and a 'min_return_c'.")
        if (least_c := max(self.lowest_c, self.standby_c or 0) + 10) > self.max_c:
            because = (
                "'standby_c'"
                if least_c > self.lowest_c + 10
                else f"a return of {self.lowest_return_c} °C"
            )
            raise ValueError(
                f"'max_c' must be at least {least_c:g}, to leave room above {because}."
            )
        return self
