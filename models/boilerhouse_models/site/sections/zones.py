"""What is controlled: heating zones."""

from typing import Literal, Self

from pydantic import Field, model_validator

from boilerhouse_models.site.fields import Id, Ids, Positive, Section
from boilerhouse_models.site.sections.schedule import DAYTIME, Holidays, Schedule

SteerBy = Literal["outdoor", "curve_shift", "room_setpoint"]


class Steer(Section):
    """How the controller that is already installed is made to give the wanted supply."""

    by: SteerBy
    actuator: Id


class Zone(Section):
    """A heating circuit and the rooms that it serves."""

    temperature: Ids = ()
    outdoor: Id
    heat: Id | None = None
    supply: Id | None = None
    irradiance: Id | None = None
    supply_setpoint: Id | None = None
    steer: Steer | None = None
    valve: Id | None = None
    pump: Id | None = None
    air_handler: bool = False
    return_point: Id | None = Field(None, alias="return")
    position: Id | None = None
    circuit: Literal["mixing", "injection", "diverting", "throttling"] = "mixing"
    control: Literal["mpc", "curve"] = "mpc"
    learn: bool = True
    schedule: Schedule = DAYTIME
    holidays: Holidays = ()
    comfort_c: float = Field(21.0, ge=15, le=26)
    setback_c: float = Field(18.0, ge=8, le=24)
    curve_shift_k: float = Field(0.0, ge=-15, le=15)
    coldest_weight: float | None = Field(None, ge=0, le=1)
    holiday_c: float = Field(15.0, ge=8, le=24)
    summer_above_c: float = Field(18.0, ge=8, le=40)
    frost_c: float = Field(7.0, ge=3, le=12)
    design_outdoor_c: float = Field(-12.0, ge=-50, le=10)
    design_supply_c: float = Field(70.0, ge=28, le=130)
    design_return_c: float | None = Field(None, ge=21, le=110)
    design_heat_kw: Positive | None = None
    max_supply_c: float | None = Field(None, ge=28, le=140)
    time_constant_h: float = Field(60.0, ge=5, le=400)

    @property
    def sets_supply(self) -> bool:
        """Whether Boilerhouse has a way to give the circuit a supply temperature of its own."""
        return bool(self.valve or self.supply_setpoint or self.steer)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.steer and (self.valve or self.supply_setpoint):
            raise ValueError("give only one of 'steer', 'valve' and 'supply_setpoint'.")
        if self.steer and not self.supply:
            raise ValueError("'steer' needs 'supply', to learn how the controller answers. Add it.")
        if self.valve and self.supply_setpoint:
            raise ValueError("give 'valve' or 'supply_setpoint', not both.")
        if self.valve and not self.supply:
            raise ValueError("'valve' needs 'supply', the temperature that it holds. Add it.")
        if self.design_return_c and self.design_return_c >= self.design_supply_c:
            raise ValueError("'design_return_c' must be below 'design_supply_c'.")
        return self
