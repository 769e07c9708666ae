"""The one judgement of which fresh readings to believe. What fails it is lost to all."""

from collections.abc import Iterable, Mapping

from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.quality import contradictions as evidence
from boilerhouse_models.telemetry.quality.contradictions import (
    Contradiction,
    Contradictions,
    Values,
)
from boilerhouse_models.telemetry.quality.jumps import RecentReadings
from boilerhouse_models.telemetry.quality.roles import OUTDOOR, ROOM, roles_of

_ROOM_STEP_K, _OUTDOOR_STEP_K = 3.0, 10.0
_OVER_COMFORT_K = 0.5
_LARGE_STEPS, _LONGEST_DOUBT_S = 2, 30 * DAY_S
# The highest that a zone's `frost_c` can be.
_FROST_C = 12.0


class Judgement:
    """`site` may be replaced by the same site with other settings."""

    def __init__(self, site: Site) -> None:
        self.site, self.roles = site, roles_of(site)
        self.standing: dict[str, Contradiction] = {}
        self._air = [point for point, role in self.roles.items() if role in (ROOM, OUTDOOR)]
        self._outdoors = [point for point in self._air if self.roles[point] is OUTDOOR]
        self._recent: dict[str, RecentReadings] = {}
        self._since_s: dict[str, float] = {}

    def with_cross_checks(self, points: Iterable[str]) -> set[str]:
        """The points, and all that are needed to judge them."""
        site, wanted = self.site, set(points)
        water = [
            site.boiler_room.header,
            *(source.temperature for source in site.heat_sources.values()),
        ]
        water += [zone.supply for zone in site.zones.values() if zone.valve]
        groups = [set(self._air), set(filter(None, water))]
        for loop in site.solar.values():
            feedback = site.actuators[loop.pump].feedback if loop.pump else None
            groups.append(set(filter(None, (loop.tank, loop.collector, feedback))))
        return wanted.union(*(group for group in groups if group & wanted))

    def set_aside(
        self, values: Values, times_s: Mapping[str, float], now_s: float
    ) -> dict[str, str]:
        """Why each of the fresh `values` that is lost is so. `times_s` are when they were read."""
        lost = {
            point: why
            for point, role in self.roles.items()
            if point in values and (why := role.range_error(values[point]))
        }
        trusted = {point: value for point, value in values.items() if point not in lost}
        for point, contradiction in list(self.standing.items()):
            ended = (
                contradiction.until_s is not None
                and not 0 <= contradiction.until_s - now_s <= _LONGEST_DOUBT_S
            )
            if point in trusted and (
                ended or not contradiction.low < values[point] < contradiction.high
            ):
                del self.standing[point]
        site, since_s = self.site, dict[str, float]()
        # Each kind of evidence hears only the sensors that have passed so far.
        for found in (
            self._jumps(trusted, times_s, now_s),
            ((point, each) for point, each in list(self.standing.items()) if point in trusted),
            evidence.warm_rooms(site, trusted),
            evidence.warm_outdoors(site, trusted, self._outdoors, now_s),
            evidence.mixed_water(site, trusted),
            evidence.cool_solar_tanks(site, trusted),
        ):
            for point, contradiction in dict(found).items():
                since_s[point] = min(self._since_s.get(point, now_s), now_s)
                if point in self.standing or now_s - since_s[point] >= contradiction.delay_s:
                    lost[point] = contradiction.why
                    del trusted[point]
                    if contradiction.low < contradiction.high:
                        self.standing[point] = contradiction
        self._since_s = since_s
        return lost

    def _jumps(self, values: Values, times_s: Mapping[str, float], now_s: float) -> Contradictions:
        for point in (point for point in self._air if point in values):
            role, value_c, time_s = self.roles[point], values[point], times_s[point]
            if not (recent := self._recent.get(point)):
                recent = self._recent[point] = RecentReadings(time_s, value_c, value_c, time_s)
            step_k = _ROOM_STEP_K if role is ROOM else _OUTDOOR_STEP_K
            stepped = recent.follow(time_s, value_c, role.spike, step_k)
            # A room that stays cold must reach frost protection, and so must its recovery.
            if recent.is_erratic and not (role is ROOM and recent.before_c < _FROST_C):
                yield point, Contradiction(f"it keeps jumping by over {role.spike:g} K")
            elif stepped and (low_c := self._plausible_below_c(point, recent, values)) is not None:
                why = f"it jumped from {recent.before_c:g} to {value_c:g} °C"
                doubt_s = self._doubt_s(point, value_c - recent.before_c, step_k)
                yield point, evidence.above(why, low_c, now_s + doubt_s)

    def _doubt_s(self, point: str, rise_k: float, step_k: float) -> float:
        """Long for a large jump, if no other room would show that believing it takes heat away."""
        unseen = self.roles[point] is ROOM or any(
            zone.outdoor == point and not zone.temperature for zone in self.site.zones.values()
        )
        return _LONGEST_DOUBT_S if unseen and rise_k >= _LARGE_STEPS * step_k else DAY_S

    def _plausible_below_c(
        self, point: str, recent: RecentReadings, values: Values
    ) -> float | None:
        """None if the jump takes no heat away, or if other rooms can settle the matter."""
        halfway_c = (recent.before_c + recent.value_c) / 2
        if self.roles[point] is OUTDOOR:
            return halfway_c if recent.before_c < evidence.HEATING_WEATHER_C else None
        for zone in self.site.zones.values():
            alone = [room for room in zone.temperature if room in values] == [point]
            heating = values.get(zone.outdoor, 0.0) < evidence.HEATING_WEATHER_C
            if (
                alone
                and heating
                and recent.before_c >= _FROST_C
                and recent.value_c > zone.comfort_c + _OVER_COMFORT_K
            ):
                return max(halfway_c, zone.comfort_c)
        return None
