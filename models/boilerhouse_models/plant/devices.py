"""The block's sensors and relays, with the formats and the bad habits of real ones."""

import json
import random
from datetime import UTC, datetime

from boilerhouse_models.plant.block import Block

Message = tuple[str, str]

_SETPOINT_TOPIC = "plant/boiler/supply_setpoint/set"
_RELAYS = {"POWER1": "solar_pump", "POWER2": "bypass_valve", "POWER3": "tank_valve"}
COMMAND_TOPICS = (_SETPOINT_TOPIC, *(f"cmnd/solar/{relay}" for relay in _RELAYS))
_DEAD_MAN_S = 600.0
_FLATS_WITH_SENSORS = 4
_GLITCH_CHANCE = 0.002


class Devices:
    def __init__(self, block: Block, seed: int) -> None:
        self._block = block
        self._rng = random.Random(seed)
        self._commanded_s: dict[str, float] = {}

    def command(self, topic: str, payload: str) -> list[Message]:
        """Obeys a command and returns the device's answer. Nonsense is ignored."""
        relay = topic.rpartition("/")[2]
        if topic == _SETPOINT_TOPIC:
            try:
                setpoint_c = float(payload)
            except ValueError:
                return []
            if not 0 <= setpoint_c <= 90:
                return []
            self._block.controls.supply_setpoint_c = setpoint_c
            self._commanded_s["supply_setpoint_c"] = self._block.time_s
            return [self._boiler()]
        if relay not in _RELAYS or payload not in ("ON", "OFF"):
            return []
        setattr(self._block.controls, _RELAYS[relay], payload == "ON")
        self._commanded_s[_RELAYS[relay]] = self._block.time_s
        return [(f"stat/solar/{relay}", payload)]

    def telemetry(self) -> list[Message]:
        self._run_dead_man_timers()
        block = self._block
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
            *rooms,
        ]

    def _run_dead_man_timers(self) -> None:
        for control, commanded_s in list(self._commanded_s.items()):
            if self._block.time_s - commanded_s > _DEAD_MAN_S:
                at_rest = False if control in _RELAYS.values() else None
                setattr(self._block.controls, control, at_rest)
                del self._commanded_s[control]

    def _boiler(self) -> Message:
        block = self._block
        report = {
            "setpoint": block.supply_setpoint_c,
            "header": self._read(block.boilers.header_c, 0.2),
            "output_kw": round(block.boilers.output_kw, 1),
            "burners": block.boilers.firing,
        }
        return "plant/boiler/state", json.dumps(report)

    def _solar_probes(self) -> Message:
        solar, layers_c = self._block.solar, self._block.tank.layers_c
        probes = {
            "Collector": solar.collector_c,
            "Node": solar.node_c,
            "TankBottom": layers_c[0],
            "TankTop": layers_c[-1],
        }
        report = {name: {"Temperature": self._read(true_c, 0.1)} for name, true_c in probes.items()}
        return "tele/solar/SENSOR", json.dumps(report | {"TempUnit": "C"})

    def _meters(self) -> list[Message]:
        block = self._block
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

    def _epoch_ms(self) -> int:
        return int(self._block.time_s * 1000)

    def _read(self, true_c: float, noise_k: float) -> float:
        return round(self._rng.gauss(true_c, noise_k), 2)
