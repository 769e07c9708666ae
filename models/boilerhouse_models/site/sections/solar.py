"""A solar loop."""

from collections.abc import Iterator
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from boilerhouse_models.site.fields import Id, Positive, Section
from boilerhouse_models.site.sections.schedule import ComfortPeriod, Holidays, Schedule

Scheme = Literal[
    "thermosiphon", "thermostat", "differential", "bypass", "three_sensor", "two_level"
]

_DRAIN_BACK_MAX_C = 95
_VALVES = ("bypass_valve", "tank_valve", "store_valve")
# For each scheme, the keys that it needs and those that it may have.
_PARTS: dict[Scheme, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "thermosiphon": ((), ()),
    "thermostat": (("pump",), ("drain_back",)),
    "differential": (("pump",), ("drain_back", "store", "store_valve", "tank_valve")),
    "bypass": (("pump", "tank_valve"), ("bypass_valve",)),
    "three_sensor": (("pump", "node", "tank_valve"), ("bypass_valve",)),
    "two_level": (("pump", "node", "tank_valve", "store", "store_valve"), ("bypass_valve",)),
}
_BROUGHT_IN = {
    "frost_c": "It needs 'frost_protection: true'.",
    "cooling_from_c": "It needs 'collector_cooling: true'.",
    "holiday_tank_c": "It needs 'holiday_cooling: true'.",
    "run_during": "It needs 'scheme: bypass' and 'run_on: timer'.",
    "store_max_c": "It needs a 'store'; for the only tank or pool, write 'tank_max_c'.",
}
_CIRCULATING = ("kick", "frost_protection", "collector_cooling", "holiday_cooling")


class Collectors(Section):
    """The curve of ISO 9806, from the data sheet, for the same area as `area_m2`."""

    area_m2: Positive
    eta0: float = Field(0.78, gt=0, le=1)
    a1_w_m2_k: float = Field(3.6, ge=0, le=50)
    a2_w_m2_k2: float = Field(0.014, ge=0, le=1)


class Kick(Section):
    """A tube collector's sensor feels the heat only once the fluid has moved."""

    every_min: float = Field(30.0, ge=5, le=120)
    run_s: float = Field(30.0, ge=5, le=300)
    during: Schedule = (ComfortPeriod.model_validate({"from": "07:00", "to": "19:00"}),)
    below_tank_k: float = Field(0.0, ge=0, le=50)


class DrainBack(Section):
    fill_s: float = Field(300.0, ge=10, le=1800)
    drain_s: float = Field(180.0, ge=10, le=1800)


class SolarLoop(Section):
    scheme: Scheme
    collector: Id
    tank: Id
    tank_top: Id | None = None
    node: Id | None = None
    store: Id | None = None
    outdoor: Id | None = None
    irradiance: Id | None = None
    pump: Id | None = None
    speed: Id | None = None
    bypass_valve: Id | None = None
    tank_valve: Id | None = None
    store_valve: Id | None = None
    valve_travel_s: float = Field(0.0, ge=0, le=600)

    on_difference_k: float = Field(6.0, ge=2, le=20)
    hysteresis_k: float = Field(2.0, ge=0.5, le=10)
    run_on: Literal["thermostat", "timer", "light"] = "thermostat"
    on_c: float = Field(40.0, ge=10, le=90)
    on_w_m2: float = Field(200.0, ge=20, le=800)
    run_during: Schedule = (ComfortPeriod.model_validate({"from": "09:00", "to": "17:00"}),)
    tank_target_c: float = Field(50.0, ge=20, le=90)
    target_hysteresis_k: float = Field(3.0, ge=2, le=5)
    store_priority: bool = False
    load_min: float = Field(15.0, ge=1, le=60)
    pause_min: float = Field(2.0, ge=1, le=30)
    aim_difference_k: float = Field(10.0, ge=4, le=30)
    min_speed_percent: float = Field(30.0, ge=10, le=100)
    min_run_s: float = Field(0.0, ge=0, le=1800)
    max_warming_min: float = Field(30.0, ge=5, le=240)

    tank_max_c: float = Field(60.0, ge=20, le=90)
    store_max_c: float = Field(60.0, ge=10, le=90)
    collector_max_c: float = Field(130.0, ge=80, le=200)
    frost_protection: bool = False
    frost_c: float = Field(4.0, ge=-40, le=10)
    collector_cooling: bool = False
    cooling_from_c: float = Field(110.0, ge=70, le=160)
    tank_limit_c: float = Field(90.0, ge=40, le=95)
    holiday_cooling: bool = False
    holiday_tank_c: float = Field(35.0, ge=20, le=80)
    holidays: Holidays = ()
    drain_back: DrainBack | None = None
    kick: Kick | None = None
    exercise_after_days: float = Field(7.0, ge=0, le=365)
    heat_recovery: bool = False

    collectors: Collectors | None = None
    meter: Id | None = None
    backup_meter: Id | None = None
    backup_efficiency: float = Field(0.85, gt=0, le=8)
    pump_w: Positive | None = None

    @property
    def sensors(self) -> tuple[str, ...]:
        return tuple(
            filter(None, (self.collector, self.tank, self.tank_top, self.node, self.store))
        )

    @property
    def required_points(self) -> tuple[str, ...]:
        """Those without which it stands. Without the store's, the tank is still served."""
        light = (self.irradiance,) if self.run_on == "light" and self.irradiance else ()
        return (*(point for point in self.sensors if point != self.store), *light)

    @property
    def valves(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.bypass_valve, self.tank_valve, self.store_valve)))

    @property
    def has_bypass(self) -> bool:
        return self.scheme in ("bypass", "three_sensor", "two_level")

    @property
    def has_solenoids(self) -> bool:
        """One on each branch. Otherwise its valves are three-way, and never all shut."""
        return bool(self.bypass_valve if self.has_bypass else self.tank_valve)

    @property
    def idle_keys(self) -> set[str]:
        """The thresholds that play no part in this loop."""
        pumped, bypass = bool(self.pump), self.scheme == "bypass"
        in_use = {
            "on_difference_k": pumped and self.scheme != "thermostat",
            "hysteresis_k": pumped,
            "tank_max_c": pumped,
            "on_c": self.scheme == "thermostat" or (bypass and self.run_on == "thermostat"),
            "on_w_m2": bypass and self.run_on == "light",
            **dict.fromkeys(
                ("tank_target_c", "target_hysteresis_k", "store_max_c"), bool(self.store)
            ),
            **dict.fromkeys(("aim_difference_k", "min_speed_percent"), bool(self.speed)),
            "run_during": self.run_on == "timer",
            "frost_c": self.frost_protection,
            "cooling_from_c": self.collector_cooling,
            "holiday_tank_c": self.holiday_cooling,
        }
        return {key for key, used in in_use.items() if not used}

    @model_validator(mode="before")
    @classmethod
    def _drain_back_defaults(cls, given: Any) -> Any:
        """Water that fills a hotter collector boils."""
        if not isinstance(given, dict):
            return given
        for key in ("drain_back", "kick"):
            if (word := str(given.get(key)).casefold()) in ("true", "false"):
                given = given | {key: {} if word == "true" else None}
        drains = given.get("drain_back") is not None
        return {"collector_max_c": _DRAIN_BACK_MAX_C} | given if drains else given

    @model_validator(mode="after")
    def _fits_scheme(self) -> Self:
        for error in self._errors():
            raise ValueError(error)
        return self

    def _errors(self) -> Iterator[str]:
        needed, optional = _PARTS[self.scheme]
        if len(set(self.sensors)) < len(self.sensors):
            yield "one point is named twice. Each sensor needs a point of its own."
        if missing := [f"'{key}'" for key in needed if not getattr(self, key)]:
            yield f"'{self.scheme}' needs {' and '.join(missing)}. Add what is missing."
        parts = ("pump", "node", "store", "drain_back", *_VALVES)
        unfit = [key for key in parts if key not in (*needed, *optional)]
        for key in (*unfit, *(() if self.pump else ("speed", *_CIRCULATING))):
            if getattr(self, key):
                yield f"'{self.scheme}' has no '{key}'. Remove it, or choose another scheme."
        if bool(self.store) != bool(self.store_valve):
            yield "give both 'store' and 'store_valve', or neither."
        if not (self.has_bypass or self.store) and self.tank_valve:
            yield "with one tank, 'differential' has no valves. Remove it, or use 'three_sensor'."
        if self.store_priority and not self.store:
            yield "'store_priority' needs a 'store'."
        if self.scheme != "bypass" and self.run_on != "thermostat":
            yield "'run_on' is for the scheme 'bypass'."
        if self.run_on == "light" and not self.irradiance:
            yield "'run_on: light' needs 'irradiance'. Add it."
        for key in (*_CIRCULATING, "tank_valve") if self.drain_back else ():
            if getattr(self, key):
                yield f"a drain-back loop must empty when it rests, so it cannot have '{key}'."
        if self.collector_cooling and self.cooling_from_c > self.collector_max_c - 10:
            yield "'cooling_from_c' must be 10 K below 'collector_max_c'."
        if self.collector_cooling and self.tank_limit_c <= self.tank_max_c:
            yield "'tank_limit_c' must be above 'tank_max_c', or there is no room to cool into."
        for key in sorted(self.idle_keys & self.model_fields_set):
            yield f"'{key}' plays no part in this loop. {_BROUGHT_IN.get(key, 'Remove it.')}"
        if self.holidays and not self.holiday_cooling:
            yield "'holidays' need 'holiday_cooling: true'."
