"""The office plant's devices. Each reports on office/NAME and obeys office/NAME/set/KEY."""

import json
import random
from datetime import tzinfo

from boilerhouse_models.simulation.plants.boilers import GAS_KWH_PER_M3
from boilerhouse_models.simulation.plants.interface import DEAD_MAN_S, Message
from boilerhouse_models.simulation.plants.office.circuits import BUILDS
from boilerhouse_models.simulation.plants.office.cooling import CHILLERS
from boilerhouse_models.simulation.plants.office.plant import Office
from boilerhouse_models.simulation.plants.rooms import Room
from boilerhouse_models.simulation.plants.weather import WeatherAt

_BURNER = ("enable", "pump", "setpoint")
_KEYS = {
    "boiler_1": (*_BURNER, "firing"),
    "boiler_2": (*_BURNER, "firing", "valve"),
    "boiler_3": (*_BURNER, "stage", "valve"),
    **dict.fromkeys(BUILDS, ("pump", "setpoint", "valve")),
    **dict.fromkeys(("air_handlers", "hot_water"), ("pump",)),
    **dict.fromkeys(CHILLERS, ("enable", "pump")),
    "ice_store": ("mode", "pump"),
}
_COMMANDS = {
    f"office/{name}/set/{key}": (name, key) for name, keys in _KEYS.items() for key in keys
}


class OfficeDevices:
    command_topics = tuple(_COMMANDS)

    def __init__(self, time_s: float, timezone: tzinfo, seed: int, weather: WeatherAt) -> None:
        self.office = Office(time_s, timezone, seed, weather)
        self._rng = random.Random(seed)
        self._commanded_s: dict[tuple[str, str], float] = {}

    @property
    def time_s(self) -> float:
        return self.office.time_s

    @property
    def sensed_rooms(self) -> dict[str, list[Room]]:
        return {name: [circuit.room] for name, circuit in self.office.circuits.items()}

    @property
    def loss_kw_per_k(self) -> dict[str, float]:
        return {name: circuit.room.loss_kw_k for name, circuit in self.office.circuits.items()}

    @property
    def fuel_kwh(self) -> float:
        return sum(boiler.fuel_kwh for boiler in self.office.boilers.values())

    @property
    def starts(self) -> int:
        return sum(boiler.starts for boiler in self.office.boilers.values())

    def advance_to(self, time_s: float) -> None:
        self.office.advance_to(time_s)

    def command(self, topic: str, payload: str) -> list[Message]:
        try:
            name, key = _COMMANDS[topic]
            value = float(payload == "ON") if payload in ("ON", "OFF") else float(payload)
        except (KeyError, ValueError):
            return []
        if not 0 <= value <= 110:
            return []
        changed = self.office.controls[name].get(key) != value
        self.office.controls[name][key], self._commanded_s[name, key] = value, self.time_s
        return [self._report(name)] if changed and payload in ("ON", "OFF") else []

    def telemetry(self) -> list[Message]:
        for (name, key), commanded_s in list(self._commanded_s.items()):
            if self.time_s - commanded_s > DEAD_MAN_S:
                del self.office.controls[name][key], self._commanded_s[name, key]
        return [self._report(name) for name in ("plant", *_KEYS)]

    def _report(self, name: str) -> Message:
        controls = self.office.controls[name]
        echo = {key: controls.get(key, 0) for key in _KEYS.get(name, ()) if key != "setpoint"}
        return f"office/{name}", json.dumps(echo | self._measured(name))

    def _measured(self, name: str) -> dict[str, float]:
        office, read = self.office, self._read
        controls, cooling = office.controls[name], office.cooling
        if boiler := office.boilers.get(name):
            return {
                "temperature": read(boiler.sensed_c),
                "return": read(boiler.sensed_inlet_c),
                "enable": boiler.is_enabled(controls),
                "flow": boiler.is_pumping(controls),
                "flame": boiler.burning,
                "lockout": boiler.locked_out,
                "valve": round(boiler.valve.percent, 1),
            }
        if circuit := office.circuits.get(name):
            return {
                "room": read(circuit.room.air_c, 0.03),
                "supply": read(circuit.sensed_c),
                "heat_kw": round(circuit.room.heat_kw, 1),
                "valve": round(circuit.valve.percent, 1),
            }
        if name in CHILLERS:
            return {"flow": bool(controls.get("pump")), "running": cooling.running[name]}
        if name == "hot_water":
            bottom_c, _, top_c = office.tank.layers_c
            return {
                "bottom": read(bottom_c),
                "top": read(top_c),
                "heat_kw": round(office.tank.heat_kw, 1),
            }
        if name == "air_handlers":
            return {"heat_kw": round(office.air_handlers.heat_kw, 1)}
        if name == "ice_store":
            return {
                "level": round(cooling.ice_percent, 1),
                "temperature": read(cooling.store_c, 0.02),
            }
        return {
            "outdoor": read(office.weather.outdoor_c, 0.15),
            "irradiance": round(office.weather.roof_w_m2),
            "header": read(office.header_c),
            "chilled": read(cooling.supply_c),
            "cooling_kw": round(cooling.load_kw, 1),
            "gas_m3": round(412_000 + self.fuel_kwh / GAS_KWH_PER_M3, 2),
            "chillers_kwh": round(88_000 + cooling.electricity_kwh, 1),
        }

    def _read(self, true_c: float, noise_k: float = 0.05) -> float:
        return round(self._rng.gauss(true_c, noise_k), 2)
