"""What operators change at run time, laid over the site file's values."""

from dataclasses import dataclass
from typing import Literal, TypeVar

from pydantic import BaseModel, ConfigDict

from boilerhouse_models.site.schema import Mode, Site
from boilerhouse_models.site.sections.boiler_room import HotWater
from boilerhouse_models.site.sections.schedule import Holidays, Schedule
from boilerhouse_models.site.sections.solar import SolarLoop
from boilerhouse_models.site.sections.zones import Zone

_Controlled = TypeVar("_Controlled", Zone, SolarLoop, HotWater)
_ADJUSTABLE = {
    Zone: {
        "comfort_c": "Room temperature within the schedule",
        "setback_c": "Lowest room temperature outside the schedule; comfort_c if that is lower",
        "curve_shift_k": "Shift of the heating curve, whenever the curve is in use",
        "holiday_c": "Lowest room temperature on holidays; setback_c if that is lower",
        "summer_above_c": "Mean outdoor temperature of the last day above which heating rests",
    },
    HotWater: {
        "min_c": "Tank temperature below which it is reheated",
        "max_c": "Highest tank temperature that reheating aims for",
        "hold_back_k": "How far the tank may fall below min_c while the sun is about to come",
    },
    SolarLoop: {
        "on_difference_k": "Lead over the tank at which the loop starts",
        "hysteresis_k": "How far the lead falls before the loop stops",
        "tank_max_c": "Tank temperature at which charging stops",
        "on_c": "Collector temperature at which the pump starts",
        "on_w_m2": "Irradiance at which the pump starts",
        "tank_target_c": "Tank temperature at which the store takes its turn",
        "target_hysteresis_k": "How far the tank falls before it is served again",
        "store_max_c": "Store temperature at which its charging stops",
        "aim_difference_k": "Lead of the collector that the pump's speed aims at",
        "min_speed_percent": "Lowest speed of the pump",
        "frost_c": "Collector temperature at which the tank warms it",
        "cooling_from_c": "Collector temperature from which it is cooled into a full tank",
        "holiday_tank_c": "Temperature to which the tank is cooled on holiday nights",
    },
}
_UNITS = {"_c": "degC", "_k": "K", "_w_m2": "W/m2", "_percent": "%"}


@dataclass(frozen=True)
class Setpoint:
    id: str
    value: float
    min: float
    max: float
    unit: str
    description: str


def setpoints_of(site: Site) -> dict[str, Setpoint]:
    """Every setpoint of the site. The limits are those of the site file's schema."""
    setpoints = {}
    sections: list[tuple[str, Zone | SolarLoop | HotWater]] = [*site.zones.items()]
    sections += [*site.solar.items(), *site.hot_water.items()]
    for name, section in sections:
        for key, description in _ADJUSTABLE[type(section)].items():
            if not isinstance(section, Zone) and key in section.idle_keys:
                continue
            low, high = type(section).model_fields[key].metadata
            unit = next(unit for ending, unit in _UNITS.items() if key.endswith(ending))
            setpoint_id = f"{name}.{key}"
            setpoints[setpoint_id] = Setpoint(
                setpoint_id, getattr(section, key), low.ge, high.le, unit, description
            )
    return setpoints


def kinds_with_setpoint(key: str) -> tuple[str, ...]:
    kinds = {"zone": Zone, "hot_water": HotWater, "solar": SolarLoop}
    return tuple(kind for kind, section in kinds.items() if key in _ADJUSTABLE[section])


def conflict(site: Site, setpoint_id: str, value: float) -> str | None:
    """Why the value, though within its limits, does not go with the other settings."""
    name, _, key = setpoint_id.partition(".")
    if key == "cooling_from_c" and value > (most_c := site.solar[name].collector_max_c - 10):
        return f"'cooling_from_c' must stay 10 K below the emergency stop, so at most {most_c:g}."
    cooling = key == "tank_max_c" and site.solar[name].collector_cooling
    if cooling and value >= (limit_c := site.solar[name].tank_limit_c):
        return f"'tank_max_c' must stay below 'tank_limit_c' ({limit_c:g})."
    if name not in site.hot_water or key not in _ADJUSTABLE[HotWater]:
        return None
    tank = site.hot_water[name].model_copy(update={key: value})
    if tank.min_c >= tank.max_c:
        return f"'min_c' ({tank.min_c:g}) must stay below 'max_c' ({tank.max_c:g})."
    return (
        f"'max_c' must stay 5 K below 'limit_c' ({tank.limit_c:g})."
        if tank.max_c > tank.limit_c - 5
        else None
    )


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    version: Literal[1] = 1
    setpoints: dict[str, float] = {}
    schedules: dict[str, Schedule] = {}
    holidays: dict[str, Holidays] = {}
    mode: Mode | None = None

    def applied_to(self, site: Site) -> Site:
        """The site as tuned. Entries that it has no place for, or out of limits, do nothing."""
        limits = setpoints_of(site)
        changes: dict[str, object] = {
            name: value
            for name, value in self.setpoints.items()
            if name in limits and limits[name].min <= value <= limits[name].max
        }
        changes |= {f"{zone}.schedule": periods for zone, periods in self.schedules.items()}
        changes |= {f"{zone}.holidays": periods for zone, periods in self.holidays.items()}
        kinds = ("zones", "solar", "hot_water")
        tuned: dict[str, object] = {k: _tuned(getattr(site, k), changes) for k in kinds}
        return site.in_mode(self.mode or site.site.mode).model_copy(update=tuned)


def _tuned(sections: dict[str, _Controlled], changes: dict[str, object]) -> dict[str, _Controlled]:
    def tuned(name: str, section: _Controlled) -> _Controlled:
        # A zone and a solar loop may share a name, and each has a `frost_c`.
        kind: type[BaseModel] = type(section)
        keys = kind.model_fields.keys() & {*_ADJUSTABLE[kind], "schedule", "holidays"}
        return section.model_copy(
            update={key: changes[f"{name}.{key}"] for key in keys if f"{name}.{key}" in changes}
        )

    return {name: tuned(name, section) for name, section in sections.items()}
