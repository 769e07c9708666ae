"""The office's five heating loops and its ice store, through setpoint changes and load steps."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.control.loops.layout import ICE_LOOP, Loop, Target, loops_of
from boilerhouse_models.simulation.closed_loop import Log
from boilerhouse_models.simulation.plants.office.devices import OfficeDevices
from boilerhouse_models.simulation.plants.weather import Weather
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.readings import Reading

START_S = 1_760_338_800.0  # A Monday, at nine.
SETTLING_S = 3600.0
_QUARTER_S = 900.0
# A setpoint for each quarter-hour, as the planner gives them.
SETPOINTS_C = {
    "boiler_2.temperature": (73, 73, 73, 76, 76, 76, 73, 73, 71, 71, 74, 74),
    "boiler_2.return": (58,) * 12,
    "radiators.supply": (42, 45, 45, 43, 46, 46, 44, 44, 42, 42, 45, 43),
    "unit_heaters.supply": (40, 40, 44, 44, 41, 38, 38, 42, 42, 39, 39, 43),
    "fan_coils.supply": (32, 34, 32, 32, 35, 35, 33, 31, 34, 34, 32, 32),
    ICE_LOOP: (-2.5, -2.5, -3, -3, -2, -2, -2.8, -2.8, -2.2, -2.2, -3, -3),
}
DURATION_S = 12 * _QUARTER_S
# Loads that come and go unannounced, in minutes after the settling.
_TANK_MINUTES, _AIR_MINUTES = (50, 68), (22, 112)
_ALWAYS_ON = (
    *(
        f"{name}/set/{key}"
        for name in ("boiler_2", "chiller_1", "chiller_2")
        for key in ("pump", "enable")
    ),
    *(f"{name}/set/pump" for name in ("radiators", "unit_heaters", "fan_coils")),
    "ice_store/set/mode",
)

Steer = Callable[
    [Mapping[str, float], Mapping[str, float], Mapping[str, Target], float], dict[str, float]
]
"""Takes readings, commands in force, targets and the time. Gives each loop's actuator a value."""


@dataclass
class Tracking:
    step_s: float
    minutes: list[float] = field(default_factory=list)
    value_c: dict[str, list[float]] = field(default_factory=dict)
    setpoint_c: dict[str, list[float]] = field(default_factory=dict)
    limits_crossed: int = 0
    step_times_s: list[float] = field(default_factory=list)
    readings: Log = field(default_factory=Log)
    commands: Log = field(default_factory=Log)

    def error_kh(self, name: str) -> float:
        pairs = zip(self.value_c[name], self.setpoint_c[name], strict=True)
        # A boiler's return has a minimum only: no valve can cool one that comes back warm.
        above = 0 if name.endswith(".return") else 1
        return (
            sum(max(wanted - value, above * (value - wanted)) for value, wanted in pairs)
            * self.step_s
            / HOUR_S
        )

    @property
    def heating_error_kh(self) -> float:
        return sum(self.error_kh(name) for name in self.value_c if name != ICE_LOOP)


def tried_loops(site: Site) -> dict[str, Loop]:
    return {name: loop for name, loop in loops_of(site).items() if name in SETPOINTS_C}


def track(site: Site, seed: int, steer: Steer, steady_s: float | None = None) -> Tracking:
    """With `steady_s`, runs that long on the first setpoints and with no load steps."""
    simulation = OfficeDevices(
        START_S, site.timezone, seed, lambda *_: Weather(7.0, 3.0, 0.0, 0.0, 0.0)
    )
    loops, step_s = tried_loops(site), site.boiler_room.loop_step_s
    decoder = Decoder(
        site, {loop.point for loop in loops.values()} | {site.boiler_room.header or ""}
    )
    result, commands = Tracking(step_s), {loop.actuator: 0.0 for loop in loops.values()}
    while (since_s := simulation.time_s - START_S - SETTLING_S) < (steady_s or DURATION_S):
        now_s, minute = simulation.time_s, -1.0 if steady_s else since_s / 60
        decoded = (
            r
            for topic, text in simulation.telemetry()
            for r in decoder.decode(topic, text.encode(), now_s)
        )
        values = {r.point: r.value for r in decoded if isinstance(r, Reading)}
        quarter = 0 if steady_s else max(int(since_s // _QUARTER_S), 0)
        next_s = START_S + SETTLING_S + (quarter + 1) * _QUARTER_S
        targets = {
            name: Target(
                setpoints_c[quarter],
                100,
                None if steady_s else setpoints_c[min(quarter + 1, 11)],
                next_s,
            )
            for name, setpoints_c in SETPOINTS_C.items()
        }
        began_s = time.perf_counter()
        commands = steer(values, commands, targets, now_s)
        result.step_times_s.append(time.perf_counter() - began_s)
        switches = dict.fromkeys(_ALWAYS_ON, True) | {
            "boiler_1/set/enable": False,
            "hot_water/set/pump": _TANK_MINUTES[0] <= minute < _TANK_MINUTES[1],
            "air_handlers/set/pump": _AIR_MINUTES[0] <= minute < _AIR_MINUTES[1],
        }
        for topic, on in switches.items():
            simulation.command(f"office/{topic}", "ON" if on else "OFF")
        for actuator, value in commands.items():
            simulation.command(site.actuators[actuator].topic, f"{value:.1f}")
            result.commands.series[actuator].append((now_s, value))
        for point, value in values.items():
            result.readings.series[point].append((now_s, value))
        if since_s >= 0:
            result.minutes.append(since_s / 60)
            for name, loop in loops.items():
                result.value_c.setdefault(name, []).append(values[loop.point])
                result.setpoint_c.setdefault(name, []).append(targets[name].setpoint_c)
                within = loop.lowest_c <= values[loop.point] <= loop.highest_c
                result.limits_crossed += not (within and 0 <= commands[loop.actuator] <= 100)
        simulation.advance_to(now_s + step_s)
    return result
