"""Which sensors the product has, and how it reaches the supply temperature."""

from dataclasses import dataclass, replace

from tests.support.buildings.description import Building


@dataclass(frozen=True)
class Case:
    sun_sensor: bool = True
    heat_meter: bool = True
    forecast: bool = True
    coarse_rooms: bool = False
    steer: str | None = None
    bare: bool = False
    """No history, no water temperatures, no boiler and no design figures."""


_POOR = Case(sun_sensor=False, heat_meter=False, forecast=False, coarse_rooms=True)
CASES = {
    "good": Case(),
    "no-sun": Case(sun_sensor=False),
    "no-meter": Case(heat_meter=False),
    "no-forecast": Case(forecast=False),
    "coarse": Case(coarse_rooms=True),
    "all-lacks": _POOR,
    "bare": replace(_POOR, bare=True),
    "steer-outdoor": Case(steer="outdoor"),
    "steer-shift": Case(steer="curve_shift"),
    "steer-room": Case(steer="room_setpoint"),
    "steer-all-lacks": replace(_POOR, steer="outdoor"),
}


def usual_cases(building: Building) -> list[str]:
    if building.has_valves:
        return ["good", "all-lacks", "steer-all-lacks"]
    return [name for name in CASES if name != "steer-all-lacks"]
