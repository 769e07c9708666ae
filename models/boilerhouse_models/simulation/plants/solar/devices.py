"""The solar house's sensors and relays."""

import json
import random
from collections.abc import Mapping
from datetime import tzinfo

from boilerhouse_models.simulation.plants.interface import DEAD_MAN_S, Message
from boilerhouse_models.simulation.plants.rooms import Room
from boilerhouse_models.simulation.plants.solar.plant import Settings, SolarHouse
from boilerhouse_models.simulation.plants.weather import WeatherAt

TRAVEL_S = 20.0
_RELAYS = ("pump", "bypass_valve", "tank_valve", "store_valve", "reheat_pump")
_STATE_TOPIC = "solar/state"
_SWITCH_PAYLOADS = {"ON": True, "OFF": False}


class SolarDevices:
    command_topics = tuple(f"solar/{name}/set" for name in (*_RELAYS, "speed"))
    sensed_rooms: Mapping[str, list[Room]] = {}
    loss_kw_per_k: Mapping[str, float] = {}

    def __init__(self, time_s: float, timezone: tzinfo, seed: int, weather: WeatherAt) -> None:
        self.house = SolarHouse(time_s, timezone, seed, weather, TRAVEL_S)
        self._rng = random.Random(seed)
        self._commanded_s: dict[str, float] = {}

    @property
    def time_s(self) -> float:
        return self.house.time_s

    @property
    def fuel_kwh(self) -> float:
        return self.house.tank.fuel_kwh

    @property
    def starts(self) -> int:
        return self.house.tank.reheats

    def advance_to(self, time_s: float) -> None:
        self.house.advance_to(time_s)

    def command(self, topic: str, payload: str) -> list[Message]:
        return [(_STATE_TOPIC, json.dumps(self._states()))] if self.obey(topic, payload) else []

    def obey(self, topic: str, payload: str) -> bool:
        name = topic.split("/")[1]
        value: float | None = _SWITCH_PAYLOADS.get(payload)
        if name == "speed":
            value = int(payload) / 100 if payload.isdecimal() and int(payload) <= 100 else None
        if value is not None:
            setattr(self.house.settings, name, value)
            self._commanded_s[name] = self.time_s
        return value is not None

    def telemetry(self) -> list[Message]:
        for name, commanded_s in list(self._commanded_s.items()):
            if self.time_s - commanded_s > DEAD_MAN_S:
                setattr(self.house.settings, name, getattr(Settings, name))
                del self._commanded_s[name]
        return [
            ("solar/sensors", json.dumps(self._sensors())),
            (_STATE_TOPIC, json.dumps(self._states())),
        ]

    def readings(self) -> dict[str, float]:
        """By the names of the example site's points."""
        return self._sensors() | {f"{name}_state": float(v) for name, v in self._states().items()}

    def _sensors(self) -> dict[str, float]:
        house, layers_c = self.house, self.house.tank.layers_c
        true_c = {
            "collector": house.collector_c,
            "node": house.node_c,
            "return": house.return_c,
            "tank_bottom": layers_c[1],
            "tank_upper": layers_c[7],
            "tank_top": layers_c[-1],
            "pool": house.pool_c,
            "outdoor": house.outdoor_c,
        }
        read = {name: round(c + 0.2 * self._rng.random() - 0.1, 1) for name, c in true_c.items()}
        others = {"irradiance": round(house.sun_w_m2), "flow": round(house.flow_l_h / 1000, 3)}
        return read | others | {"reheat_total": round(5200 + house.tank.reheat_kwh, 1)}

    def _states(self) -> dict[str, float]:
        settings = self.house.settings
        return {name: int(getattr(settings, name)) for name in _RELAYS} | {
            "speed": round(100 * settings.speed)
        }
