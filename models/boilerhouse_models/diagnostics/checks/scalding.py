"""Hot water above its limit, by every sensor that can show it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.causes import control_obstacles, quoted
from boilerhouse_models.diagnostics.check import Check, CheckGroup, Memo, Moment, state_of
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.site.meter_kinds import meter_kind
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.boiler_room import HotWater
from boilerhouse_models.site.sections.solar import SolarLoop

_USUAL_LIMIT_C: float = HotWater.model_fields["limit_c"].default
# A tank goes on warming after its pump stops, and another heater may disinfect it.
_SOLAR_OVERSHOOT_K, _LIMIT_OVERSHOOT_K, _LEAST_SOLAR_LIMIT_C = 10.0, 2.0, 75.0
_HYSTERESIS_K, _CRITICAL_K, _CRITICAL_AFTER_S = 2.0, 3.0, 1800.0
_DISAGREE_K = 20.0
_HOTTEST_WATER_C = 150.0


def scalding_checks(site: Site) -> Iterator[Check]:
    """A meter does not say which tank feeds it, so among several it has an alarm of its own."""
    taps = {
        name: point
        for name, meter in site.meters.items()
        if (point := meter.pipe or meter.supply) and meter_kind(site, meter) == "hot_water"
    }
    waters: dict[str, _Water] = {}
    for name, tank in site.hot_water.items():
        loops = [
            key
            for key, loop in site.solar.items()
            if key == tank.solar or {loop.tank, loop.tank_top} & {*tank.temperature}
        ]
        points = [*tank.temperature, tank.circulation]
        waters[f"hot_water.{name}"] = _Water(site, points, loops, tank)
    served = {loop for water in waters.values() for loop in water.loops}
    waters |= {
        f"solar.{name}": _Water(site, [], [name]) for name in site.solar if name not in served
    }
    if len(waters) == 1:
        next(iter(waters.values())).own_points.extend(taps.values())
    else:
        tanks = [*waters.values()]
        waters |= {
            f"meter.{n}": _Water(site, [point], [], None, tanks) for n, point in taps.items()
        }
    for owner, water in waters.items():
        yield Check(f"{owner}:scalding", water.judge, {})


def _solar_limit_c(loop: SolarLoop) -> float:
    if loop.collector_cooling or not loop.pump:
        return loop.tank_limit_c + _LIMIT_OVERSHOOT_K * loop.collector_cooling
    usual_c = max(loop.tank_max_c + _SOLAR_OVERSHOOT_K, _LEAST_SOLAR_LIMIT_C)
    return max(min(usual_c, loop.tank_limit_c), loop.tank_max_c + 2 * _LIMIT_OVERSHOOT_K)


@dataclass(frozen=True)
class _Water:
    """A tank with the solar `loops` that heat it, or a pipe that is `fed_by` one of several."""

    site: Site
    own_points: list[str | None]
    loops: list[str]
    tank: HotWater | None = None
    fed_by: Sequence["_Water"] = ()

    @cached_property
    def points(self) -> list[str]:
        loops = (self.site.solar[name] for name in self.loops)
        points = [*self.own_points, *(p for loop in loops for p in (loop.tank, loop.tank_top))]
        return [point for point in dict.fromkeys(points) if point]

    def limit_c(self, site: Site) -> float:
        if self.tank:
            return self.tank.limit_c
        if self.loops:
            return _solar_limit_c(site.solar[self.loops[0]])
        return max((tank.limit_c(site) for tank in self.fed_by), default=_USUAL_LIMIT_C)

    def judge(self, moment: Moment, memo: Memo, raised: bool) -> Verdict:
        """Water whose sensor is lost while hot stays hot until that sensor reads cooler."""
        site, values = moment.tuned or self.site, moment.values
        limit_c = self.limit_c(site)
        read_c = {p: values[p] for p in self.points if p in values and values[p] < _HOTTEST_WATER_C}
        held_c = {p: c for p, c in memo.get("hot_c", {}).items() if p in self.points}
        # Also before it is raised, or water that wavers around the limit would never outlast
        # the delay.
        from_c = limit_c - _HYSTERESIS_K * (raised or bool(held_c))
        hot_c = memo["hot_c"] = {p: c for p, c in (held_c | read_c).items() if c >= from_c}
        if not hot_c:
            memo["over_s"] = 0.0
            return False if read_c else None
        point = max(hot_c, key=lambda each: hot_c[each])
        memo["over_s"] = memo.get("over_s", 0.0) + moment.step_s * (hot_c[point] >= limit_c)
        is_severe = hot_c[point] >= limit_c + _CRITICAL_K or memo["over_s"] >= _CRITICAL_AFTER_S
        memo["critical"] = (raised and memo.get("critical")) or is_severe
        causes = [*self._causes(site, moment)]
        if cool := [p for p, c in read_c.items() if c < hot_c[point] - _DISAGREE_K]:
            causes.append(f"It is far cooler at {quoted(cool)}, so a sensor may be wrong.")
        verb = "is at" if point in read_c else "last read"
        return Symptom(
            f"'{point}' {verb} {hot_c[point]:.0f} °C, and the limit is {limit_c:g} °C.",
            critical=memo["critical"],
            cause=" ".join(causes),
        )

    def _causes(self, site: Site, moment: Moment) -> Iterator[str]:
        pumps = [site.solar[name].pump for name in self.loops]
        pumps += [self.tank.pump] if self.tank else []
        for pump in pumps:
            if state_of(site, moment, pump):
                yield f"The pump '{pump}' still runs."
        yield from control_obstacles(
            site, moment, "boiler" if self.tank else "solar", pumps, self.points
        )


CHECK_GROUP = CheckGroup(
    checks=scalding_checks,
    stage="outcome",
    position=10,
    kinds=(
        AlarmKind(
            "scalding",
            title=N_("{subject} has water that can scald."),
            delay_min=5,
            clear_min=10,
            cause=N_("A stuck pump, valve or heater, or a thermostat whose sensor reads too low."),
            action=N_(
                "Warn the residents, stop what heats the tank, and check the mixing valve to "
                "the taps."
            ),
        ),
    ),
)
