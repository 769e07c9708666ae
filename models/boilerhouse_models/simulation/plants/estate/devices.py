"""The estate's devices, behind three gateways: `house`, `radio` and `annex`."""

import json
import random
from collections.abc import Mapping
from datetime import tzinfo

from boilerhouse_models.simulation.plants.boilers import GAS_KWH_PER_M3
from boilerhouse_models.simulation.plants.estate.faults import Fault
from boilerhouse_models.simulation.plants.estate.plant import Estate
from boilerhouse_models.simulation.plants.interface import Message
from boilerhouse_models.simulation.plants.rooms import Room
from boilerhouse_models.simulation.plants.weather import WeatherAt

_RELAY = "house/circulation"
_UNHEARD = {Fault.FLAT_BATTERY: "radio/room", Fault.DEAD_GATEWAY: "annex/"}


class EstateDevices:
    command_topics = (f"{_RELAY}/set",)
    sensed_rooms: Mapping[str, list[Room]] = {}
    loss_kw_per_k: Mapping[str, float] = {}

    def __init__(self, time_s: float, timezone: tzinfo, seed: int, weather: WeatherAt) -> None:
        self.estate = Estate(time_s, timezone, seed, weather)
        self._rng, self._outdoor_c = random.Random(seed), 0.0

    @property
    def time_s(self) -> float:
        return self.estate.time_s

    @property
    def fuel_kwh(self) -> float:
        return sum(boiler.fuel_kwh for boiler in self.estate.boilers.values())

    @property
    def starts(self) -> int:
        return sum(boiler.starts for boiler in self.estate.boilers.values())

    def advance_to(self, time_s: float) -> None:
        self.estate.circulating &= self.estate.fault is not Fault.DEAD_RELAY
        self.estate.advance_to(time_s)

    def command(self, topic: str, payload: str) -> list[Message]:
        if payload in ("ON", "OFF") and self.estate.fault is not Fault.DEAD_RELAY:
            self.estate.circulating = payload == "ON"
        return []

    def telemetry(self) -> list[Message]:
        unheard = _UNHEARD.get(self.estate.fault) if self.estate.fault else None
        return [
            (topic, json.dumps(values))
            for topic, values in self._measured().items()
            if not (unheard and topic.startswith(unheard))
        ]

    def _measured(self) -> dict[str, dict[str, float]]:
        estate, read, annex, flats = self.estate, self._read, self.estate.annex, self.estate.flats
        if estate.fault is not Fault.FROZEN_SENSOR:
            self._outdoor_c = read(estate.weather.outdoor_c)
        loose = estate.fault is Fault.LOOSE_WIRE and self._rng.random() < 0.02
        boilers = {
            f"house/{name}": {
                "water": read(boiler.sensed_c),
                "return": read(boiler.sensed_inlet_c),
                "flue": read(estate.flue_c[name]),
                "flame": boiler.burning,
                "flow": boiler.is_pumping(estate.controls[name]),
                "lockout": boiler.locked_out,
                "heat_kw": round(boiler.output_kw * self._rng.gauss(1, 0.02), 1),
                "gas_kw": round(estate.fuel_kw[name], 1),
            }
            for name, boiler in estate.boilers.items()
        }
        return boilers | {
            "house/plant": {
                "header": read(estate.header_c),
                "pressure": round(estate.pressure_bar + self._rng.gauss(0, 0.01), 2),
                "make_up": round(estate.make_up_m3, 3),
                "water": round(estate.water_m3, 3),
                "gas_m3": round(96_000 + self.fuel_kwh / GAS_KWH_PER_M3, 2),
                "noise": round(estate.noise_db + self._rng.gauss(0, 0.7), 1),
            },
            "house/flats": {
                "supply": read(flats.sensed_c),
                "return": read(flats.room.return_c),
                "valve": round(flats.valve.percent),
                "heat_kw": round(flats.room.heat_kw, 1),
            },
            "house/tank": {
                "top": read(estate.tank.layers_c[-1]),
                "back": read(estate.circulation_c),
            },
            _RELAY: {"on": estate.circulating},
            "house/main": {"return": read(annex.return_c), "total": round(annex.sent_kwh)},
            "house/garage": {"water": read(estate.garage_c), "flow": estate.garage_flows},
            "radio/room": {"temperature": read(flats.room.air_c + 17 * loose)},
            "radio/outdoor": {"temperature": self._outdoor_c},
            "annex/soil": {"temperature": read(annex.soil_c)},
            "annex/meter": {
                "total": round(annex.taken_kwh),
                "heat_kw": round(0.99 * annex.heat_kw, 1),
            },
            "annex/exchanger": {
                "primary_in": read(annex.primary_in_c + 0.2),
                "primary_out": read(annex.primary_out_c - 0.2),
                "secondary_in": read(annex.secondary_in_c + 0.1),
                "secondary_out": read(annex.secondary_out_c),
            },
        }

    def _read(self, true_c: float) -> float:
        return round(true_c + 0.2 * self._rng.random() - 0.1, 1)
