"""The block's sensors and relays, with the formats and the faults of real ones."""

import json
import random
from datetime import UTC, datetime, tzinfo

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.simulation.plants.boilers import GAS_KWH_PER_M3
from boilerhouse_models.simulation.plants.flats.plant import HOT_WATER_SHARES, Block
from boilerhouse_models.simulation.plants.interface import DEAD_MAN_S, Message
from boilerhouse_models.simulation.plants.rooms import Room
from boilerhouse_models.simulation.plants.weather import WeatherAt

_SETPOINT_TOPIC = "plant/boiler/supply_setpoint/set"
_RELAYS = {"POWER1": "solar_pump", "POWER2": "bypass_valve", "POWER3": "tank_valve"}
_FLATS_WITH_SENSORS = 4
_GLITCH_CHANCE = 0.002


class BlockDevices:
    command_topics = (_SETPOINT_TOPIC, *(f"cmnd/solar/{relay}" for relay in _RELAYS))

    def __init__(self, time_s: float, timezone: tzinfo, seed: int, weather: WeatherAt) -> None:
        self.block = Block(time_s, timezone, seed, weather=weather)
        self._rng = random.Random(seed)
        self._commanded_s: dict[str, float] = {}
        self._flats_read_at_h: float | None = None

    @property
    def time_s(self) -> float:
        return self.block.time_s

    @property
    def sensed_rooms(self) -> dict[str, list[Room]]:
        return {"flats": self.block.flats[:_FLATS_WITH_SENSORS]}

    @property
    def loss_kw_per_k(self) -> dict[str, float]:
        return {"flats": sum(flat.loss_kw_k for flat in self.block.flats)}

    @property
    def fuel_kwh(self) -> float:
        return self.block.boilers.gas_m3 * GAS_KWH_PER_M3

    @property
    def starts(self) -> int:
        return self.block.boilers.starts

    def advance_to(self, time_s: float) -> None:
        self.block.advance_to(time_s)

    def command(self, topic: str, payload: str) -> list[Message]:
        relay = topic.rpartition("/")[2]
        if topic == _SETPOINT_TOPIC:
            try:
                setpoint_c = float(payload)
            except ValueError:
                return []
            if not 0 <= setpoint_c <= 90:
                return []
            self.block.controls.supply_setpoint_c = setpoint_c
            self._commanded_s["supply_setpoint_c"] = self.block.time_s
            return [self._boiler()]
        if relay not in _RELAYS or payload not in ("ON", "OFF"):
            return []
        setattr(self.block.controls, _RELAYS[relay], payload == "ON")
        self._commanded_s[_RELAYS[relay]] = self.block.time_s
        return [(f"stat/solar/{relay}", payload)]

    def telemetry(self) -> list[Message]:
        self._run_dead_man_timers()
        block = self.block
        rooms = [
            (
                f"zigbee2mqtt/flat_{number}",
                json.dumps(
                    {"temperature": self._read(flat.air_c, 0.04), "last_seen": self._epoch_ms()}
                ),
            )
            for number, flat in enumerate(block.flats[:_FLATS_WITH_SENSORS], start=1)
        ]
        return [
            ("plant/outdoor/temperature", str(self._read(block.weather.outdoor_c, 0.15))),
            ("plant/roof/irradiance", str(round(block.weather.roof_w_m2))),
            self._boiler(),
            self._solar_probes(),
            *self._meters(),
            *self._flat_meters(),
            *rooms,
        ]

    def _run_dead_man_timers(self) -> None:
        for control, commanded_s in list(self._commanded_s.items()):
            if self.block.time_s - commanded_s > DEAD_MAN_S:
                at_rest = False if control in _RELAYS.values() else None
                setattr(self.block.controls, control, at_rest)
                del self._commanded_s[control]

    def _boiler(self) -> Message:
        block = self.block
        report = {
            "setpoint": block.supply_setpoint_c,
            "header": self._read(block.boilers.header_c, 0.2),
            "output_kw": round(block.boilers.output_kw, 1),
            "burners": block.boilers.firing,
        }
        return "plant/boiler/state", json.dumps(report)

    def _solar_probes(self) -> Message:
        solar, layers_c = self.block.solar, self.block.tank.layers_c
        probes = {
            "Collector": solar.collector_c,
            "Node": solar.node_c,
            "TankBottom": layers_c[0],
            "TankTop": layers_c[-1],
        }
        report = {name: {"Temperature": self._read(true_c, 0.1)} for name, true_c in probes.items()}
        return "tele/solar/SENSOR", json.dumps(report | {"TempUnit": "C"})

    def _meters(self) -> list[Message]:
        block = self.block
        stamp = datetime.fromtimestamp(int(block.time_s), UTC).isoformat()
        false_zero = self._rng.random() < _GLITCH_CHANCE
        reports = {
            "heating": {
                "total_mwh": 0 if false_zero else round(412 + block.heat_kwh / 1000, 4),
                "power_kw": round(block.heat_kw, 1),
                "flow_lh": round(1000 * block.flow_m3h * self._rng.gauss(1, 0.005)),
                "supply_c": self._read(block.supply_c, 0.03),
                "return_c": self._read(block.return_c, 0.03),
            },
            "gas": {"total_m3": round(58_300 + block.boilers.gas_m3, 2)},
            "solar": {"total_kwh": round(21_400 + block.solar_kwh, 1)},
            "hot_water": {"total_m3": round(3_150 + block.tank.drawn_m3, 3)},
        }
        return [
            (f"meters/{name}", json.dumps(report | {"timestamp": stamp}))
            for name, report in reports.items()
        ]

    def _flat_meters(self) -> list[Message]:
        """A gateway reads them all once an hour."""
        block = self.block
        if self._flats_read_at_h == (hour := block.time_s // HOUR_S):
            return []
        self._flats_read_at_h = hour
        registers = zip(block.flats_kwh, HOT_WATER_SHARES, strict=True)
        report = {
            str(number): {
                "kwh": round(52_000 + 700 * number + heat_kwh),
                "m3": round(310 + 9 * number + share * block.tank.drawn_m3, 3),
            }
            for number, (heat_kwh, share) in enumerate(registers, start=1)
        }
        return [
            (
                "meters/gateway",
                json.dumps(report | {"tank": {"kwh": round(96_000 + block.reheat_kwh)}}),
            )
        ]

    def _epoch_ms(self) -> int:
        return int(self.block.time_s * 1000)

    def _read(self, true_c: float, noise_k: float) -> float:
        return round(self._rng.gauss(true_c, noise_k), 2)
