"""What an installer leaves behind: sensors, a site file and a log of the weeks before."""

import csv
import io
import random
from datetime import UTC, datetime

import yaml

from benchmarks.buildings.cases import Case
from tests.support.buildings.description import COMFORT_C, STEP_S, Building
from tests.support.buildings.plant import Sample

ACTUATOR = "setpoint"
_STEERING = {
    "outdoor": {"min": -30, "max": 30, "step": 0.5},
    "curve_shift": {"min": -15, "max": 15, "step": 0.5, "safe": 0},
    "room_setpoint": {"min": 12, "max": 28, "step": 0.5, "safe": COMFORT_C},
}
_COARSE_PERIODS_S = (2700, 1800, 3600, 2400)


class Sensors:
    def __init__(self, building: Building, case: Case) -> None:
        self._building, self._case = building, case
        self.units = dict.fromkeys(("outdoor", "supply", "return")[: 1 if case.bare else 3], "degC")
        self.units |= {room.name: "degC" for room in building.rooms}
        self.units |= {"irradiance": "W/m2"} if case.sun_sensor else {}
        self.units |= {"heat": "kW"} if case.heat_meter else {}

    def read(self, true: Sample) -> dict[str, float]:
        """Only what is new. The noise depends on the time alone, so every case meets the same."""
        noise = random.Random(int(true.time_s)).gauss
        readings = {
            "outdoor": round(true.outdoor_c + noise(0, 0.1), 1),
            "supply": round(true.supply_c + noise(0, 0.1), 1),
            "return": round(true.return_c + noise(0, 0.1), 1),
            "irradiance": round(true.sun_w_m2 * noise(1, 0.03), 0),
            "heat": round(true.heat_kw * noise(1, 0.02), 2),
        }
        for index, room in enumerate(self._building.rooms):
            room_c = true.rooms_c[index] + noise(0, 0.03)
            if not self._case.coarse_rooms:
                readings[room.name] = round(room_c, 1)
            elif (true.time_s + 2 * index * STEP_S) % _COARSE_PERIODS_S[index % 4] == 0:
                readings[room.name] = round(2 * room_c) / 2
        return {name: float(value) for name, value in readings.items() if name in self.units}

    def log(self, history: list[Sample]) -> str:
        text = io.StringIO()
        writer = csv.DictWriter(text, ["time", *self.units])
        writer.writeheader()
        for true in history:
            time = datetime.fromtimestamp(true.time_s, UTC).isoformat()
            writer.writerow({"time": time} | self.read(true))
        return text.getvalue()


def site_file(building: Building, case: Case) -> str:
    """Only what the plans and the nameplates say. Comfort and its schedule are the defaults."""
    units = Sensors(building, case).units
    zone = {name: name for name in ("outdoor", "supply", "return", "heat", "irradiance")}
    zone = {name: point for name, point in zone.items() if point in units}
    zone["temperature"] = [room.name for room in building.rooms]
    if not case.bare:
        zone["design_outdoor_c"] = building.climate.design_outdoor_c
        zone["design_supply_c"] = building.design_supply_c
        zone["max_supply_c"] = building.max_supply_c
    if case.steer:
        zone["steer"], limits = {"by": case.steer, "actuator": ACTUATOR}, _STEERING[case.steer]
    else:
        zone["supply_setpoint"] = ACTUATOR
        limits = {"min": 20, "max": building.max_supply_c, "step": 0.5}
    # The simulated boiler modulates down to nothing, and starts for free.
    boiler = {"type": "condensing", "max_kw": building.boiler_kw, "min_kw": 0, "start_cost": 0}
    timezone = f"Etc/GMT{-building.climate.utc_offset_h:+d}"
    site = {
        "version": 1,
        "site": {"id": "bench", "timezone": timezone, "mode": "auto"},
        "points": {n: {"unit": unit, "topic": n, "column": n} for n, unit in units.items()},
        "zones": {"flats": zone},
        "boilers": {"boiler": boiler | {"price": "gas"}},
        "prices": {"gas": {"per_kwh": 0.09}},
        "actuators": {ACTUATOR: {"kind": "number", "topic": f"{ACTUATOR}/set"} | limits},
    }
    if case.bare:
        del site["boilers"], site["prices"]
    return yaml.safe_dump(site, sort_keys=False, default_flow_style=None)
