"""What one moment shows of a zone's heating circuit."""

from dataclasses import dataclass
from datetime import datetime

from boilerhouse_models.control.planning.heating_curve import local_target_c
from boilerhouse_models.diagnostics.check import Moment, state_of
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.zones import Zone

# Water that is no warmer than this heats no room.
TEPID_C = 25.0
_ROOM_RANGE_C = (-10.0, 50.0)
_HEATING_LEAD_K, _LEAST_HEAT_KW, _MILD_K = 10.0, 0.1, 3.0


def supply_points(site: Site, zone: Zone) -> list[str]:
    """Without a sensor of its own, a supply is no warmer than the warmest of its sources."""
    own = zone.supply or site.boiler_room.header
    return (
        [own]
        if own
        else [source.temperature for source in site.heat_sources.values() if source.temperature]
    )


@dataclass(frozen=True)
class Circuit:
    """`site` is as it is tuned."""

    site: Site
    name: str
    moment: Moment

    @classmethod
    def at(cls, site: Site, name: str, moment: Moment) -> "Circuit":
        return cls(moment.tuned or site, name, moment)

    @property
    def zone(self) -> Zone:
        return self.site.zones[self.name]

    @property
    def local(self) -> datetime:
        return datetime.fromtimestamp(self.moment.now_s, self.site.timezone)

    @property
    def target_c(self) -> float:
        return local_target_c(self.zone, self.local)

    @property
    def rooms_c(self) -> dict[str, float]:
        """Every reading that a room can have, whether or not control believes it."""
        values, (low_c, high_c) = self.moment.values, _ROOM_RANGE_C
        known = (room for room in self.zone.temperature if room in values)
        return {room: values[room] for room in known if low_c <= values[room] <= high_c}

    @property
    def supply_c(self) -> float | None:
        values = self.moment.values
        points = supply_points(self.site, self.zone)
        return max((values[point] for point in points if point in values), default=None)

    @property
    def setpoint_c(self) -> float | None:
        """What Boilerhouse has asked of the supply. None while the plant is left to itself."""
        zone, moment = self.zone, self.moment
        if self.site.site.mode != "auto" or moment.commands.get(zone.pump or "") == 0:
            return None
        if zone.supply_setpoint:
            return moment.commands.get(zone.supply_setpoint)
        return moment.supply_targets_c.get(self.name)

    @property
    def is_pump_off(self) -> bool:
        return state_of(self.site, self.moment, self.zone.pump) == 0

    @property
    def burns(self) -> bool | None:
        """None unless a burner is on, or every burner says that it is off."""
        flames = [
            self.moment.values.get(source.running or "")
            for source in self.site.heat_sources.values()
        ]
        return any(flames) or (None if None in flames or not flames else False)

    @property
    def may_be_for_hot_water(self) -> bool:
        """A boiler's own sensor is hot while and after it makes hot water, with the heating off."""
        sensors = {None, self.site.boiler_room.header}
        sensors |= {source.temperature for source in self.site.heat_sources.values()}
        outdoor_c = self.moment.values.get(self.zone.outdoor, 0.0)
        is_mild = outdoor_c > self.zone.summer_above_c - _MILD_K
        return self.zone.supply in sensors and (is_mild or not self.burns)

    def heats(self, room_c: float) -> bool:
        """Whether there is evidence that heat goes into rooms of this temperature."""
        if (heat_kw := self.moment.values.get(self.zone.heat or "")) is not None:
            return heat_kw > _LEAST_HEAT_KW
        water_c = self.supply_c
        if water_c is None or self.may_be_for_hot_water:
            water_c = self.setpoint_c
        return not self.is_pump_off and (water_c or 0.0) > room_c + _HEATING_LEAD_K
