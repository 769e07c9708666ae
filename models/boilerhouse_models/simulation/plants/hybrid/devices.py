"""The hybrid block's sensors, meters and commands."""

import json
import random
from datetime import tzinfo

from boilerhouse_models.simulation.plants.boilers import GAS_KWH_PER_M3
from boilerhouse_models.simulation.plants.hybrid.plant import HybridBlock
from boilerhouse_models.simulation.plants.hybrid.prices import price_list
from boilerhouse_models.simulation.plants.interface import DEAD_MAN_S, Message
from boilerhouse_models.simulation.plants.rooms import Room
from boilerhouse_models.simulation.plants.weather import WeatherAt

_SWITCHES = ("heat_pump_on", "boiler_on")
_SETPOINTS = ("supply_setpoint", "heat_pump_setpoint", "boiler_setpoint")
_CONTROLS = {f"hybrid/{name}/set": name for name in (*_SWITCHES, *_SETPOINTS)}
# Often, so that a service which starts later does not wait long for them.
_PRICES_EVERY_S = 60.0


class HybridDevices:
    """With `sends_prices` it also plays a supplier who publishes invented day-ahead prices."""

    command_topics = tuple(_CONTROLS)

    def __init__(
        self,
        time_s: float,
        timezone: tzinfo,
        seed: int,
        weather: WeatherAt,
        sends_prices: bool = True,
    ) -> None:
        self.block = HybridBlock(time_s, timezone, seed, weather)
        self._rng, self._seed, self._timezone = random.Random(seed), seed, timezone
        self._commanded_s: dict[str, float] = {}
        self._sends_prices, self._prices_due_s = sends_prices, time_s

    @property
    def time_s(self) -> float:
        return self.block.time_s

    @property
    def sensed_rooms(self) -> dict[str, list[Room]]:
        return {"flats": self.block.rooms}

    @property
    def loss_kw_per_k(self) -> dict[str, float]:
        return {"flats": self.block.loss_kw_per_k}

    @property
    def fuel_kwh(self) -> float:
        return self.block.boiler.gas_kwh

    @property
    def starts(self) -> int:
        return self.block.boiler.starts + self.block.heat_pump.starts

    def advance_to(self, time_s: float) -> None:
        self.block.advance_to(time_s)

    def command(self, topic: str, payload: str) -> list[Message]:
        name = _CONTROLS.get(topic, "")
        try:
            value = float(("OFF", "ON").index(payload) if name in _SWITCHES else payload)
        except ValueError:
            return []
        if not (name and 0 <= value <= 90):
            return []
        setattr(self.block.controls, name, bool(value) if name in _SWITCHES else value)
        self._commanded_s[name] = self.time_s
        return [("hybrid/controls", json.dumps(self.block.in_force))]

    def telemetry(self) -> list[Message]:
        block, pump, boiler = self.block, self.block.heat_pump, self.block.boiler
        for name, commanded_s in self._commanded_s.items():
            if self.time_s - commanded_s > DEAD_MAN_S:
                setattr(block.controls, name, None)
        reports: dict[str, object] = {
            "controls": block.in_force,
            "weather": {
                "outdoor_c": self._read(block.weather.outdoor_c, 0.15),
                "sun_w_m2": round(block.weather.roof_w_m2),
            },
            "flats": {str(n): self._read(r.air_c, 0.04) for n, r in enumerate(block.rooms, 1)},
            "heating": {
                "buffer_c": self._read(block.buffer_c, 0.1),
                "supply_c": self._read(block.supply_c, 0.03),
                "return_c": self._read(block.return_c, 0.03),
                "power_kw": round(block.heat_kw, 1),
                "total_kwh": round(412_000 + block.heat_kwh, 1),
            },
            "heat_pump": {
                "supply_c": self._read(block.buffer_c, 0.1),
                "running": pump.running,
                # A heat meter does not count the heat that a defrost takes back until it is repaid.
                "heat_kwh": round(64_000 + pump.most_heat_kwh, 1),
                "electricity_kwh": round(19_000 + pump.electricity_kwh, 2),
            },
            "boiler": {
                "supply_c": self._read(block.buffer_c, 0.1),
                "output_kw": round(boiler.output_kw, 1),
                "gas_m3": round(58_300 + boiler.gas_kwh / GAS_KWH_PER_M3, 2),
            },
        }
        if self._sends_prices and self.time_s >= self._prices_due_s:
            self._prices_due_s = self.time_s + _PRICES_EVERY_S
            reports["prices"] = price_list(self.time_s, self._timezone, self._seed)
        return [(f"hybrid/{name}", json.dumps(report)) for name, report in reports.items()]

    def _read(self, true_c: float, noise_k: float) -> float:
        return round(self._rng.gauss(true_c, noise_k), 2)
