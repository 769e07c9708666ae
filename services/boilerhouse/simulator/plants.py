"""The simulated plants, by name."""

from enum import StrEnum
from importlib.resources import files
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from boilerhouse_models.simulation.plants.interface import PlantFactory

SITE_WITH_BUSES = files("boilerhouse") / "simulator" / "buses.yaml"


class Plant(StrEnum):
    FLATS = "flats"
    OFFICE = "office"
    SOLAR = "solar"
    ESTATE = "estate"
    HYBRID = "hybrid"

    @property
    def description(self) -> str:
        names = {
            "flats": "block of flats",
            "solar": "solar plant",
            "hybrid": "block with a heat pump",
        }
        return names.get(self, self.value)

    @property
    def site_file(self) -> bytes:
        return (files("boilerhouse") / "simulator" / f"{self.value}.yaml").read_bytes()

    @property
    def factory(self) -> "PlantFactory":
        from boilerhouse_models.simulation.plants.estate.devices import EstateDevices
        from boilerhouse_models.simulation.plants.flats.devices import BlockDevices
        from boilerhouse_models.simulation.plants.hybrid.devices import HybridDevices
        from boilerhouse_models.simulation.plants.office.devices import OfficeDevices
        from boilerhouse_models.simulation.plants.solar.devices import SolarDevices

        factories: dict[str, PlantFactory] = {
            "flats": BlockDevices,
            "office": OfficeDevices,
            "solar": SolarDevices,
            "estate": EstateDevices,
            "hybrid": HybridDevices,
        }
        return factories[self]
