"""What makes and stores heat and cold: boilers, hot-water tanks, chillers and an ice store."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from boilerhouse_models.site.fields import Id, Ids, NonNegative, Positive, Section
from boilerhouse_models.site.sections.schedule import ClockTime, Schedule, Weekday

_LOWEST_SHARE = {"modulating": 0.2, "two_stage": 0.6, "single_stage": 1.0}
_START_AS_FULL_LOAD_H = 0.05
_MIN_RETURN_C = 55.0
# A conventional boiler cannot keep its return warm unless its flow is this much warmer.
_LIFT_OVER_RETURN_K = 10.0


def _check_efficiency(share: float) -> float:
    if not 0.3 <= share <= 1:
        raise ValueError(
            "write a share of the gross calorific value without condensation, such as 0.88. "
            "Divide a data sheet's net figure for gas by 1.11."
        )
    return share


class Machine(Section):
    """Something that must not run without water flowing through it."""

    max_kw: Positive
    min_on_s: float = Field(600.0, ge=0, le=14_400)
    min_off_s: float = Field(600.0, ge=0, le=14_400)
    enable: Id | None = None
    pump: Id | None = None
    flow: Id | None = None
    pump_run_on_s: NonNegative = 180.0
    lockout: Id | None = None
    running: Id | None = None

    @model_validator(mode="after")
    def _can_be_stopped(self) -> Self:
        if self.pump and not self.enable:
            raise ValueError("'pump' needs 'enable', the switch that stops the machine. Add it.")
        return self


class Boiler(Machine):
    type: Literal["condensing", "conventional", "district"]
    burner: Literal["modulating", "two_stage", "single_stage"] = "modulating"
    min_kw: NonNegative | None = None
    efficiency: Annotated[float, AfterValidator(_check_efficiency)] | None = None
    price: Id | None = None
    start_cost: Annotated[Decimal, Field(ge=0, le=1_000_000)] | None = None
    standby_c: float | None = Field(None, ge=5, le=90)
    min_return_c: float | None = Field(None, ge=20, le=80)
    max_c: float = Field(95.0, ge=40, le=140)
    temperature: Id | None = None
    return_point: Id | None = Field(None, alias="return")
    setpoint: Id | None = None
    firing: Id | None = None
    second_stage: Id | None = None
    return_valve: Id | None = None
    flue: Id | None = None
    heat: Id | None = None
    fuel: Id | None = None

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


class NightCap(Section):
    max_kw: NonNegative
    periods: Schedule


class BoilerRoom(Section):
    header: Id | None = None
    pressure: Id | None = None
    min_pressure_bar: Positive = 0.8
    make_up: Id | None = None
    header_loss_kw_per_k: NonNegative = 0.0
    rotation_h: Positive = 100.0
    night_cap: NightCap | None = None
    loop_step_s: float = Field(20.0, ge=5, le=60)
    plan_time_limit_s: float = Field(5.0, ge=1, le=60)


class Disinfection(Section):
    day: Weekday = "sun"
    at: ClockTime = "02:00"
    temperature_c: float = Field(65.0, ge=60, le=80)
    hold_min: float = Field(30.0, ge=1, le=180)


class HotWater(Section):
    temperature: Annotated[Ids, Field(min_length=1)]
    volume_l: Positive
    coil_kw: Positive
    pump: Id | None = None
    heat: Id | None = None
    persons: Positive | None = None
    priority: bool = True
    min_c: float = Field(50.0, ge=35, le=65)
    max_c: float = Field(60.0, ge=40, le=75)
    limit_c: float = Field(80.0, ge=50, le=95)
    disinfection: Disinfection | None = Disinfection()
    hygiene_c: float = Field(50.0, ge=30, le=70)
    circulation: Id | None = None
    solar: Id | None = None
    solar_volume_l: NonNegative = 0.0
    hold_back_k: float = Field(5.0, ge=0, le=10)

    @property
    def idle_keys(self) -> set[str]:
        """The thresholds that play no part for this tank."""
        return set() if self.solar else {"hold_back_k"}

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min_c >= self.max_c:
            raise ValueError("'min_c' must be below 'max_c'.")
        hottest_c = max(self.max_c, self.disinfection.temperature_c if self.disinfection else 0)
        if self.limit_c < hottest_c + 5:
            raise ValueError("'limit_c' must be 5 K above 'max_c' and the disinfection.")
        return self


class Chiller(Machine):
    cop: float = Field(3.5, ge=1, le=12)
    price: Id | None = None

    @model_validator(mode="after")
    def _proves_flow(self) -> Self:
        if self.enable and not self.flow:
            raise ValueError("a compressor may start only on proven flow. Add 'flow'.")
        return self


class IceStore(Section):
    capacity_kwh: Positive
    level: Id
    mode: Id
    max_charge_kw: Positive | None = None
    max_melt_kw: Positive | None = None
    temperature: Id | None = None
    pump: Id | None = None
    charge_c: float = Field(-3.0, ge=-10, le=-1)

    @model_validator(mode="after")
    def _has_loop(self) -> Self:
        if self.pump and not self.temperature:
            raise ValueError("'pump' holds the store's 'temperature'. Add that point.")
        return self


class Cooling(Section):
    load: Id
    outdoor: Id | None = None
    supply: Id | None = None
    supply_c: float = Field(7.0, ge=2, le=20)
    ice_store: IceStore | None = None
