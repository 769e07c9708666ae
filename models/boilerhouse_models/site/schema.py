"""The site file as a whole."""

from typing import ClassVar, Literal
from zoneinfo import ZoneInfo

from pydantic import Field, ValidationInfo, field_validator

from boilerhouse_models.site.bus_units import actuator_with_topic, points_with_topics
from boilerhouse_models.site.fields import Id, LanguageCode, Section, TimezoneName
from boilerhouse_models.site.sections.boiler import Boiler
from boilerhouse_models.site.sections.boiler_room import BoilerRoom, Chiller, Cooling, HotWater
from boilerhouse_models.site.sections.buses import FieldBus
from boilerhouse_models.site.sections.connections import (
    Heartbeat,
    HomeAssistant,
    Influx,
    Ingest,
    Mqtt,
    Retention,
)
from boilerhouse_models.site.sections.diagnostics import AlarmTuning, Exchanger, Receiver, Rule
from boilerhouse_models.site.sections.flats import Billing, Building, Flat, Rates
from boilerhouse_models.site.sections.heat_pump import HeatPump
from boilerhouse_models.site.sections.heat_source import HeatSource
from boilerhouse_models.site.sections.machine import Machine
from boilerhouse_models.site.sections.meters import Fluid, Meter
from boilerhouse_models.site.sections.pipes import Segment
from boilerhouse_models.site.sections.point_sources import Device
from boilerhouse_models.site.sections.points_and_actuators import Actuator, Point
from boilerhouse_models.site.sections.profiles import Profile
from boilerhouse_models.site.sections.solar import SolarLoop
from boilerhouse_models.site.sections.weather_and_prices import Tariff, WeatherSources
from boilerhouse_models.site.sections.zones import Zone

SITE_FORMAT = 1
Mode = Literal["shadow", "auto"]


class Identity(Section):
    id: Id = "site"
    timezone: TimezoneName = "UTC"
    mode: Mode = "shadow"
    currency: str = Field("EUR", min_length=1, max_length=8)
    language: LanguageCode = "en"


class Site(Section):
    heat_source_sections: ClassVar[tuple[str, ...]] = ("boilers", "heat_pumps")

    version: int = Field(SITE_FORMAT, ge=1)
    site: Identity = Identity()
    mqtt: Mqtt | None = None
    store: Influx | None = None
    ingest: Ingest = Ingest()
    retention: Retention | None = None
    home_assistant: HomeAssistant | None = None
    buses: dict[Id, FieldBus] = Field(default_factory=dict)
    profiles: dict[Id, Profile] = Field(default_factory=dict)
    devices: dict[Id, Device] = Field(default_factory=dict)
    points: dict[Id, Point] = Field(default_factory=dict)
    meters: dict[Id, Meter] = Field(default_factory=dict)
    fluids: dict[Id, Fluid] = Field(default_factory=dict)
    zones: dict[Id, Zone] = Field(default_factory=dict)
    actuators: dict[Id, Actuator] = Field(default_factory=dict)
    solar: dict[Id, SolarLoop] = Field(default_factory=dict)
    boilers: dict[Id, Boiler] = Field(default_factory=dict)
    heat_pumps: dict[Id, HeatPump] = Field(default_factory=dict)
    boiler_room: BoilerRoom = BoilerRoom()
    hot_water: dict[Id, HotWater] = Field(default_factory=dict)
    chillers: dict[Id, Chiller] = Field(default_factory=dict)
    cooling: Cooling | None = None
    weather: WeatherSources = WeatherSources()
    prices: dict[Id, Tariff] = Field(default_factory=dict)
    building: Building = Building()
    flats: dict[Id, Flat] = Field(default_factory=dict)
    tariffs: dict[Id, Rates] = Field(default_factory=dict)
    billing: Billing = Billing()
    pipes: dict[Id, Segment] = Field(default_factory=dict)
    exchangers: dict[Id, Exchanger] = Field(default_factory=dict)
    rules: dict[Id, Rule] = Field(default_factory=dict)
    alarms: dict[str, AlarmTuning] = Field(default_factory=dict)
    notifications: dict[Id, Receiver] = Field(default_factory=dict)
    heartbeat: Heartbeat | None = None
    discovered: dict[Id, str] = Field(default_factory=dict)

    @property
    def has_boiler_room(self) -> bool:
        return bool(self.zones or self.heat_sources or self.hot_water or self.chillers)

    @property
    def heat_sources(self) -> dict[str, HeatSource]:
        """Of every kind, by id. Within a kind they are in the site file's order."""
        sources: dict[str, HeatSource] = {}
        for section in self.heat_source_sections:
            sources |= getattr(self, section)
        return sources

    @property
    def machines(self) -> dict[str, Machine]:
        return {**self.heat_sources, **self.chillers}

    @property
    def commands_heat_sources(self) -> bool:
        return any(source.is_commanded for source in self.heat_sources.values())

    @property
    def id(self) -> str:
        return self.site.id

    @property
    def timezone(self) -> ZoneInfo:
        return ZoneInfo(self.site.timezone)

    def in_mode(self, mode: Mode) -> "Site":
        return self.model_copy(update={"site": self.site.model_copy(update={"mode": mode})})

    @field_validator("points")
    @classmethod
    def _points_with_topics(
        cls, points: dict[str, Point], info: ValidationInfo
    ) -> dict[str, Point]:
        site_id = info.data.get("site", Identity()).id
        return points_with_topics(site_id, info.data.get("buses", {}), points)

    @field_validator("actuators")
    @classmethod
    def _actuators_with_topics(
        cls, actuators: dict[str, Actuator], info: ValidationInfo
    ) -> dict[str, Actuator]:
        site_id = info.data.get("site", Identity()).id
        return {name: actuator_with_topic(site_id, each) for name, each in actuators.items()}

    @field_validator("actuators")
    @classmethod
    def _with_write_defaults(
        cls, actuators: dict[str, Actuator], info: ValidationInfo
    ) -> dict[str, Actuator]:
        steering = {z.steer.actuator for z in info.data.get("zones", {}).values() if z.steer}
        return {n: each.with_write_defaults(n in steering) for n, each in actuators.items()}

    @field_validator("version")
    @classmethod
    def _readable(cls, version: int) -> int:
        if version > SITE_FORMAT:
            raise ValueError(f"this release reads version {SITE_FORMAT}. Upgrade Boilerhouse.")
        return version
