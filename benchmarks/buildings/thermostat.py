"""The yardstick: a PI thermostat on true room temperatures, with a curve as feed-forward."""

from functools import reduce

from tests.support.buildings.description import (
    COMFORT_C,
    COMFORT_FROM_H,
    COMFORT_TO_H,
    SETBACK_C,
    STEP_H,
    Building,
)
from tests.support.buildings.heating import clip
from tests.support.buildings.plant import Sample

RANGES = {
    "log10_gain": (0.0, 2.2),
    "log10_reset_h": (-0.3, 2.5),
    "offset_k": (-1.5, 1.5),
    "night_offset_k": (-1.5, 3.0),
    "preheat_h": (0.0, 8.0),
    "preheat_h_per_k": (0.0, 0.5),
    "early_stop_h": (0.0, 6.0),
    "curve_share": (0.0, 1.3),
    "ceiling_share": (0.4, 1.0),
    "ceiling_per_k": (0.0, 0.03),
    "coldest_weight": (0.0, 1.0),
}
"""What is tuned. Figures "per K" count from an outdoor temperature of 0 °C downwards."""


class Thermostat:
    """Each figure of the tuning is a float, or an array of candidates."""

    def __init__(self, building: Building, tuning: dict) -> None:
        self._building, self._tuning = building, tuning
        self._gain = 10 ** tuning["log10_gain"]
        self._reset = self._gain * STEP_H / 10 ** tuning["log10_reset_h"]
        self._asked_c = [min(room.valve_c or COMFORT_C, COMFORT_C) for room in building.rooms]
        self._integral_k = 0.0

    def __call__(self, sample: Sample) -> float:
        return self.setpoint_c(sample.time_s, sample.outdoor_c, sample.rooms_c)

    def setpoint_c(self, time_s: float, outdoor_c: float, rooms_c):
        building, tuning = self._building, self._tuning
        preheat_h = clip(tuning["preheat_h"] - tuning["preheat_h_per_k"] * outdoor_c, 0, 14)
        day_h = preheat_h + COMFORT_TO_H - COMFORT_FROM_H - tuning["early_stop_h"]
        day = (building.climate.hour(time_s) - COMFORT_FROM_H + preheat_h) % 24 < day_h
        night_c = SETBACK_C + tuning["night_offset_k"]
        base_c = night_c + day * (tuning["offset_k"] - night_c)
        errors_k = [
            base_c + day * asked_c - room_c
            for asked_c, room_c in zip(self._asked_c, rooms_c, strict=True)
        ]
        mean_k = sum(errors_k) / len(errors_k)
        worst_k = reduce(lambda one, other: (one + other + abs(one - other)) / 2, errors_k)
        error_k = mean_k + tuning["coldest_weight"] * (worst_k - mean_k)
        load = max(COMFORT_C - outdoor_c, 0) / (COMFORT_C - building.climate.design_outdoor_c)
        curve_k = tuning["curve_share"] * ((building.design_supply_c - 20) * load**0.8)
        wanted_c = 20 + curve_k + self._gain * error_k + self._integral_k
        ceiling = clip(tuning["ceiling_share"] - tuning["ceiling_per_k"] * outdoor_c, 0.1, 1)
        setpoint_c = clip(wanted_c, 20, 20 + ceiling * (building.max_supply_c - 20))
        unwinding = (wanted_c - setpoint_c) * error_k < 1e-9
        self._integral_k = self._integral_k + unwinding * self._reset * error_k
        return setpoint_c
