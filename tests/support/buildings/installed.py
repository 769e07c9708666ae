"""The weather-compensating controller that was there first."""

from tests.support.buildings.description import COMFORT_C, STEP_H, Building
from tests.support.buildings.plant import Sample

_DAY_FROM_H, _DAY_TO_H, _NIGHT_LOWERING_K = 5, 22, 3.0


class InstalledController:
    """A bent curve on a damped outdoor temperature. Its own night setback stays on when steered."""

    def __init__(self, building: Building) -> None:
        self._building = building
        self._damped_c: float | None = None
        self.written: dict[str, float] = {}
        """Any of `outdoor`, `curve_shift` and `room_setpoint`."""
        self.writes = 0

    def write(self, register: str, value: float | None) -> None:
        """Only a change counts as a write. None gives the controller its own value back."""
        self.writes += value != self.written.get(register)
        if value is None:
            self.written.pop(register, None)
        else:
            self.written[register] = value

    def __call__(self, sample: Sample) -> float:
        building, written = self._building, self.written
        outdoor_c = written.get("outdoor", sample.outdoor_c)
        damped_c = outdoor_c if self._damped_c is None else self._damped_c
        self._damped_c = damped_c + (outdoor_c - damped_c) * STEP_H / building.damping_h
        room_c = written.get("room_setpoint", COMFORT_C)
        if not _DAY_FROM_H <= building.climate.hour(sample.time_s) < _DAY_TO_H:
            room_c -= _NIGHT_LOWERING_K
        load = max(room_c - self._damped_c, 0) / (COMFORT_C - building.climate.design_outdoor_c)
        rise_k = (building.old_supply_c - COMFORT_C) * load ** (0.95 if building.screed_m else 0.8)
        supply_c = room_c + rise_k + written.get("curve_shift", 0.0)
        return min(max(supply_c, 20.0), building.max_supply_c)
